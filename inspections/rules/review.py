"""The rules that are provisional or have no figure, worst first, for the operator to settle."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from inspections.rules import wording
from inspections.rules.catalogue import limit_rows, limit_text
from inspections.rules.language import gettext as _
from inspections.rules.rulebook import PLAN, Rulebook
from inspections.rules.schema import Source, Text, Verdict
from inspections.rules.slots import Line, lines_of


class Urgency(IntEnum):
    BLOCKING, GRAVE, UNJUDGED, PROVISIONAL, UNSET, OWN = range(6)

    @property
    def heading(self) -> str:
        return (
            _("Work is blocked until these have a figure"),
            _("Provisional, and they decide whether anything may run"),
            _("Readings that are not judged until these have a limit"),
            _("Other provisional rules"),
            _("Work that has no period yet"),
            _("Already confirmed or replaced"),
        )[self]


@dataclass(frozen=True)
class OpenRule:
    key: str  # its path in the rulebook
    urgency: Urgency
    group: str
    label: str
    texts: list[str]  # as it now stands
    source: Source
    is_set: bool
    lines: list[Line]  # the figures that can be typed


def open_rules(rulebook: Rulebook, own: Container[str] = ()) -> list[OpenRule]:
    """`own` holds the keys of those that were settled before, which are listed last."""
    found = []
    for path, node in _cited(rulebook.data):
        key, sources = "/".join(path), [row["source"] for row in _rows(node) if "source" in row]
        sources = [Source(**source) for source in (node["source"], *sources)]
        provisional = next((each for each in sources if each.standing == "provisional"), None)
        is_set = _is_set(path, node)
        if key in own or provisional or not is_set:
            urgency = Urgency.OWN if key in own else _urgency(rulebook, path, is_set)
            words = (*_names(rulebook, path, node), _texts(rulebook, path, node))
            lines = lines_of(rulebook, path, node)
            found.append(OpenRule(key, urgency, *words, provisional or sources[0], is_set, lines))
    return sorted(found, key=lambda rule: (rule.urgency, not rule.lines))


def _cited(node: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    if not isinstance(node, dict) or (path[:1] == ("periods",) and path[-1].startswith(PLAN)):
        return
    if isinstance(source := node.get("source"), dict) and "doc" in source:
        yield path, node
    else:
        for key, child in node.items():
            yield from _cited(child, (*path, key))


def _rows(node: Mapping[str, Any]) -> list[dict[str, Any]]:
    return list(node.get("limits", ()))


def _is_set(path: tuple[str, ...], node: Mapping[str, Any]) -> bool:
    figures = {"periods": ("every", "by_age"), "checks": ("limits",), "tables": ("rows",)}
    figures["roughness"] = ("limit_mm",)
    return path[-2] not in figures or any(map(node.get, figures[path[-2]]))


def _urgency(rulebook: Rulebook, path: tuple[str, ...], is_set: bool) -> Urgency:
    match path:
        case ("periods", key) if rulebook.periods[key].blocks:
            return Urgency.GRAVE if is_set else Urgency.BLOCKING
        case ("periods", _key):
            return Urgency.PROVISIONAL if is_set else Urgency.UNSET
        case ("roughness", _key) if not is_set:
            return Urgency.UNJUDGED
        case ("procedures", _procedure, "tables", _key):
            return Urgency.GRAVE if is_set else Urgency.UNJUDGED
        case ("procedures", name, "checks" | "faults", key):
            procedure = rulebook.procedures[name]
            check = next(each for each in procedure.checks if each.key == key)
            if not is_set:
                is_needed = any(procedure.readings[r].field.required for r in check.readings)
                return Urgency.BLOCKING if is_needed else Urgency.UNJUDGED
            is_mild = all(limit.outcome == Verdict.DEFECT for limit in check.limits)
            return Urgency.PROVISIONAL if is_mild else Urgency.GRAVE
    return Urgency.PROVISIONAL


def _names(rulebook: Rulebook, path: tuple[str, ...], node: Mapping[str, Any]) -> tuple[str, str]:
    """Its group, and its own."""
    label = str(Text.model_validate(node["label"])) if "label" in node else ""
    match path:
        case ("periods", key):
            return _("Periods"), f"{label} ({_kinds(rulebook, rulebook.periods[key].kinds)})"
        case ("procedures", name, "checks", key) if not label:
            procedure = rulebook.procedures[name]
            return str(procedure.label), next(
                str(c.label) for c in procedure.checks if c.key == key
            )
        case ("procedures" | "kinds", name, "followed_by" | "after_change" | "after_work", key):
            owner = rulebook.procedures[name] if path[0] == "procedures" else rulebook.kinds[name]
            return str(owner.label), f"{_('Then owed')}: {rulebook.procedures[key].label}"
        case ("procedures", name, *_rest):
            return str(rulebook.procedures[name].label), label
        case ("certificates", _key):
            return _("People"), label
        case ("window", _key):
            return _("Night window"), label
        case ("rail_flaws", *_rest):
            return _("Rails"), label
        case ("roughness", _key):
            return _("Roughness"), label
        case ("warnings", "after_trailing"):
            label = _("After a trailed switch")
    return _("Warnings, and checks after work on the track"), label or _("First trains")


def _kinds(rulebook: Rulebook, kinds: list[str]) -> str:
    return ", ".join(str(rulebook.kinds[kind].label) for kind in kinds)


def _texts(rulebook: Rulebook, path: tuple[str, ...], node: Mapping[str, Any]) -> list[str]:
    match path:
        case ("periods", key):
            period = rulebook.periods[key]
            return [wording.period_text(period), *filter(None, [str(period.note or "")])]
        case ("procedures", name, "checks" | "faults" | "tables", key):
            rows = limit_rows(rulebook, rulebook.procedures[name])
            return list(dict.fromkeys(limit_text(row) for row in rows if row["check"] == key))
        case ("warnings", "ranks", key):
            return [wording.term_text(rulebook.contents.warnings.ranks[key])]
        case ("window", _key):
            return [wording.notice_text(node)]
        case ("rail_flaws", *_rest):
            return [wording.verdict_label(node["outcome"])]
        case ("roughness", _key):
            return [wording.roughness_text(rulebook, node.get("limit_mm"))]
    texts = [str(rulebook.periods[key].label) for key in node.get("calls_for", ())]
    if trains := node.get("trains") or (
        node.get("warns_first_trains") and rulebook.contents.warnings.first_trains.trains
    ):
        texts.append(_("Warning for the first trains: %(n)s") % {"n": trains})
    if months := node.get("valid_months"):
        texts.append(_("%(n)s mo") % {"n": months})
    return [*texts, *filter(None, [wording.speed_text(node.get("speed_limit_kmh"))])]
