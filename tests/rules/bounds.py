"""The notation of the tables of limits, and how cases are derived from a row."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import product
from typing import NamedTuple

RULEBOOKS = ("ru-2002", "ru-2003", "ru-model", "ua-2017")
WORST_FIRST = ("unfit", "incomplete", "restricted", "defect", "fit")
RANGE = re.compile(r"(?:(\S+) <= )?x ([<>]=?) (\S+)")
SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class Cited(NamedTuple):
    document: str
    clause: str
    standing: str

    def under(self, rulebook):
        """In Ukraine only the Ukrainian instruction is law."""
        if rulebook != "ua-2017" or self.standing == "operator":
            return self
        return self._replace(standing="rule" if self.document == rulebook else "provisional")


def rule(clause, document="ru-2002"):
    return Cited(document, clause, "rule")


def commentary(clause):
    return Cited("ru-2002", clause, "commentary")


def provisional(document, clause=""):
    return Cited(document, clause, "provisional")


def operators(clause="", document="ru-2002"):
    return Cited(document if clause else "local", clause, "operator")


@dataclass(frozen=True)
class Bound:
    """One limit, on a record that is otherwise sound.

    `acceptable` is a range of x, or one of: "true"; "absent", for a fault; "never" or "always",
    for the record as it stands; "unset", where the operator has yet to give a figure.
    `of` is the reading that x stands for, or a function from x to readings.
    """

    procedure: str
    readings: dict = field(default_factory=dict)
    passport: dict = field(default_factory=dict)
    outcome: str = "unfit"
    at_best: str = "fit"  # what the record's other checks come to
    check: str = ""
    acceptable: str = ""
    source: Cited | None = None
    of: str | Callable = ""
    speed: int | None = None
    step: str = "0.001"
    signed: bool = False
    when_acceptable: str | None = "passed"  # None where the check does not run at all
    rulebooks: tuple = RULEBOOKS
    side: str = ""  # where the check has one that `of` does not show

    def given(self, **readings):
        return replace(self, readings=self.readings | readings)

    def on(self, **passport):
        return replace(self, passport=self.passport | passport)

    def __call__(self, check, acceptable, source, of="", **details):
        of = of or (check if acceptable == "true" else f"{check}_mm")
        return replace(self, check=check, acceptable=acceptable, source=source, of=of, **details)

    def faults(self, codes, source, **details):
        return [self(code, "absent", source, **details) for code in codes.split()]

    def graded(self, check, table, source, reading, beyond=("unfit", None), signs=(1,), zero=0):
        """Around each size in `table`, which gives the speed up to it. The first has none."""
        for size, sign, hair in product(table, signs, ("-0.001", "0", "0.001")):
            x = size + Decimal(hair)
            speeds = (("restricted", speed) for most, speed in table.items() if x <= most)
            outcome, speed = next(speeds, beyond)
            for side in ("left", "right") if "{side}" in reading else ("",):
                record = self.given(**{reading.format(side=side): zero + sign * x})
                acceptable = "always" if x <= min(table) else "never"
                yield record(check, acceptable, source, outcome=outcome, speed=speed, side=side)

    def cases(self):
        sided = isinstance(self.of, str) and "{side}" in self.of
        for rulebook in self.rulebooks:
            for side in ("left", "right") if sided else (self.side,):
                for x, status in self._trials():
                    yield self._case(rulebook, side, x, status)

    def _trials(self):
        fixed = {
            "true": [(True, "passed"), (False, "failed")],
            "absent": [(None, "failed")],
            "never": [(None, "failed")],
            "always": [(None, self.when_acceptable)],
            "unset": [(Decimal(self.readings.get(self.of, 7)), "not_judged")],
        }
        if self.acceptable in fixed:
            return fixed[self.acceptable]
        low, sign, figure = RANGE.fullmatch(self.acceptable).groups()
        tests = [(SIGNS[sign], Decimal(figure))] + ([(operator.ge, Decimal(low))] if low else [])
        around = sorted(at + n * Decimal(self.step) for _, at in tests for n in (-1, 0, 1))
        return [
            (x, self.when_acceptable if all(test(x, at) for test, at in tests) else "failed")
            for x in around
            if x >= 0 or self.signed
        ]

    def _case(self, rulebook, side, x, status):
        readings, passport = dict(self.readings), dict(self.passport)
        if self.acceptable == "absent":
            readings["faults"] = [self.check]
        elif callable(self.of):
            readings |= self.of(x)
        elif self.of.startswith("passport."):
            passport[self.of.removeprefix("passport.")] = x
        elif x is not None:
            readings[self.of.format(side=side)] = x
        failed = status == "failed"
        verdicts = (self.at_best, self.outcome if failed else "fit")
        result = {
            "status": status,
            "outcome": self.outcome if failed else None,
            "speed_limit_kmh": self.speed if failed else None,
            **self.source.under(rulebook)._asdict(),
        }
        return {
            "id": "/".join(filter(None, (rulebook, self.procedure, self.check, side))),
            "rulebook": rulebook,
            "procedure": self.procedure,
            "passport": _plain(passport),
            "readings": _plain(readings),
            "expect": {
                "verdict": min(verdicts, key=WORST_FIRST.index),
                "speed_limit_kmh": result["speed_limit_kmh"],
                "check": self.check,
                "side": side,
                "result": result if status else None,
            },
        }


def _plain(values):
    return {
        key: value if isinstance(value, bool | list) else str(value)
        for key, value in values.items()
        if value is not None
    }
