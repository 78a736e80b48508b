"""A procedure made ready for judging: sides expanded and formulas parsed."""

import dataclasses
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from inspections.rules import schema
from inspections.rules.errors import RulebookError
from inspections.rules.expressions import Parser, Tree, Typed, names_in, tables_in
from inspections.rules.language import LANGUAGES
from inspections.rules.language import gettext as _
from inspections.rules.schema import Field, Source, Text, Verdict

SIDES = {
    "left": Text(en="left", ru="слева", uk="ліворуч"),
    "right": Text(en="right", ru="справа", uk="праворуч"),
}
SIGNS = {"min": ">=", "above": ">", "max": "<=", "below": "<"}


@dataclass(frozen=True)
class Reading:
    key: str
    field: Field
    side: str = ""

    @property
    def label(self) -> str:
        return with_side(self.field.label, self.side)


@dataclass(frozen=True)
class Band:
    when: Tree | None
    bounds: dict[str, Tree]


@dataclass(frozen=True)
class Limit:
    """A row. Each band is made a row of its own, which only the values in that band choose."""

    when: Tree | None
    bounds: dict[str, Tree]
    outcome: str
    speed_limit_kmh: int | None
    note: Text | None
    source: Source
    band: Band | None = None  # as it was written, for people

    @property
    def gravity(self) -> tuple[int, float]:
        """Sorts the worst outcome first, and then the lowest speed."""
        return list(Verdict).index(Verdict(self.outcome)), self.speed_limit_kmh or math.inf


@dataclass(frozen=True)
class Check:
    key: str
    label: Text
    outcome: str
    source: Source
    limits: list[Limit]
    side: str = ""  # left or right; or the reading, where one check has several
    value: Tree | None = None
    is_numeric: bool = False
    choices: dict[str, Text] = dataclasses.field(default_factory=dict)
    unit: str | None = None
    when: Tree | None = None
    required_when: Tree | None = None
    over_m: Decimal | None = None
    near_margin: Decimal | None = None
    needs_inspection: bool = False
    worked_out: Text | None = None

    @property
    def is_fault(self) -> bool:
        return self.value is None

    @property
    def formulas(self) -> Iterator[Tree | None]:
        yield from (self.value, self.when, self.required_when)
        for limit in self.limits:
            yield from (limit.when, *limit.bounds.values())

    @cached_property
    def facts(self) -> list[str]:
        return sorted({key for formula in self.formulas for key in names_in(formula, "passport")})

    @cached_property
    def readings(self) -> list[str]:
        return sorted({key for formula in self.formulas for key in names_in(formula, "reading")})

    @property
    def is_graded(self) -> bool:
        return any(limit.band for limit in self.limits)

    @property
    def is_hazard(self) -> bool:
        """True for a condition that is only reported when present, so no reading can pass it."""
        return bool(self.limits) and not any(limit.bounds for limit in self.limits)


@dataclass(frozen=True)
class Procedure:
    key: str
    spec: schema.Procedure
    readings: dict[str, Reading]
    checks: list[Check]
    follow_up_conditions: dict[str, Tree | None]

    @property
    def label(self) -> Text:
        return self.spec.label

    @property
    def family(self) -> str:
        """Procedures that include the same one share their defects and re-measurements."""
        return self.spec.includes or self.key

    @cached_property
    def facts(self) -> list[str]:
        """The passport values that the limits depend on."""
        return sorted({key for check in self.checks for key in check.facts})

    @cached_property
    def graded_faults(self) -> list[str]:
        """The readings by which a finder reports a fault, choosing its outcome from a list."""
        return [
            check.key
            for check in self.checks
            if check.is_hazard
            and check.value == ["reading", check.key]
            and check.choices
            and check.choices.keys() == {limit.outcome for limit in check.limits}
        ]

    def check(self, key: str, side: str = "") -> Check | None:
        return next((c for c in self.checks if (c.key, c.side) == (key, side)), None)


