"""Judge readings against a procedure's limits."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import Any

from inspections.rules.errors import InputError
from inspections.rules.evaluation import Unknown, Values, unknown_among
from inspections.rules.expressions import names_in
from inspections.rules.language import gettext as _
from inspections.rules.numbers import decimal_text
from inspections.rules.procedures import Check, Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict, worst
from inspections.rules.values import FAULTS, as_stored, parse_passport, parse_readings

WITHIN: dict[str, Callable[[Any, Any], bool]] = {
    "min": operator.ge,
    "above": operator.gt,
    "max": operator.le,
    "below": operator.lt,
    "equals": operator.eq,
}
UPPER = ("max", "below")
REMEMBERED = 5000


class Status(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    NOT_JUDGED = "not_judged"  # the operator has set no limit
    LACKING = "lacking"  # the limit depends on a value that is absent


@dataclass(frozen=True)
class Result:
    """One check on one side, with the limit that was applied and its citation."""

    check: str
    side: str
    status: str
    value: str | bool | None
    document: str
    clause: str
    standing: str
    limit: dict[str, str | bool] = field(default_factory=dict)
    row: int | None = None
    outcome: str | None = None
    speed_limit_kmh: int | None = None
    near: bool = False
    lacks: list[str] = field(default_factory=list)
    worked_out: bool = False  # from other readings, for want of a measured one

    def stored(self) -> dict[str, Any]:
        """As `asdict` gives it, in a tenth of the time."""
        return vars(self) | {"limit": dict(self.limit), "lacks": list(self.lacks)}

    @property
    def excess(self) -> Fraction:
        """How far a figure lies outside its range."""
        ranges = {name: bound for name, bound in self.limit.items() if name != "equals"}
        beyond = (
            (Fraction(self.value or 0) - Fraction(bound)) * (1 if name in UPPER else -1)
            for name, bound in ranges.items()
        )
        return max(beyond, default=Fraction(0))


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    readings: dict[str, Any]
    passport: dict[str, Any]
    results: list[Result]
    missing: list[str]
    complete: bool  # an unfit record may be incomplete as well
    follow_ups: list[str]  # the procedures that this work calls for; in doubt, it does

    @property
    def findings(self) -> list[Result]:
        return [result for result in self.results if result.status == Status.FAILED]

    @property
    def not_judged(self) -> list[Result]:
        """The readings that have no limit. A verdict says nothing of them."""
        return [result for result in self.results if result.status == Status.NOT_JUDGED]

    @property
    def speed_limit_kmh(self) -> int | None:
        return min((f.speed_limit_kmh for f in self.findings if f.speed_limit_kmh), default=None)


def find_procedure(rulebook: Rulebook, key: object) -> Procedure:
    if not isinstance(key, str) or key not in rulebook.procedures:
        raise InputError.at("procedure", _("Unknown name “%(key)s”.") % {"key": str(key)[:60]})
    return rulebook.procedures[key]


def judge(
    rulebook: Rulebook,
    procedure_key: str,
    *,
    readings: object,
    passport: object,
    unknown: Mapping[str, str] | None = None,
) -> Judgement:
    """Judge readings as they were typed. Impossible input raises InputError.

    `unknown` holds passport keys whose absence means nothing here, each with what is missing.
    """
    procedure = find_procedure(rulebook, procedure_key)
    try:
        measured = parse_readings(rulebook, procedure, readings)
    except InputError as error:
        raise error.under("readings") from None
    return Judge(rulebook, procedure, passport, unknown or {}, remembers=False)(measured)


class Judge:
    """Judges many records by one procedure and passport, and remembers each check's results."""

    def __init__(
        self,
        rulebook: Rulebook,
        procedure: Procedure,
        passport: object,
        unknown: Mapping[str, str],
        *,
        remembers: bool = True,
    ) -> None:
        try:
            facts = rulebook.defaults | parse_passport(rulebook, passport)
        except InputError as error:
            raise error.under("passport") from None
        self.procedure, self.unknown, self.required = procedure, unknown, _required(procedure)
        self.facts = {key: value for key, value in facts.items() if key not in unknown}
        self.stored = as_stored(
            {key: self.facts[key] for key in procedure.facts if key in self.facts}
        )
        self._known: dict[object, Result | None] | None = {} if remembers else None

    def __call__(self, measured: dict[str, Any]) -> Judgement:
        """`measured` is as `parse_readings` gives it."""
        procedure, required = self.procedure, self.required
        values = Values(measured, self.facts, procedure.spec.tables, self.unknown)
        missing = [key for key in required if key not in measured]
        if not measured and not required:
            # Where every reading is optional, an empty record has still shown nothing.
            missing = list(procedure.readings) or ([FAULTS] if procedure.spec.faults else [])
        results, outcomes = [], []
        for check in procedure.checks:
            if result := self._run(check, values):
                results.append(result)
                missing += result.lacks
                outcomes.append(_outcome(result, check, required))
        if missing:
            outcomes.append(Verdict.INCOMPLETE)
        return Judgement(
            verdict=worst(outcomes),
            complete=Verdict.INCOMPLETE not in outcomes,
            readings=as_stored(measured),
            passport=dict(self.stored),
            results=results,
            missing=list(dict.fromkeys(missing)),
            follow_ups=[
                key
                for key, when in procedure.follow_up_conditions.items()
                if when is None or values.evaluate(when) is not False
            ],
        )

    def _run(self, check: Check, values: Values) -> Result | None:
        if self._known is None or check.is_fault:
            return run_check(check, values)
        key = (id(check), *map(values.readings.get, check.readings))
        try:
            return self._known[key]
        except KeyError:  # asked for in one step, since threads may share a judge
            if len(self._known) > REMEMBERED:
                self._known.clear()
            result = self._known[key] = run_check(check, values)
            return result


