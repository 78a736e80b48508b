"""How often work is due."""

import math
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal, Self

import pydantic
from pydantic import (
    model_validator,
)

from inspections.rules.language import gettext as _
from inspections.rules.schema.basics import (
    Amount,
    Count,
    Day,
    Key,
    Source,
    Strict,
    Text,
)


class Interval(Strict):
    """The first measure reached counts."""

    hours: Amount | None = None
    km: Amount | None = None
    window_km: Amount | None = None
    days: Count | None = None
    months: Count | None = None
    operating_days: Count | None = None
    dates: list[Day] = []
    counted_from: date | None = None  # a fixed calendar, in place of the last completion

    @property
    def last_km(self) -> Decimal:
        """The upper end of the window."""
        return (self.km or Decimal(0)) + (self.window_km or 0)

    @model_validator(mode="after")
    def _has_a_measure(self) -> Self:
        if not any((self.hours, self.km, self.days, self.months, self.operating_days, self.dates)):
            raise ValueError(_("Give at least one measure."))
        if self.window_km and not self.km:
            raise ValueError(_("A window needs a distance."))
        others = (self.hours, self.km, self.operating_days, self.dates, self.days and self.months)
        if self.counted_from and any(others):
            raise ValueError(_("A fixed calendar goes by either days or months, and nothing else."))
        if self.counted_from and not 1900 < self.counted_from.year < 2200:
            raise ValueError(_("Check the year."))
        return self


class AgeStep(Strict):
    under_years: Count | None = None
    up_to_years: Count | None = None
    every: Interval


class Period(Strict):
    label: Text
    kinds: list[Key]
    assets: list[pydantic.PositiveInt] = []  # by id; with none, every asset of those kinds
    procedures: Annotated[list[Key], pydantic.Field(min_length=1)]
    every: Interval | None = None
    by_age: list[AgeStep] = []
    blocks: bool = False
    # What follows while the work has never been done, even if the period has no figure.
    unrecorded: Literal["blocks", "caution", "nothing"] = "caution"
    extendable: bool = True
    note: Text | None = None
    source: Source

    @property
    def is_set(self) -> bool:
        return bool(self.every or self.by_age)

    @property
    def can_be_extended(self) -> bool:
        return bool(self.extendable and self.every and self.every.km)

    @model_validator(mode="after")
    def _has_one_figure_for_each_age(self) -> Self:
        if self.every and self.by_age:
            raise ValueError(_("Give either “every” or “by_age”."))
        ages = [step.under_years or step.up_to_years or math.inf for step in self.by_age]
        if ages != sorted(set(ages)):
            raise ValueError(_("List the ages from the youngest to the oldest."))
        return self
