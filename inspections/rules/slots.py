"""The figures of one rule as fields to type in, and the rule with what was typed."""

import copy
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from inspections.rules.errors import InputError, Problem
from inspections.rules.language import gettext as _
from inspections.rules.loading import FIGURES
from inspections.rules.numbers import decimal_text, parse_number
from inspections.rules.procedures import Check, Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import BOUNDS
from inspections.rules.wording import formula_text

NUMBER = re.compile(r"^-[\d.]+$|(?<![\w.'])\d+(?:\.\d+)?(?![\w'])")
DAY = re.compile(r"(\d\d?)\.(\d\d?)\.?")


@dataclass(frozen=True)
class Slot:
    path: tuple[str | int, ...]  # within the rule
    label: str
    value: str = ""
    nth: int | None = None  # which number of a formula; None where it is the whole value
    form: str = "number"  # or "dates", or "rows"

    @property
    def name(self) -> str:
        return ".".join(map(str, (*self.path, *([] if self.nth is None else [self.nth]))))


@dataclass(frozen=True)
class Line:
    heading: str
    slots: list[Slot]


def lines_of(rulebook: Rulebook, path: tuple[str, ...], node: Mapping[str, Any]) -> list[Line]:
    match path:
        case ("periods", _key) if steps := node.get("by_age"):
            return [
                Line(_age(step), list(_measures(("by_age", index, "every"), step["every"], True)))
                for index, step in enumerate(steps)
            ]
        case ("periods", _key):
            return [Line("", list(_measures(("every",), node.get("every", {}), False)))]
        case ("roughness", _key):
            label = _("Standard deviation, mm")
            return [Line("", [Slot(("limit_mm",), label, node.get("limit_mm", ""))])]
        case ("procedures", _name, "tables", _key):
            text = "\n".join("; ".join(row) for row in node.get("rows", ()))
            label = _("One row to a line, with semicolons between its cells")
            return [
                Line(_table_columns(rulebook, path), [Slot(("rows",), label, text, form="rows")])
            ]
        case ("procedures", name, "checks" | "faults", key):
            procedure = rulebook.procedures[name]
            check = next(each for each in procedure.checks if each.key == key)
            return [line for line in _limits(rulebook, procedure, check, node) if line.slots]
    labels = {
        "valid_months": _("Months"),
        "hours": _("Hours"),
        "trains": _("Trains"),
        "speed_limit_kmh": _("Speed limit, km/h"),
    }
    slots = [Slot((key,), label, node[key]) for key, label in labels.items() if key in node]
    return [Line("", slots)] if slots else []


def _age(step: Mapping[str, Any]) -> str:
    if years := step.get("under_years"):
        return _("age under %(n)s years") % {"n": years}
    years = step.get("up_to_years")
    return _("age up to %(n)s years") % {"n": years} if years else _("older")


def _measures(
    path: tuple[str | int, ...], every: Mapping[str, Any], only_those_set: bool
) -> Iterator[Slot]:
    labels = {
        "months": _("Months"),
        "days": _("Days"),
        "km": _("Distance, km"),
        "window_km": _("Window, ± km"),
        "hours": _("Hours on the line"),
    }
    for key, label in labels.items():
        if key in every or not only_those_set:
            yield Slot((*path, key), label, every.get(key, ""))
    if not only_those_set:
        days = ", ".join(".".join(reversed(day.split("-"))) for day in every.get("dates", ()))
        yield Slot((*path, "dates"), _("Or on dates, as DD.MM"), days, form="dates")


def _table_columns(rulebook: Rulebook, path: tuple[str, ...]) -> str:
    """From the formula that looks the table up."""
    procedure = rulebook.procedures[path[1]]

    def lookups(tree: Any) -> Iterator[list[Any]]:
        if isinstance(tree, list) and tree[:2] == ["lookup", ["text", path[-1]]]:
            yield tree[2:]
        elif isinstance(tree, list):
            yield from (found for branch in tree for found in lookups(branch))

    def column(tree: Any) -> str:
        fields = {"reading": {k: r.field for k, r in procedure.readings.items()}}
        field = fields.get(tree[0], rulebook.facts).get(tree[1]) if len(tree) == 2 else None
        choices = f" ({', '.join(field.choices)})" if field and field.choices else ""
        return formula_text(rulebook, procedure, tree) + choices

    formulas = [formula for check in procedure.checks for formula in check.formulas]
    return "; ".join([*map(column, next(lookups(formulas), [])), _("Limit")])