def with_side(label: object, side: str) -> str:
    return f"{label}, {SIDES[side]}" if side in SIDES else str(label)


@contextmanager
def at_key(*key: object) -> Iterator[None]:
    """Report a mistake found inside as lying under this key."""
    path = tuple(map(str, key))
    try:
        yield
    except RulebookError as error:
        raise RulebookError(error.message, key=path + error.key) from None
    except ValueError as error:
        raise RulebookError(str(error), key=path) from None


def build_procedure(key: str, contents: schema.Contents) -> Procedure:
    spec = contents.procedures[key]
    if spec.includes:
        base = contents.procedures[spec.includes]
        merged = {
            section: getattr(base, section) | getattr(spec, section)
            for section in ("readings", "checks", "faults", "tables")
        }
        required = base.faults_required or spec.faults_required
        spec = spec.model_copy(update={**merged, "faults_required": required})
    if "faults" in spec.readings:
        raise RulebookError(_("This name is reserved."), key=("readings", "faults"))
    if spec.faults_required and not spec.faults:
        raise RulebookError(_("This key is required."), key=("faults",))
    readings = {
        name.format(side=side): Reading(name.format(side=side), field, side)
        for name, field in spec.readings.items()
        for side in _sides_of(name)
    }
    narrowed = {}
    for name, code in spec.fixed.items():
        if name not in readings or code not in readings[name].field.choices:
            raise RulebookError(_("Unknown name “%(key)s”.") % {"key": code}, key=("fixed", name))
        field = readings[name].field
        only = field.model_copy(update={"choices": {code: field.choices[code]}})
        narrowed[name] = Reading(name, only)
    parser = Parser(
        readings={name: reading.field for name, reading in readings.items()},
        facts=contents.facts,
        tables=spec.tables,
    )
    checks = []
    for name, check in spec.checks.items():
        with at_key("checks", name):
            if ("{each}" in check.value) != bool(check.each):
                raise ValueError(_("“each” goes together with “{each}” in the value."))
            checks += [_check(name, check, s, parser) for s in check.each or _sides_of(check.value)]
    for name, fault in spec.faults.items():
        with at_key("faults", name):
            if name in spec.checks:
                raise ValueError(_("A check already has this name."))
            if not fault.limits:
                raise ValueError(_("A fault needs at least one row under “limits”."))
            checks.append(
                Check(
                    key=name,
                    label=fault.label,
                    outcome=fault.outcome,
                    source=fault.source,
                    limits=_limits(fault, "", parser, Typed([], "nothing")),
                    needs_inspection=fault.needs_inspection,
                )
            )
    conditions = {}
    for name, follow_up in spec.followed_by.items():
        with at_key("followed_by", name):
            conditions[name] = _condition(follow_up.when, "", parser)
    return Procedure(key, spec, readings | narrowed, checks, conditions)


def _sides_of(text: str) -> list[str]:
    return list(SIDES) if "{side}" in text else [""]


def _check(key: str, check: schema.Check, side: str, parser: Parser) -> Check:
    with at_key("value"):
        value, kind = typed = parser.parse(_filled(check.value, side))
    if kind == "date":
        raise RulebookError(_("A date cannot be the value of a check."), key=("value",))
    fields = [
        parser.fields[origin][name]
        for origin in ("reading", "passport")
        for name in names_in(value, origin)
    ]
    if not fields:
        raise RulebookError(_("The value must use a reading or the passport."), key=("value",))
    label = check.label or fields[0].label
    if check.each and check.label:
        both = zip(label.spellings, fields[0].label.spellings, strict=True)
        label = Text(**dict(zip(LANGUAGES, map(". ".join, both), strict=True)))
    return Check(
        key=key,
        label=label,
        outcome=check.outcome,
        source=check.source,
        limits=_limits(check, side, parser, typed),
        side=side,
        value=value,
        is_numeric=kind == "number",
        choices=fields[0].choices,
        unit=check.unit or (fields[0].unit if kind == "number" else None),
        when=_condition(check.when, side, parser),
        required_when=_condition(check.required_when, side, parser, "required_when"),
        over_m=check.over_m,
        near_margin=check.near_margin,
        worked_out=check.worked_out,
    )


