"""What one rulebook changes in another, in words."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from inspections.rules.catalogue import catalogue, limit_text, role_text
from inspections.rules.language import gettext as _
from inspections.rules.rulebook import Rulebook


class Rule(NamedTuple):
    label: str
    text: str
    citation: str = ""


class Difference(NamedTuple):
    before: Rule | None
    after: Rule | None

    @property
    def label(self) -> str:
        return next(rule.label for rule in (self.after, self.before) if rule)

    @property
    def is_only_the_source(self) -> bool:
        return bool(self.before and self.after and self.before.text == self.after.text)


def differences(old: Rulebook, new: Rulebook) -> list[Difference]:
    """Changed and dropped rules first, then added ones, and last those with only a new source."""
    before, after = _rules(old), _rules(new)
    found = (Difference(before.get(key), after.get(key)) for key in after | before)
    changed = [each for each in found if each.before != each.after]
    return sorted(changed, key=lambda each: (each.is_only_the_source, each.before is None))


def _rules(rulebook: Rulebook) -> dict[tuple[str, ...], Rule]:
    parts = defaultdict(list)
    for key, rule in _rows(rulebook):
        parts[key].append(rule)
    return {
        key: Rule(
            own[0].label,
            " ".join(dict.fromkeys(rule.text for rule in own)),
            "; ".join(dict.fromkeys(rule.citation for rule in own)),
        )
        for key, own in parts.items()
    }


def _rows(rulebook: Rulebook) -> Iterator[tuple[tuple[str, ...], Rule]]:
    book = catalogue(rulebook)
    for procedure in book["procedures"]:
        key, label = procedure["key"], procedure["label"]
        for row in procedure["limits"]:
            rule = Rule(f"{label}: {row['label']}", limit_text(row), row["citation"])
            yield ("check", key, row["check"]), rule
        if signers := " → ".join(procedure["signers"]):
            yield ("signers", key), Rule(f"{label}. {_('Signed by')}", signers)
        for row in procedure["followed_by"]:
            text = f"{row['label']} ({row['when']})" if row["when"] else row["label"]
            yield (
                ("owed", key, row["key"]),
                Rule(f"{label}. {_('Then owed')}", text, row["citation"]),
            )
    for key, action in rulebook.actions.items():
        if signers := " → ".join(role_text(rulebook, role) for role in action.signers):
            yield ("signers", key), Rule(f"{action.label}. {_('Signed by')}", signers)
    for row in book["periods"]:
        when = _("blocks") if row["blocks"] else _("is reported")
        text = f"{row['every']}. {_('When overdue')}: {when}. {row['note']}".strip()
        yield ("period", row["key"]), Rule(f"{_('Period')}: {row['label']}", text, row["citation"])
    for row in book["warnings"]:
        yield ("event", row["label"]), Rule(row["label"], row["text"], row["citation"])
