"""The shape of a rulebook file. docs/rulebooks.md explains each key."""

import math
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
    type: Literal["number", "count", "boolean", "choice", "date", "text"] = "number"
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

    @model_validator(mode="after")
    def _choices_suit_the_type(self) -> Self:
        if (self.type == "choice") != bool(self.choices):
            raise ValueError(_("“choices” and “type: choice” go together."))
        if self.usual_step and self.type not in ("number", "count"):
            raise ValueError(_("Only a number can have a usual step."))
        return self


class Limit(Strict):
    """One row of a check. The first row whose `when` holds applies."""

    when: Word | None = None
    min: Word | None = None
    max: Word | None = None
    above: Word | None = None
    below: Word | None = None
    equals: Word | None = None
    forbidden: bool = False
    outcome: Outcome | None = None
    speed_limit_kmh: Count | None = None
    note: Text | None = None
    source: Source | None = None

    @property
    def bounds(self) -> dict[str, str]:
        named = ((name, getattr(self, name)) for name in ("min", "above", "max", "below", "equals"))
        return {name: bound for name, bound in named if bound is not None}

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if self.forbidden == bool(self.bounds):
            raise ValueError(
                _("Give a bound (min, max, above, below, equals), or else “forbidden: true”.")
            )
        return self


class Fault(Strict):
    label: Text
    source: Source
    outcome: Outcome = "unfit"
    limits: list[Limit] = [Limit(forbidden=True)]
    needs_inspection: bool = False
    part_at: Key | None = None  # the reading that gives the position of the faulty part


class Check(Strict):
    label: Text | None = None
    value: Word
    unit: Key | None = None
    when: Word | None = None
    limits: list[Limit] = []
    outcome: Outcome = "unfit"
    near_margin: Amount | None = None
    worked_out: Text | None = None
    source: Source


class Table(Strict):
    label: Text
    rows: list[list[Cell]] = []
    source: Source


class FollowUp(Strict):
    """Work that other work, or a change of parts, makes owed. Until it is signed, it blocks."""

    when: Word | None = None
    after: Key | None = None
    source: Source


class Procedure(Strict):
    label: Text
    kinds: list[Key]
    book: Key
    includes: Key | None = None
    signers: list[Key] = []
    instrument: Key | None = None
    act: Text | None = None
    located: bool = False
    point_by_point: bool = False
    by_station: bool = False
    runs_cover: list[Key] = []
    separate_by: list[Key] = []
    retest_at_least: list[Key] = []  # the readings that a retest may not lower
    fixed: dict[Key, Word] = {}
    readings: dict[ReadingKey, Field] = {}
    checks: dict[Key, Check] = {}
    faults_required: bool = False
    faults: dict[Key, Fault] = {}
    tables: dict[Key, Table] = {}
    followed_by: dict[Key, FollowUp] = {}
    blocks_until_signed: bool = False
    permit: Literal["running_in", "transfer", "out_of_use"] | None = None
    restores: bool = False
    starts_service: bool = False
    routine: bool = False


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


class AssetKind(Strict):
    label: Text
    passport: list[Key] = []
    parts: list[Key] = []
    positions: Count | None = None
    positions_by: Key | None = None
    parts_share_blocks: bool = False
    after_change: dict[Key, FollowUp] = {}
    after_work: dict[Key, FollowUp] = {}
    outage: Literal["isolation", "maintenance"] = "isolation"
    types: dict[Word, dict[Key, Word]] = {}


class Post(Strict):
    label: Text
    rights: list[Right] = []
    certificate: Key | None = None
    reports_to: list[Key] = []


class Certificate(Strict):
    label: Text
    valid_months: Count | None = None
    source: Source


class Role(Strict):
    """A place for a signature: who may fill it, and what it means."""

    label: Text
    meaning: Literal["performed", "checked", "approved", "acknowledged"]
    posts: list[Key] = []
    right: Right | None = None
    certificate: Key | None = None
    when: Word | None = None

    @model_validator(mode="after")
    def _someone_may_sign(self) -> Self:
        if not self.posts and not self.right:
            raise ValueError(_("Give “posts” or “right”."))
        return self


class Action(Strict):
    """An entry that is not an inspection: a repair, a permit, a release."""

    label: Text
    book: Key
    signers: list[Key] = []
    act: Text | None = None
    routine: bool = False


class RepairDays(Strict):
    unfit: Count
    restricted: Count
    defect: Count


class Settings(Strict):
    """The product's working defaults. None of them is a regulation's figure."""

    repair_days: RepairDays
    notice_share: Annotated[Decimal, pydantic.Field(gt=0, lt=1)]
    notice_days: Count
    late_after_hours: Count
    release_hours: Amount
    release_km: Amount
    works_release_hours: Amount
    works_release_km: Amount
    repeat_days: Count
    same_place_m: Metres
    longest_gap_m: Metres
    hand_step_m: Metres
    twist_base_m: Metres
    run_off_base_m: Metres
    align_within_m: Metres
    section_m: Annotated[Metres, pydantic.Field(ge=10)]
    service_from: Hour
    service_until: Hour
    drift_days: Count
    fresh_minutes: Count
    expiry_notice_days: Count
    escalate_after_days: Count


class Rank(Strict):
    """Who may request a warning, and for how long. With no `hours`, for any term."""

    label: Text
    posts: Annotated[list[Key], pydantic.Field(min_length=1)]
    hours: Count | None = None
    exclusive: bool = False
    emergency_only: bool = False
    source: Source


class TrainCount(Strict):
    trains: Count
    speed_limit_kmh: Count | None = None
    source: Source


class Warnings(Strict):
    ranks: Annotated[dict[Key, Rank], pydantic.Field(min_length=1)]
    cancelled_by: Literal["superior", "equal_rank"]
    numbered: Literal["throughout", "monthly"]
    first_trains: TrainCount
    after_trailing: TrainCount


class Event(Strict):
    """Something that happens to an asset, and makes checks due on it."""

    label: Text
    kinds: list[Key] = ["track"]
    calls_for: list[Key] = []
    warns_first_trains: bool = False
    source: Source


class StopCause(Strict):
    """Why an escalator stopped. `one_restart` lets it run again before the cause is removed."""

    label: Text
    one_restart: bool = False


class Contents(Strict):
    name: Annotated[str, StringConstraints(pattern=r"^[\w.-]+$", max_length=60)]
    title: Text
    settings: Settings
    documents: dict[str, Document]
    units: dict[Key, Text]
    books: dict[Key, Text]
    instruments: dict[Key, Text]
    certificates: dict[Key, Certificate]
    posts: dict[Key, Post]
    roles: dict[Key, Role]
    actions: dict[Key, Action]
    remark_topics: dict[Key, Text]
    facts: dict[Key, Field]
    line_facts: list[Key]
    kinds: dict[Key, AssetKind]
    procedures: dict[Key, Procedure]
    periods: dict[Key, Period]
    events: dict[Key, Event]
    warnings: Warnings
    stop_causes: dict[Key, StopCause]