def _filled(formula: str, side: str) -> str:
    return formula.replace("{side}", side).replace("{each}", side)


def _condition(text: str | None, side: str, parser: Parser, key: str = "when") -> Tree | None:
    with at_key(key):
        return parser.parse(_filled(text, side), "boolean").tree if text else None


def _limits(
    check: schema.Check | schema.Fault, side: str, parser: Parser, value: Typed
) -> list[Limit]:
    limits = []
    for index, limit in enumerate(check.limits):
        with at_key("limits", index):
            bounds = _bounds(limit, side, parser, value.type)
            row = Limit(
                when=_condition(limit.when, side, parser),
                bounds=bounds,
                outcome=limit.outcome or check.outcome,
                speed_limit_kmh=limit.speed_limit_kmh,
                note=limit.note,
                source=_table_source(bounds, parser) or limit.source or check.source,
            )
            limits += [*_bands(limit, row, side, parser, value), row]
    return limits


def _bounds(written: schema.Range, side: str, parser: Parser, kind: str) -> dict[str, Tree]:
    bounds = {}
    for name, text in written.bounds.items():
        with at_key(name):
            if name != "equals" and kind != "number":
                raise ValueError(_("Only a number can have this bound."))
            bounds[name] = parser.parse(_filled(text, side), kind).tree
    _require_a_range(bounds)
    return bounds


def _bands(
    limit: schema.Limit, row: Limit, side: str, parser: Parser, value: Typed
) -> Iterator[Limit]:
    def within(bounds: dict[str, Tree]) -> Tree:
        return ["and", *([SIGNS[name], value.tree, bound] for name, bound in bounds.items())]

    before: Limit | None = None  # the last band that always applies
    for index, written in enumerate(limit.bands):
        with at_key("bands", index):
            bounds = _bounds(written, side, parser, value.type)
            band = Band(_condition(written.when, side, parser), bounds)
            chosen = (row.when, band.when, ["not", within(row.bounds)], within(bounds))
            graded = dataclasses.replace(
                row,
                when=["and", *filter(None, chosen)],
                outcome=written.outcome,
                speed_limit_kmh=written.speed_limit_kmh,
                band=band,
            )
            if not _is_wider(bounds, before.band.bounds if before and before.band else row.bounds):
                raise ValueError(_("Each band must reach further than the one before it."))
            if graded.gravity < row.gravity or (before and before.gravity < graded.gravity):
                raise ValueError(_("A greater fault cannot allow more than a lesser one."))
        before = before if band.when else graded
        yield graded


def _figures(bounds: dict[str, Tree]) -> tuple[Fraction | None, Fraction | None]:
    """The lower and the upper bound, where each is a plain number."""
    figures = {name: Fraction(tree[1]) for name, tree in bounds.items() if tree[0] == "number"}
    return figures.get("min", figures.get("above")), figures.get("max", figures.get("below"))


def _is_wider(bounds: dict[str, Tree], than: dict[str, Tree]) -> bool:
    (low, high), (old_low, old_high) = _figures(bounds), _figures(than)
    gains = [
        further - nearer
        for further, nearer in ((high, old_high), (old_low, low))
        if further is not None and nearer is not None
    ]
    return not gains or (min(gains) >= 0 and max(gains) > 0)


def _table_source(bounds: dict[str, Tree], parser: Parser) -> Source | None:
    """A figure from the operator's table is the operator's, whichever rule calls for it."""
    tables = (parser.tables[name] for tree in bounds.values() for name in tables_in(tree))
    return next((t.source for t in tables if t.rows and t.source.standing == "operator"), None)


def _require_a_range(bounds: dict[str, Tree]) -> None:
    low, high = _figures(bounds)
    if low is not None and high is not None and low > high:
        raise ValueError(_("The lower bound is above the upper one."))