def _required(procedure: Procedure) -> list[str]:
    keys = [key for key, reading in procedure.readings.items() if reading.field.required]
    return [*keys, FAULTS] if procedure.spec.faults_required else keys


def _outcome(result: Result, check: Check, required: list[str]) -> str:
    if result.status == Status.LACKING:
        return Verdict.INCOMPLETE
    if result.status == Status.NOT_JUDGED and set(names_in(check.value, "reading")) & set(required):
        return Verdict.INCOMPLETE
    return result.outcome or Verdict.FIT


def run_check(check: Check, values: Values) -> Result | None:
    """None when the check has nothing to look at."""
    if check.value is None and check.key not in values.readings.get(FAULTS, ()):
        return None
    value = values.evaluate(check.value) if check.value else None
    applies = values.evaluate(check.when) if check.when else True
    if applies is False:
        return None
    is_unread = isinstance(value, Unknown) and value.readings
    if is_unread and (not check.required_when or values.evaluate(check.required_when) is False):
        return None

    def result(status: Status, source: Any = check.source, **details: Any) -> Result:
        shown = None if isinstance(value, Unknown) else _text(value)
        citation = (source.doc, source.clause, source.standing)
        if check.worked_out and check.value:
            measured = next(names_in(check.value, "reading"), None)
            details["worked_out"] = measured not in values.readings
        return Result(check.key, check.side, status, shown, *citation, **details)

    def lacking(unknown: Unknown) -> Result:
        return result(Status.LACKING, lacks=[*dict.fromkeys(unknown.readings + unknown.passport)])

    if (unknown := unknown_among([value, applies])) is not None:
        return lacking(unknown)
    if not check.limits:
        return result(Status.NOT_JUDGED)
    doubt, possible = None, []
    for row, limit in enumerate(check.limits):
        chosen = values.evaluate(limit.when) if limit.when else True
        if chosen is False:
            continue
        bounds = {name: values.evaluate(tree) for name, tree in limit.bounds.items()}
        unknown = unknown_among([chosen, *bounds.values()])
        doubt = unknown if doubt is None else doubt
        known = {name: bound for name, bound in bounds.items() if not isinstance(bound, Unknown)}
        fails = not bounds or not all(WITHIN[name](value, bound) for name, bound in known.items())
        needs_reading = unknown is not None and unknown.readings
        if doubt is not None and (not fails or check.is_fault or needs_reading):
            return lacking(doubt)
        applied = {"limit": {name: _text(bound) for name, bound in known.items()}, "row": row}
        if not fails:
            return result(Status.PASSED, limit.source, near=_near(check, value, bounds), **applied)
        consequence = {"outcome": limit.outcome, "speed_limit_kmh": limit.speed_limit_kmh}
        possible.append((limit, result(Status.FAILED, limit.source, **applied, **consequence)))
        if doubt is None:
            return possible[0][1]
        if chosen is True:
            # It fails whatever the passport lacks: as the gravest row says, by the widest limit.
            return min(possible, key=lambda each: (each[0].gravity, each[1].excess))[1]
    # The rulebook has limits here, but none for this case: that must not pass.
    return lacking(Unknown() if doubt is None else doubt)


def _near(check: Check, value: Any, bounds: Mapping[str, Any]) -> bool:
    if check.near_margin is None or not isinstance(value, Fraction):
        return False
    return any(abs(value - bound) <= Fraction(check.near_margin) for bound in bounds.values())


def _text(value: Any) -> Any:
    return decimal_text(value) if isinstance(value, Fraction) else value
