"""Limits, formulas and periods in words, in the current language."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from functools import cache
from typing import Any

from inspections.rules.expressions import Tree
from inspections.rules.judging import Result
from inspections.rules.language import current_language
from inspections.rules.language import gettext as _
from inspections.rules.procedures import Procedure, with_side
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Field, Interval, Period, Rank, Source, Verdict
from inspections.rules.values import FAULTS

CAUTION = "caution"  # the look of a "fit" or "ready" that leaves something unsaid
_is_for_act = ContextVar("is_for_act", default=False)
SIGNS = {"min": "≥", "above": ">", "max": "≤", "below": "<"}
SYMBOLS = {"+": "+", "-": "−", "*": "×", "/": "/", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}


def verdict_label(verdict: str) -> str:
    return {
        "unfit": _("Unfit"),
        "incomplete": _("Incomplete"),
        "restricted": _("Restricted"),
        "defect": _("Defect"),
        "fit": _("Fit"),
    }[verdict]


def result_labels() -> dict[str, str]:
    """For all that one check can come to."""
    return dict(_result_labels(current_language()))


@cache  # a sheet of points asks a thousand times
def _result_labels(_language: str) -> dict[str, str]:
    return {verdict.value: verdict_label(verdict) for verdict in Verdict} | {
        CAUTION: _("Fit, with cautions"),
        "passed": _("Passed"),
        "near": _("Near the limit"),
        "not_judged": _("Not judged"),
        "lacking": _("Cannot be judged"),
    }


def standing_label(standing: str) -> str:
    return {
        "rule": _("rule"),
        "commentary": _("commentary"),
        "provisional": _("provisional"),
        "operator": _("operator’s figure"),
    }[standing]


@contextmanager
def citing_for_act() -> Iterator[None]:
    """An act is an official paper, and must not seem to rest on study notes or foreign rules."""
    token = _is_for_act.set(True)
    try:
        yield
    finally:
        _is_for_act.reset(token)


def citation(rulebook: Rulebook, document: str, clause: str, standing: str) -> str:
    if standing == "provisional" and _is_for_act.get():
        return _("provisional: to be confirmed by the metro")
    title = str(rulebook.contents.documents[document].short)
    if clause.startswith("annex "):
        title = _("%(document)s, annex %(number)s") % {"document": title, "number": clause[6:]}
    elif clause:
        title = _("%(document)s, clause %(clause)s") % {"document": title, "clause": clause}
    return f"{title} ({standing_label(standing)})"


def source_text(rulebook: Rulebook, source: Source) -> str:
    return citation(rulebook, source.doc, source.clause, source.standing)


def speed_text(speed_kmh: int | None) -> str:
    return _("At most %(speed)s km/h.") % {"speed": speed_kmh} if speed_kmh else ""


class Figure(str):
    """Text that remembers the number or date behind it, so that an export can write that."""

    value: Any

    @classmethod
    def of(cls, text: str, value: Any) -> "Figure":
        figure = cls(text)
        figure.value = value
        return figure


def number_text(number: object) -> str:
    """A decimal with the language's own point, and long ones grouped in threes."""
    text = f"{number.normalize():f}" if isinstance(number, Decimal) else str(number)
    whole, point, fraction = text.partition(".")
    if len(whole.lstrip("-")) > 4:
        whole = f"{int(whole):,}".replace(",", "\N{NO-BREAK SPACE}")
    if point and current_language() != "en":
        point = ","
    return Figure.of((whole + point + fraction).replace("-", "−"), text)


def with_unit(text: str, unit: str) -> str:
    return f"{text}\N{NO-BREAK SPACE}{unit}" if unit and text else text


def value_text(rulebook: Rulebook, field: Field, value: Any) -> str:
    """A stored reading or passport value."""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if field.type in ("number", "count"):
        return with_unit(number_text(value), rulebook.unit_label(field.unit))
    if field.type == "date":
        return ".".join(reversed(value.split("-")))
    return str(field.choices.get(value, value))


def range_text(bounds: Mapping[str, str], unit: str) -> str:
    """Bounds that are already in words."""
    if not bounds:
        return _("not allowed")
    if bounds.keys() == {"min", "max"}:
        return with_unit(f"{bounds['min']} … {bounds['max']}", unit)
    parts = (f"{SIGNS.get(name, '')} {bound}".strip() for name, bound in bounds.items())
    return with_unit(", ".join(parts), unit)


def name_of(rulebook: Rulebook, procedure: Procedure, key: str) -> str:
    """The label of something that a judgement found missing."""
    if key in procedure.readings:
        return procedure.readings[key].label
    named = rulebook.facts.get(key) or procedure.spec.tables.get(key)
    return str(named.label) if named else _("Faults") if key == FAULTS else key


