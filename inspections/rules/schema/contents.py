"""Kinds of asset, people, entries, settings and warnings; and the whole."""

from decimal import Decimal
from typing import Annotated, Literal, Self

import pydantic
from pydantic import StringConstraints, model_validator

from inspections.rules.language import gettext as _
from inspections.rules.schema.basics import (
    Amount,
    Count,
    Document,
    Field,
    Hour,
    Key,
    Metres,
    Outcome,
    Right,
    Source,
    Strict,
    Text,
    Word,
)
from inspections.rules.schema.periods import Period
from inspections.rules.schema.procedures import FollowUp, Procedure

Digit = Annotated[Word, StringConstraints(pattern=r"^[0-9]$")]


class Component(Strict):
    """The places for one kind of part that a whole may hold, but need not have on record."""

    positions: Annotated[
        list[Annotated[Count, pydantic.Field(le=99)]], pydantic.Field(min_length=1)
    ]
    after_replacement: dict[Key, FollowUp] = {}


class AssetKind(Strict):
    label: Text
    plural: Text | None = None  # before a list of numbers
    passport: list[Key] = []
    parts: list[Key] = []
    positions: Count | None = None
    positions_by: Key | None = None
    parts_share_blocks: bool = False
    components: dict[Key, Component] = {}  # by their kind
    after_change: dict[Key, FollowUp] = {}
    after_work: dict[Key, FollowUp] = {}
    outage: Literal["isolation", "maintenance"] = "isolation"
    types: dict[Word, dict[Key, Word]] = {}

    def component_at(self, position: int | None) -> str | None:
        """The kind that this position is for, if it is a component's."""
        return next((k for k, each in self.components.items() if position in each.positions), None)

    def shown_position(self, position: int) -> int:
        """People count each kind of component from 1."""
        kind = self.component_at(position)
        return self.components[kind].positions.index(position) + 1 if kind else position

    @model_validator(mode="after")
    def _no_position_is_shared(self) -> Self:
        taken = [position for each in self.components.values() for position in each.positions]
        if len(set(taken)) < len(taken) or min(taken, default=100) <= (self.positions or 0):
            raise ValueError(_("Give each component positions of its own."))
        return self


class System(Strict):
    """What a fault lies in. It is suggested by the kind of asset, or by the check that failed."""

    label: Text
    of_kinds: list[Key] = []
    faults: list[Key] = []  # keys of checks, faults and drivers' topics


class Post(Strict):
    label: Text
    rights: list[Right] = []
    certificate: Key | None = None
    reports_to: list[Key] = []


class RuleForPosts(Strict):
    posts: list[Key]
    source: Source


class Certificate(Strict):
    label: Text
    valid_months: Count | None = None
    counts_as: list[Key] = []  # other certificates
    rule_for: RuleForPosts | None = None  # where its source differs for some posts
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
    # These five have defaults, since the editions that 0.1.0 stored lack them.
    frozen_m: Metres = Decimal(20)
    spike_mm: Amount = Decimal(4)
    noise_mm: Amount = Decimal("1.5")
    day_shift_from: Hour = "08:00"
    night_shift_from: Hour = "20:00"
    service_from: Hour
    service_until: Hour
    drift_days: Count
    fresh_minutes: Count
    expiry_notice_days: Count
    escalate_after_days: Count

    @model_validator(mode="after")
    def _day_comes_before_night(self) -> Self:
        if self.day_shift_from >= self.night_shift_from:
            raise ValueError(_("The day shift must begin before the night shift."))
        return self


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


class WindowHours(Strict):
    label: Text
    hours: Amount
    source: Source


class PermitNotice(Strict):
    label: Text
    days: Count
    source: Source


class NightWindow(Strict):
    """The least length of the break in traffic, and how early a contractor's permit is due."""

    least: WindowHours
    for_machines: WindowHours
    contractor_permit: PermitNotice


class FlawClass(Strict):
    label: Text
    outcome: Outcome
    always_for: list[Digit] = []  # the kinds of flaw that are of this class, whatever was chosen
    source: Source


class RailFlaws(Strict):
    """A flaw's code is XY.Z: its kind, its cause, and where in the rail it lies."""

    catalogue: Word
    kinds: dict[Digit, Text]
    places: dict[Digit, Text]
    methods: dict[Key, Text]
    classes: dict[Key, FlawClass]


class RoughnessLimit(Strict):
    """Of a section's standard deviation. It guides the plan, and judges nothing."""

    label: Text
    limit_mm: Amount | None = None
    source: Source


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
    window: NightWindow | None = None
    rail_flaws: RailFlaws | None = None
    roughness: dict[Literal["level", "alignment", "gauge", "cant"], RoughnessLimit] = {}
    stop_causes: dict[Key, StopCause]
    systems: dict[Key, System] = {}
    repair_causes: dict[Key, Text] = {}
    repair_actions: dict[Key, Text] = {}