def _limits(
    rulebook: Rulebook, procedure: Procedure, check: Check, node: Mapping[str, Any]
) -> Iterator[Line]:
    unit = rulebook.unit_label(check.unit)
    names = {"min": _("At least"), "above": _("Above"), "max": _("At most"), "below": _("Below")}
    labels = {key: f"{name}, {unit}" if unit else name for key, name in names.items()}

    def slots(path: tuple[str | int, ...], row: Mapping[str, Any], bounds: Any) -> Iterator[Slot]:
        for key in (key for key in BOUNDS if key in row and key in labels):
            numbers = NUMBER.findall(row[key])
            is_plain = numbers == [row[key]]
            formula = "" if is_plain else f": {formula_text(rulebook, procedure, bounds[key])}"
            for nth, number in enumerate(numbers):
                yield Slot((*path, key), labels[key] + formula, number, nth)
        if "speed_limit_kmh" in row:
            label = _("Past the last band, km/h") if "bands" in row else _("Speed limit, km/h")
            yield Slot((*path, "speed_limit_kmh"), label, row["speed_limit_kmh"])

    def words(when: Any) -> str:
        return formula_text(rulebook, procedure, when) if when else ""

    if not check.limits and check.value and check.is_numeric:
        keys = ("max",) if check.value[0] == "abs" else ("min", "max")
        yield Line("", [Slot(("limits", 0, key), labels[key]) for key in keys])
    made = iter(check.limits)  # each row comes after its bands
    for index, row in enumerate(rows := node.get("limits", ())):
        bands = [(band, next(made).band) for band in row.get("bands", ())]
        own = next(made)
        heading = words(own.when) or (_("otherwise") if len(rows) > 1 else "")
        yield Line(heading, list(slots(("limits", index), row, own.bounds)))
        for number, (written, band) in enumerate(bands):
            assert band is not None
            heading = f"{_('Band %(n)s') % {'n': number + 1}}. {words(band.when)}".strip(". ")
            yield Line(
                heading, list(slots(("limits", index, "bands", number), written, band.bounds))
            )


def filled_in(
    node: Mapping[str, Any], lines: list[Line], typed: Mapping[str, str]
) -> dict[str, Any]:
    """The rule's figures, with those typed in their place. Problems are named by slot."""
    figures = copy.deepcopy({key: value for key, value in node.items() if key in FIGURES})
    for row in figures.get("limits", ()):
        row.pop("source", None)
    slots = {slot.name: slot for line in lines for slot in line.slots}
    problems = [Problem(name, _("Unknown key.")) for name in typed if name not in slots]
    for name in typed.keys() & slots.keys():
        try:
            _put(figures, slots[name], typed[name].strip())
        except ValueError as error:
            problems.append(Problem(name, str(error)))
    if problems:
        raise InputError(*problems)
    return figures


def _put(figures: dict[str, Any], slot: Slot, text: str) -> None:
    if not text and not slot.value:
        return
    *parents, last = slot.path
    holder: Any = figures
    for key in parents:
        if isinstance(key, int):
            holder.extend({} for _absent in range(key + 1 - len(holder)))
        holder = holder[key] if isinstance(key, int) else holder.setdefault(key, _empty(key))
    if not text and parents[-1:] == ["every"]:  # a measure that is no longer wanted
        del holder[last]
    elif not text:
        raise ValueError(_("This field is required."))
    elif slot.nth is None:
        holder[last] = _read(slot.form, text)
    else:
        start, end = list(NUMBER.finditer(holder[last]))[slot.nth].span()
        holder[last] = holder[last][:start] + _read(slot.form, text) + holder[last][end:]


def _empty(key: str) -> Any:
    return [] if key == "limits" else {}


def _read(form: str, text: str) -> Any:
    if form == "dates":
        days = [DAY.fullmatch(day) for day in re.split(r"[,;\s]+", text)]
        if not all(days):
            raise ValueError(_("Expected days as DD.MM, with commas between."))
        return [f"{int(day[2]):02}-{int(day[1]):02}" for day in days if day]
    if form == "rows":
        lines = (re.split(r"[;\t]", line) for line in text.splitlines() if line.strip())
        return [[_cell(cell.strip()) for cell in line] for line in lines]
    return decimal_text(parse_number(text))


def _cell(text: str) -> str:
    return text if text[:1].isalpha() else decimal_text(parse_number(text))
