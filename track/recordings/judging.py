"""Judge many samples as inspections.rules.judging.run_check judges one."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inspections.rules.evaluation import Values
from inspections.rules.expressions import names_in
from inspections.rules.judging import UPPER, WITHIN, Result, Status, run_check
from inspections.rules.procedures import Check
from inspections.rules.spans import Span
from inspections.rules.values import parse_passport
from inspections.tables.series import Floats
from track.design import GEOMETRY, NO_DESIGN, design_at
from track.locator import TrackLocator
from track.recordings.columns import CHANNELS
from track.recordings.vectors import (
    SCALE,
    YES,
    Column,
    Design,
    Scope,
    TooIntricate,
    all_of,
    design_along,
    on_one_scale,
)

BLANK, PASSED, FAILED, NOT_JUDGED, LACKING = range(5)
STATUSES = [None, Status.PASSED, Status.FAILED, Status.NOT_JUDGED, Status.LACKING]


@dataclass(frozen=True)
class Judged:
    """One check at each sample. The floats serve to find the worst point, and to draw."""

    status: NDArray[np.int8]
    row: NDArray[np.int16]
    value: Floats
    low: Floats
    high: Floats

    @classmethod
    def blank(cls, count: int) -> "Judged":
        value, low, high = (np.full(count, np.nan) for _ in range(3))
        return cls(np.zeros(count, np.int8), np.zeros(count, np.int16), value, low, high)


def readings_of(check: Check) -> set[str]:
    return {key for formula in check.formulas for key in names_in(formula, "reading")}


@dataclass
class Judge:
    """Of some samples of one track."""

    locator: TrackLocator
    distance: NDArray[np.int64]
    channels: Mapping[str, Floats]

    @cached_property
    def design(self) -> Design:
        return design_along(self.locator.pieces, self.distance)

    def part(self, block: slice, design: Design | None = None) -> "Judge":
        """`design` is that of those samples, if it has been worked out already."""
        channels = {name: values[block] for name, values in self.channels.items()}
        part = Judge(self.locator, self.distance[block], channels)
        if design:
            part.design = design
        return part

    @cached_property
    def passport(self) -> dict[str, Any]:
        rulebook = self.locator.rulebook
        facts = rulebook.defaults | parse_passport(rulebook, self.locator.passport)
        return {key: value for key, value in facts.items() if key not in NO_DESIGN}

    @cached_property
    def _columns(self) -> dict[str, Column]:
        columns = {}
        for name, values in self.channels.items():
            blank = np.isnan(values)
            whole = np.where(blank, 0, values).astype(np.int64)
            columns[name] = Column.of_array(whole, SCALE, known=~blank, blank=blank)
        return columns

    def _on_rail(self, rail: str) -> dict[str, str]:
        return {
            CHANNELS[name][0]: name for name in self.channels if CHANNELS[name][1] in ("", rail)
        }

    def one(self, check: Check, index: int, rail: str = "") -> Result | None:
        """By the same code as a reading taken by hand."""
        at = ((key, self.channels[name][index]) for key, name in self._on_rail(rail).items())
        readings = {key: Decimal(int(value)) / SCALE for key, value in at if not np.isnan(value)}
        distance = int(self.distance[index])
        design, passport = design_at(self.locator.pieces, distance), self.passport
        if "setting" in check.facts:
            here = self.locator.setting_over(Span(distance, distance))
            passport = {k: v for k, v in (passport | {"setting": here}).items() if v is not None}
        tables = self.locator.rulebook.procedures[GEOMETRY].spec.tables
        withheld = {} if design else NO_DESIGN
        return run_check(check, Values(readings, passport | (design or {}), tables, withheld))

    def all(self, check: Check, rail: str = "") -> Judged:
        try:
            by_section = any(section.setting for section in self.locator.layout.named)
            if check.required_when or (by_section and "setting" in check.facts):
                raise TooIntricate
            readings = {key: self._columns[name] for key, name in self._on_rail(rail).items()}
            passport = {key: Column.of(value) for key, value in self.passport.items()}
            judged, doubted = self._at_once(check, Scope(readings, passport | self.design.facts))
        except TooIntricate:
            judged, doubted = Judged.blank(len(self.distance)), np.ones(len(self.distance), bool)
        self._one_by_one(check, rail, judged, np.flatnonzero(doubted).tolist())
        return judged

    def _at_once(self, check: Check, scope: Scope) -> tuple[Judged, NDArray[np.bool_]]:
        """Also the samples that fail a row which may not be theirs: they may fail every row."""
        assert check.value is not None
        doubted = np.zeros(len(self.distance), bool)
        judged, always = Judged.blank(len(self.distance)), Column(YES)
        value = scope.evaluate(check.value)
        applies = scope.evaluate(check.when) if check.when else always
        looked_at = np.broadcast_to(~value.blank & ~_is_false(applies), doubted.shape)
        left = looked_at & value.known & applies.known
        judged.status[looked_at] = LACKING
        judged.value[:] = value.as_floats() if check.is_numeric else 0
        if not check.limits:
            judged.status[left] = NOT_JUDGED
        for row, limit in enumerate(check.limits):
            chosen = scope.evaluate(limit.when) if limit.when else always
            if not (here := left & ~_is_false(chosen)).any():
                continue
            bounds = {name: scope.evaluate(tree) for name, tree in limit.bounds.items()}
            left, passes = left & ~here, np.bool_(bool(bounds))
            possible, here = here, here & chosen.known & all_of(b.known for b in bounds.values())
            for name, bound in bounds.items():
                is_within = WITHIN[name](*(c.value for c in on_one_scale([value, bound])))
                passes = passes & (is_within | ~bound.known)
                if name != "equals":
                    edge = judged.high if name in UPPER else judged.low
                    np.copyto(edge, bound.as_floats(), where=here)
            np.copyto(judged.status, np.where(passes, PASSED, FAILED), "unsafe", where=here)
            judged.row[here] = row
            doubted |= possible & ~here & ~passes
        return judged, doubted

    def _one_by_one(self, check: Check, rail: str, judged: Judged, samples: list[int]) -> None:
        for index in samples:
            if result := self.one(check, index, rail):
                judged.status[index] = STATUSES.index(Status(result.status))
                judged.row[index] = result.row or 0
                judged.value[index] = float(result.value or 0) if check.is_numeric else 0
                for name in result.limit.keys() - {"equals"}:
                    (judged.high if name in UPPER else judged.low)[index] = result.limit[name]


def _is_false(condition: Column) -> Any:
    return condition.known & np.logical_not(condition.value)
