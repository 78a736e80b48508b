"""A rulebook's formulas over many samples at once, in whole numbers and so exactly.

Mirrors inspections/rules/evaluation.py.
"""

import math
import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inspections.rules.evaluation import OPERATIONS
from inspections.rules.expressions import Tree
from track import design
from track.design import DECIMETRES, MICRONS, Piece, between, inverse, piece_index

SCALE = 10**6
YES, NO = np.True_, np.False_
MASKS = ("blank", "withheld")


class TooIntricate(Exception):
    """Whole numbers of 64 bits cannot hold this formula."""


@dataclass(frozen=True)
class Column:
    """An array, or one value for all samples. A number is `value / scale`."""

    value: Any
    known: Any = YES
    blank: Any = NO  # not known for want of a reading
    scale: int = 1
    size: int = 0  # no value is larger
    withheld: Any = NO  # nobody knows whether such a value exists

    def __post_init__(self) -> None:
        if max(self.size, self.scale) >= 2**62:
            raise TooIntricate

    @classmethod
    def of(cls, value: Any) -> "Column":
        if not isinstance(value, Decimal | Fraction):
            return cls(value)
        top, bottom = value.as_integer_ratio()
        return cls(top, scale=bottom, size=abs(top))

    @classmethod
    def of_array(cls, values: NDArray[np.int64], scale: int, **masks: Any) -> "Column":
        return cls(values, scale=scale, size=int(np.abs(values).max(initial=0)), **masks)

    def times(self, other: "Column") -> "Column":
        product = Column(0, scale=self.scale * other.scale, size=self.size * other.size)
        return replace(product, value=self.value * other.value)

    def as_floats(self) -> Any:
        return np.divide(self.value, self.scale)


def on_one_scale(columns: Sequence[Column]) -> list[Column]:
    scale = math.lcm(*(column.scale for column in columns))

    def rescaled(column: Column) -> Column:
        factor = scale // column.scale
        larger = replace(column, scale=scale, size=column.size * factor)
        return replace(larger, value=column.value * factor) if factor > 1 else column

    return [rescaled(column) for column in columns]


def all_of(masks: Any) -> Any:
    return reduce(np.logical_and, masks, YES)


def any_of(masks: Any) -> Any:
    return reduce(np.logical_or, masks, NO)


@dataclass(frozen=True)
class Scope:
    readings: Mapping[str, Column]
    passport: Mapping[str, Column]

    def evaluate(self, tree: Tree) -> Column:
        match tree:
            case ["number", digits]:
                return Column.of(Fraction(digits))
            case ["text" | "boolean", constant]:
                return Column(constant)
            case ["reading", key]:
                return self.readings.get(key, Column(0, NO, YES))
            case ["passport", key]:
                return self.passport.get(key, Column(0, NO))
            case ["lookup", *_rest]:
                raise TooIntricate
        operation, parts = tree[0], [self.evaluate(branch) for branch in tree[1:]]
        if operation == "given":
            return Column(parts[0].known, ~parts[0].withheld, withheld=parts[0].withheld)
        if operation == "first":
            return reduce(_first, parts)
        result = _apply(operation, parts)
        known = result.known & all_of(part.known for part in parts)
        if operation in ("and", "or"):
            known = known | (result.value == (operation == "or"))
        blank, withheld = (~known & any_of(map(operator.attrgetter(n), parts)) for n in MASKS)
        return replace(result, known=known, blank=blank, withheld=withheld)


def _first(head: Column, tail: Column) -> Column:
    if np.ndim(is_there := head.known | head.withheld) == 0:
        return head if is_there else tail
    head, tail = on_one_scale([head, tail])
    known, size = head.known | (~is_there & tail.known), max(head.size, tail.size)
    value = np.where(head.known, head.value, tail.value)
    withheld = head.withheld | (~is_there & tail.withheld)
    return Column(value, known, ~is_there & tail.blank, head.scale, size, withheld)


def _apply(operation: str, parts: list[Column]) -> Column:
    if operation in ("and", "or"):
        decisive = operation == "or"
        is_decided = any_of(part.known & np.equal(part.value, decisive) for part in parts)
        return Column(is_decided == decisive)
    if operation == "not":
        return Column(np.logical_not(parts[0].value))
    if operation == "*":
        return parts[0].times(parts[1])
    if operation == "/":
        if np.ndim(divisor := parts[1].value):
            raise TooIntricate
        if divisor == 0:
            return Column(0, NO)
        return parts[0].times(Column.of(Fraction(parts[1].scale, int(divisor))))
    parts = on_one_scale(parts)
    values = [part.value for part in parts]
    if operation == "in":
        return Column(any_of(operator.eq(values[0], option) for option in values[1:]))
    if operation in ("<", "<=", ">", ">="):
        return Column(OPERATIONS[operation](*values))
    result = Column(0, scale=parts[0].scale, size=sum(part.size for part in parts))
    return replace(result, value=OPERATIONS[operation](*values))


@dataclass(frozen=True)
class Design:
    """At each sample. Where none is given, cant and nominal are the nearest before it."""

    is_given: NDArray[np.bool_]
    cant: NDArray[np.int64]
    nominal: NDArray[np.int64]
    facts: dict[str, Column]


def design_along(pieces: Sequence[Piece], distance: NDArray[np.int64]) -> Design:
    """As `design_at`, for each distance."""
    if not pieces:
        zeros = np.zeros(len(distance), np.int64)
        facts = dict.fromkeys(design.NO_DESIGN, Column(0, NO, withheld=YES))
        return Design(np.zeros(len(distance), bool), zeros, zeros, facts)

    # Only those in reach, since a long run comes here a block at a time.
    first, last = (piece_index(pieces, int(end)) for end in (distance.min(), distance.max()))
    pieces = pieces[max(first, 0) : max(last, 0) + 1]

    def pairs(name: str) -> tuple[Any, Any]:
        table = np.array([getattr(piece, name) for piece in pieces], np.int64)
        return table[:, 0][index], table[:, 1][index]

    def flags(name: str) -> Any:
        return np.array([getattr(piece, name) for piece in pieces])[index]

    starts = np.array([piece.span.start for piece in pieces])
    index = np.maximum(np.searchsorted(starts, distance, "right") - 1, 0)
    start, end = pairs("span")
    given, here = (start <= distance) & (distance <= end), np.clip(distance, start, end) - start
    cant, nominal, curvature = (
        between(*pairs(name), here, end - start) for name in ("cant", "nominal", "curvature")
    )
    radius = inverse(np.maximum(curvature, 1))
    facts = {
        design.CANT: Column.of_array(cant, MICRONS, known=given),
        design.NOMINAL: Column.of_array(nominal, MICRONS, known=given & flags("sets_nominal")),
        design.RADIUS: Column.of_array(radius, DECIMETRES, known=given & (curvature > 0)),
        design.PERMIT: Column(flags("permit"), given),
    }
    if not given.all():
        facts = {key: replace(column, withheld=~given) for key, column in facts.items()}
    return Design(given, cant, nominal, facts)
