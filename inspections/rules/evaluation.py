"""Work out a formula exactly. metro/static/js/judge.js does the same in the browser."""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

from inspections.rules.expressions import Tree
from inspections.rules.schema import Table

OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "neg": operator.neg,
    "abs": abs,
    "not": operator.not_,
    "in": lambda subject, *options: subject in options,
}

_number = lru_cache(maxsize=2000)(Fraction)


@dataclass(frozen=True)
class Unknown:
    """The result of a formula that lacks these values."""

    readings: tuple[str, ...] = ()
    passport: tuple[str, ...] = ()
    is_withheld: bool = False  # nobody knows whether such a value exists

    def __bool__(self) -> bool:
        raise TypeError("An unknown value is neither true nor false.")


def unknown_among(values: Sequence[Any]) -> Unknown | None:
    unknowns = [value for value in values if isinstance(value, Unknown)]
    if not unknowns:
        return None
    return Unknown(
        tuple(key for unknown in unknowns for key in unknown.readings),
        tuple(key for unknown in unknowns for key in unknown.passport),
        any(unknown.is_withheld for unknown in unknowns),
    )


@dataclass(frozen=True)
class Values:
    readings: Mapping[str, Any]
    passport: Mapping[str, Any]
    tables: Mapping[str, Table] = field(default_factory=dict)
    # Passport keys whose absence means nothing here, each with the name of what is missing.
    withheld: Mapping[str, str] = field(default_factory=dict)

    def evaluate(self, tree: Tree) -> Any:
        match tree:
            case ["number", digits]:
                return _number(digits)
            case ["text" | "boolean", constant]:
                return constant
            case ["reading", key]:
                return _exact(self.readings.get(key, Unknown(readings=(key,))))
            case ["passport", key] if key in self.withheld:
                return Unknown(passport=(self.withheld[key],), is_withheld=True)
            case ["passport", key]:
                return _exact(self.passport.get(key, Unknown(passport=(key,))))
        return self._apply(tree[0], [self.evaluate(branch) for branch in tree[1:]])

    def _apply(self, operation: str, values: list[Any]) -> Any:
        if operation == "given":
            if isinstance(value := values[0], Unknown):
                return value if value.is_withheld else False
            return True
        if operation == "first":
            there = (v for v in values if not isinstance(v, Unknown) or v.is_withheld)
            return next(there, values[-1])
        if operation in ("and", "or"):
            decisive = operation == "or"
            if any(value is decisive for value in values):
                return decisive
        if (unknown := unknown_among(values)) is not None:
            return unknown
        if operation in ("and", "or"):
            return operation == "and"
        if operation == "lookup":
            rows = [[_exact(cell) for cell in row] for row in self.tables[values[0]].rows]
            found = _look_up(rows, values[1:])
            return Unknown(passport=(values[0],)) if found is None else found
        if operation == "/" and values[1] == 0:
            return Unknown()
        return OPERATIONS[operation](*values)


def _exact(value: Any) -> Any:
    return Fraction(value) if isinstance(value, Decimal) else value


def _look_up(rows: list[list[Any]], keys: list[Any]) -> Fraction | None:
    """The least value among the rows around these keys. Outside the table there is none."""
    if not keys:
        return min((row[0] for row in rows), default=None)
    key, *rest = keys
    neighbours = [key]
    if isinstance(key, Fraction):
        neighbours = [
            max((row[0] for row in rows if row[0] <= key), default=None),
            min((row[0] for row in rows if row[0] >= key), default=None),
        ]
    found = [_look_up([row[1:] for row in rows if row[0] == near], rest) for near in neighbours]
    values = [value for value in found if value is not None]
    return min(values) if len(values) == len(found) else None