def describe_result(rulebook: Rulebook, procedure: Procedure, result: Result) -> dict[str, Any]:
    """A result for people: the reading beside its limit and clause."""
    check = procedure.check(result.check, result.side)
    assert check is not None, "a result is described by the rulebook that gave it"
    unit = rulebook.unit_label(check.unit)

    def figure(value: str | bool) -> str:
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        return number_text(value) if check.is_numeric else str(check.choices.get(value, value))

    if result.status == "not_judged":
        limit = _("no limit set")
    elif result.status == "lacking":
        names = ", ".join(name_of(rulebook, procedure, key) for key in result.lacks)
        limit = _("needs: %(names)s") % {"names": names} if names else _("no limit set")
    else:
        limit = range_text({name: figure(bound) for name, bound in result.limit.items()}, unit)
    notes = []
    if result.speed_limit_kmh:
        notes.append(speed_text(result.speed_limit_kmh))
    if result.outcome and result.row is not None and (note := check.limits[result.row].note):
        notes.append(str(note))
    if check.is_fault:
        value = _("found")
    else:
        value = "" if result.value is None else with_unit(figure(result.value), unit)
    label = with_side(check.label, check.side)
    if check.worked_out:
        label += f" ({check.worked_out if result.worked_out else _('measured')})"
    state = result.outcome or ("near" if result.near else result.status)
    return {
        "label": label,
        "value": value,
        "is_fault": check.is_fault,
        "limit": limit,
        "citation": citation(rulebook, result.document, result.clause, result.standing),
        "state": state,
        "state_label": result_labels()[state],
        "note": " ".join(notes),
    }


def formula_text(rulebook: Rulebook, procedure: Procedure, tree: Tree) -> str:
    def field_of(node: Tree) -> Field | None:
        if node[0] == "reading":
            return procedure.readings[node[1]].field
        return rulebook.facts[node[1]] if node[0] == "passport" else None

    def words(node: Tree, *, nested: bool = False) -> str:
        match node:
            case ["number", digits]:
                return number_text(digits)
            case ["boolean", answer]:
                return _("yes") if answer else _("no")
            case ["text", text]:
                return str(text)
            case ["reading", key]:
                return procedure.readings[key].label
            case ["passport", key]:
                return _("%(name)s in the passport") % {"name": rulebook.facts[key].label}
            case ["neg", inner]:
                return f"−{words(inner, nested=True)}"
            case ["abs", inner]:
                return f"|{words(inner)}|"
            case ["first", ["passport", _key], ["number", digits]]:
                return _("%(number)s (or the passport’s own)") % {"number": number_text(digits)}
            case ["not", ["given", inner]]:
                return _("%(name)s is not given") % {"name": words(inner)}
            case ["not", inner]:
                return _("not (%(condition)s)") % {"condition": words(inner)}
            case ["given", inner]:
                return _("%(name)s is given") % {"name": words(inner)}
            case ["lookup", [_text, table], *_keys]:
                return str(procedure.spec.tables[table].label)
            case ["in", subject, *options]:
                choices = field.choices if (field := field_of(subject)) else {}
                names = (str(choices.get(words(option), words(option))) for option in options)
                return f"{words(subject)}: {', '.join(names)}"
        joiners = SYMBOLS | {"and": _("and"), "or": _("or"), "first": _("or else")}
        text = f" {joiners[node[0]]} ".join(words(branch, nested=True) for branch in node[1:])
        return f"({text})" if nested else text

    return words(tree)


def distance_text(every: Interval) -> str:
    return number_text(every.km) + (f" ± {number_text(every.window_km)}" if every.window_km else "")


def interval_text(every: Interval) -> str:
    parts = (
        every.hours and _("%(n)s h on the line") % {"n": number_text(every.hours)},
        every.km and _("%(n)s km") % {"n": distance_text(every)},
        every.days and _("%(n)s d") % {"n": every.days},
        every.months and _("%(n)s mo") % {"n": every.months},
        every.operating_days and _("%(n)s operating d") % {"n": every.operating_days},
        ", ".join(".".join(reversed(day.split("-"))) for day in every.dates),
    )
    text = f" {_('or')} ".join(part for part in parts if isinstance(part, str) and part)
    if every.counted_from:
        words = {"every": text, "date": f"{every.counted_from:%d.%m.%Y}"}
        return _("every %(every)s from %(date)s") % words
    return text


def period_text(period: Period) -> str:
    if period.every or not period.by_age:
        return interval_text(period.every) if period.every else _("no figure set")
    steps = []
    for step in period.by_age:
        age = _("older")
        if step.under_years:
            age = _("age under %(n)s years") % {"n": step.under_years}
        elif step.up_to_years:
            age = _("age up to %(n)s years") % {"n": step.up_to_years}
        steps.append(f"{age}: {interval_text(step.every)}")
    return "; ".join(steps)


def term_text(rank: Rank) -> str:
    if rank.hours is None:
        return _("any term")
    text = _("under %(n)s h") if rank.exclusive else _("up to %(n)s h")
    return text % {"n": rank.hours} + (", " + _("in an emergency") if rank.emergency_only else "")


def notice_text(rule: Mapping[str, Any]) -> str:
    """Of one of the night window's rules."""
    if "hours" in rule:
        return _("at least %(n)s h") % {"n": number_text(rule["hours"])}
    return _("at least %(n)s d before the work") % {"n": rule["days"]}


def roughness_text(rulebook: Rulebook, limit: Decimal | str | None) -> str:
    return (
        range_text({"max": number_text(limit)}, rulebook.unit_label("mm"))
        if limit
        else _("no limit set")
    )
