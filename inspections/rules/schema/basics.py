"""The values and labels that every part of a rulebook uses."""

from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Any, Literal, Self

import pydantic
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    StringConstraints,
    model_validator,
)

from inspections.rules.language import current_language
from inspections.rules.language import gettext as _
from inspections.rules.numbers import parse_number


class Verdict(StrEnum):
    """Worst first."""

    UNFIT = "unfit"
    INCOMPLETE = "incomplete"
    RESTRICTED = "restricted"
    DEFECT = "defect"
    FIT = "fit"

    @property
    def blocks(self) -> bool:
        return self in (Verdict.UNFIT, Verdict.INCOMPLETE)


def worst(verdicts: list[str]) -> Verdict:
    return next((verdict for verdict in Verdict if verdict in verdicts), Verdict.FIT)


class Right(StrEnum):
    REPORT = "report"
    RECORD = "record"
    SUPERVISE = "supervise"
    DISPATCH = "dispatch"
    REGISTER = "register"
    ADMINISTER = "administer"
    AUDIT = "audit"


def _as_text(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if isinstance(value, int | Decimal) else value


def _short(cell: Decimal | str) -> Decimal | str:
    """Refuse a very long figure: exact arithmetic on 1e999999999 would never end."""
    return parse_number(cell) if isinstance(cell, Decimal) else cell


def _in_every_year(day: str) -> str:
    try:
        date.fromisoformat(f"2001-{day}")
    except ValueError:
        raise ValueError(_("Expected a day that every year has, as MM-DD.")) from None
    return day


Word = Annotated[str, BeforeValidator(_as_text)]
Key = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_.]*$", max_length=60)]
ReadingKey = Annotated[str, StringConstraints(pattern=r"^[a-z]([a-z0-9_]|\{side\})*$")]
Outcome = Literal["unfit", "restricted", "defect"]
Count = Annotated[int, pydantic.Field(gt=0, le=3000), BeforeValidator(_as_text)]
Amount = Annotated[Decimal, pydantic.Field(gt=0, lt=10**9), AfterValidator(_short)]
Figure = Annotated[Decimal, pydantic.Field(gt=-(10**9), lt=10**9), AfterValidator(_short)]
Metres = Annotated[Decimal, pydantic.Field(gt=0, le=1000, decimal_places=3)]
Cell = Annotated[Decimal | str, pydantic.Field(union_mode="left_to_right"), AfterValidator(_short)]
Day = Annotated[str, StringConstraints(pattern=r"^\d\d-\d\d$"), AfterValidator(_in_every_year)]
Hour = Annotated[str, StringConstraints(pattern=r"^([01]\d|2[0-3]):[0-5]\d$")]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Text(Strict):
    """A label in three languages. A plain string serves for all three."""

    en: Word
    ru: Word
    uk: Word

    @model_validator(mode="before")
    @classmethod
    def _same_in_all(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"en": value, "ru": value, "uk": value}

    def __str__(self) -> str:
        return str(getattr(self, current_language()))

    @property
    def spellings(self) -> tuple[str, ...]:
        return (self.en, self.ru, self.uk)


class Source(Strict):
    doc: str
    clause: Word = ""
    standing: Literal["rule", "commentary", "provisional", "operator"] = "rule"


class Document(Strict):
    title: Text
    short: Text


class Field(Strict):
    """A reading, or a value in a passport."""

    label: Text
    type: Literal["number", "count", "boolean", "choice", "date", "text", "names"] = "number"
    unit: Key | None = None
    choices: dict[Word, Text] = {}
    hint: Text | None = None
    required: bool = False
    signed: bool = False
    positive: bool = False
    default: Word | None = None
    looser: Literal["higher", "lower"] | None = None
    inherited: bool = False
    usual_step: Amount | None = None
    likely: tuple[Figure, Figure] | None = None  # outside it the form asks; it judges nothing

    @model_validator(mode="after")
    def _choices_suit_the_type(self) -> Self:
        if (self.type == "choice") != bool(self.choices):
            raise ValueError(_("“choices” and “type: choice” go together."))
        if self.usual_step and self.type not in ("number", "count"):
            raise ValueError(_("Only a number can have a usual step."))
        if self.likely and (
            self.type not in ("number", "count") or self.likely[0] >= self.likely[1]
        ):
            raise ValueError(_("Only a number has a likely range: its least, and then its most."))
        return self
