"""What a file would do, or has done: counts, examples, notes and surprises."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from inspections.tables.records import Record

ADDED, CHANGED, SKIPPED = "added", "changed", "skipped"
SHOWN, CHANGES_SHOWN, MOST_NOTES = 20, 200, 100


@dataclass
class Summary:
    counts: Counter[str] = field(default_factory=Counter)
    examples: dict[str, list[str]] = field(default_factory=dict)  # the first few of each count
    notes: list[str] = field(default_factory=list)
    # Nothing is applied until these are confirmed, by any route.
    surprises: dict[str, None] = field(default_factory=dict)
    # Unlikely figures. A page asks about them; a program is only told, as by the forms' API.
    unlikely: list[str] = field(default_factory=list)

    def count(self, outcome: str, record: Record, what: Callable[[], object]) -> None:
        self.counts[outcome] += 1
        if self.counts[outcome] <= (CHANGES_SHOWN if outcome == CHANGED else SHOWN):
            self.examples.setdefault(outcome, []).append(of_row(record, what()))

    def note(self, text: str) -> None:
        if text not in self.notes and len(self.notes) <= MOST_NOTES:
            is_last = len(self.notes) == MOST_NOTES
            self.notes.append(_("There are more notes, which are not shown.") if is_last else text)

    def surprise(self, text: str) -> None:
        self.surprises[text] = None

    def doubt(self, text: str) -> None:
        self.counts["unlikely"] += 1
        if len(self.unlikely) < CHANGES_SHOWN:
            self.unlikely.append(text)

    def stored(self) -> dict[str, Any]:
        return vars(self) | {"surprises": list(self.surprises), "bad": 0, "problems": []}


def of_row(record: Record, text: object) -> str:
    return _("Row %(row)s: %(problem)s") % {"row": record.place, "problem": text}


def old_and_new(label: object, old: object, new: object) -> str:
    def shown(value: object) -> str:
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        return "—" if value in (None, "") else str(value)

    return f"{label}: {shown(old)} → {shown(new)}"
