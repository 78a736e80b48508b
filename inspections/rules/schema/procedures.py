"""What is read, and the limits that it is held to."""

from typing import Literal, Self

from pydantic import model_validator

from inspections.rules.language import gettext as _
from inspections.rules.schema.basics import (
    Amount,
    Cell,
    Count,
    Field,
    Key,
    Metres,
    Outcome,
    ReadingKey,
    Source,
    Strict,
    Text,
    Word,
)

BOUNDS = ("min", "above", "max", "below", "equals")


class Range(Strict):
    when: Word | None = None
    min: Word | None = None
    max: Word | None = None
    above: Word | None = None
    below: Word | None = None
    speed_limit_kmh: Count | None = None

    @property
    def bounds(self) -> dict[str, str]:
        named = ((name, getattr(self, name, None)) for name in BOUNDS)
        return {name: bound for name, bound in named if bound is not None}


class Band(Range):
    """What follows for a value that fails its row, but stays within this wider range."""

    outcome: Outcome = "restricted"

    @model_validator(mode="after")
    def _has_a_bound(self) -> Self:
        if not self.bounds:
            raise ValueError(_("Give a bound (min, max, above, below)."))
        return self


class Limit(Range):
    """One row of a check. The first row whose `when` holds applies.

    Its outcome and speed are for a value that fails it and lies in none of its bands.
    """

    equals: Word | None = None
    forbidden: bool = False
    outcome: Outcome | None = None
    bands: list[Band] = []
    note: Text | None = None
    source: Source | None = None

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if self.forbidden == bool(self.bounds):
            raise ValueError(
                _("Give a bound (min, max, above, below, equals), or else “forbidden: true”.")
            )
        if self.bands and (self.forbidden or self.equals is not None):
            raise ValueError(_("Only a range of numbers can have bands."))
        return self


class Fault(Strict):
    label: Text
    source: Source
    outcome: Outcome = "unfit"
    limits: list[Limit] = [Limit(forbidden=True)]
    needs_inspection: bool = False
    repair_days: Count | None = None  # where a rule sets the term, counted from the work
    of: Text | None = None  # on a walk, the faults of one thing share a button
    part_at: Key | None = None  # the reading that gives the position of the faulty part


class Check(Strict):
    label: Text | None = None
    value: Word
    each: list[Key] = []  # the readings that `{each}` in its value stands for, one at a time
    unit: Key | None = None
    when: Word | None = None
    required_when: Word | None = None  # its readings, though optional otherwise
    over_m: Metres | None = None  # in a recording, twist is the greatest within this length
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


class Operation(Strict):
    """A line of a job card."""

    label: Text
    trade: Text | None = None
    reading: Key | None = None  # of its procedure, to be taken at this step
    types: list[Word] = []  # with none, for every type
    only_with: Key | None = None  # a passport value; where that is false, it is left out
    source: Source | None = None


class Procedure(Strict):
    label: Text
    kinds: list[Key]
    book: Key
    includes: Key | None = None
    signers: list[Key] = []
    instrument: Key | None = None
    act: Text | None = None
    commission: bool = False  # its signers are one, though only two
    located: bool = False
    point_by_point: bool = False
    walked: bool = False  # its form follows the worker along the stretch
    by_station: bool = False
    runs_cover: list[Key] = []
    places_cover: Key | None = None  # the passport's list of the places at which it is done
    separate_by: list[Key] = []
    retest_at_least: list[Key] = []  # the readings that a retest may not lower
    retest_as: list[Key] = []  # the choices under whose limits a retest must pass as well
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
    accepts: bool = False  # its asset for service, so no unfit defect may be open
    starts_service: bool = False
    routine: bool = False
    operations: dict[Key, Operation] = {}
    card_required: bool = False
