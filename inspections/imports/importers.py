"""What every kind of file has in common: its columns, and how its records are counted."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any, ClassVar
from uuid import UUID, uuid5

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from inspections.database.sealing import sealed
from inspections.errors import Refused
from inspections.hashing import canonical
from inspections.imports.models import Import
from inspections.register.access import Access
from inspections.rules.errors import InputError, Problem
from inspections.rules.language import LANGUAGES
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Field, Right, Text
from inspections.tables.columns import Column, Headings, Target
from inspections.tables.errors import TableError
from inspections.tables.records import Record
from inspections.web.inputs import Options

ADDED, CHANGED, SKIPPED = "added", "changed", "skipped"
SHOWN = 20
ROWS = UUID("5b0f6f0e-6c1e-4f57-9d5e-0c7a3e1b8a42")  # the namespace of `id_for`


def in_all_languages(label: object) -> Text:
    words = {}
    for language in LANGUAGES:
        with translation.override(language):
            words[language] = str(label)[:1].upper() + str(label)[1:]
    return Text(**words)


def column(
    key: str, label: object, type: str = "text", *, aliases: str = "", **spec: Any
) -> tuple[str, Target]:
    """`aliases` holds other headings that people use, parted by commas."""
    described = Field(label=in_all_languages(label), type=type, **spec)  # type: ignore[arg-type]
    return key, Target("record", key, described, aliases=tuple(filter(None, aliases.split(","))))


def id_for(*content: object) -> UUID:
    """An entry's id, the same for the same row in any file, so that nothing is entered twice."""
    return uuid5(ROWS, canonical([str(part) for part in content]))


@dataclass
class Summary:
    counts: Counter[str] = field(default_factory=Counter)
    examples: dict[str, list[str]] = field(default_factory=dict)  # the first few of each count
    notes: list[str] = field(default_factory=list)

    def count(self, outcome: str, record: Record, what: Callable[[], object]) -> None:
        self.counts[outcome] += 1
        if self.counts[outcome] <= SHOWN:
            words = {"row": record.rows[0], "problem": what()}
            self.examples.setdefault(outcome, []).append(_("Row %(row)s: %(problem)s") % words)

    def note(self, text: str) -> None:
        if text not in self.notes and len(self.notes) < 5 * SHOWN:
            self.notes.append(text)


class Importer(ABC):
    name: ClassVar[str]
    label: ClassVar[Any]
    usual_variant: ClassVar[str] = ""  # where none is named
    right: ClassVar[Right] = Right.REGISTER
    # Each row goes through its form's own function, while the unit is held.
    most_rows: ClassVar[int] = 5_000
    # By a field of that function: the column to which its problems belong.
    blamed: ClassVar[dict[str, str]] = {}

    def __init__(self, job: Import, access: Access) -> None:
        self.job, self.access, self.rulebook = job, access, access.rulebook
        self.summary, self.headings = Summary(), Headings(self.rulebook, self.targets())
        self.by: dict[str, Any] = {"by": access.person, "now": access.now}
        self.authored: dict[str, Any] = {"author": access.person, "now": access.now}
        self._first_rows: dict[object, tuple[int, object]] = {}

    @classmethod
    def variants(cls, rulebook: Rulebook) -> Options:
        return [("", cls.label)]

    @abstractmethod
    def targets(self) -> Iterator[tuple[str, Target]]: ...

    @abstractmethod
    def enter(self, record: Record) -> tuple[str, object]:
        """Write one record. Gives ADDED, CHANGED or SKIPPED, and what it was."""

    def check_columns(self, columns: Sequence[Column]) -> None:
        """Raises TableError where they cannot make a record."""
        given = {column.target.path for column in columns}
        for key, target in self.headings.by_key.items():
            if target.part == "record" and target.field.required and target.path not in given:
                message = _("Choose a column for “%(name)s”, or give it a fixed value.")
                raise TableError(message % {"name": self.headings.label(key)}, setting="columns")

    def exported(self, rows: Any) -> Iterator[dict[str, object]]:
        """By key, in a form that imports again. Only the register's kinds are exported so."""
        raise NotImplementedError

    def template_keys(self) -> list[str]:
        return list(self.headings.by_key)

    def carry_out(self, records: Iterable[Record], *, apply: bool) -> Iterator[Record]:
        """Gives the bad records. With any of those, or without `apply`, nothing is kept."""
        with sealed(self.job.unit_id):
            for bad in self.enter_all(records):
                apply = False
                yield bad
            if apply:
                self.mark_applied()
            else:
                transaction.set_rollback(True)

    def enter_all(self, records: Iterable[Record]) -> Iterator[Record]:
        for record in records:
            if not record.problems:
                try:
                    with transaction.atomic():
                        outcome, what = self.enter(record)
                    self.summary.count(outcome, record, partial(str, what))
                except (InputError, Refused) as error:
                    self.blame(record, error)
            if record.problems:
                yield record

    def blame(self, record: Record, error: InputError | Refused) -> None:
        if isinstance(error, Refused):
            record.refuse(error.message, row=record.rows[0])
            return
        for problem in error.problems:
            key = self.blamed.get(problem.field, problem.field)
            target = self.headings.by_key.get(key)
            if target and target.path not in record.values:  # an empty cell, or no column
                key = self.headings.label(key)
            record.blame(InputError(Problem(key, problem.message)))

    def mark_applied(self) -> None:
        """In the transaction of its rows, so that a worker that dies leaves both or neither."""
        summary = {**vars(self.summary), "bad": 0, "problems": []}
        Import.objects.filter(id=self.job.id).update(
            state=Import.State.APPLIED, summary=summary, entry=self.job.entry
        )

    def require_once(self, key: object, values: object, record: Record, field: str) -> None:
        """Refuse a row that contradicts an earlier one, rather than let the later one win."""
        row, first = self._first_rows.setdefault(key, (record.rows[0], values))
        if first != values:
            raise InputError.at(
                field, _("Row %(row)s gives another value for the same record.") % {"row": row}
            )

    def moment(self, day: date, *, late: bool = False) -> datetime:
        """The time meant by a date: the day's start or, with `late`, its end but not past now."""
        calendar = self.access.metro.calendar
        if isinstance(day, datetime):
            return day if day.tzinfo else day.replace(tzinfo=calendar.zone)
        start = datetime.combine(day, time(), calendar.zone)
        return (
            max(start, min(calendar.end_of(day) - timedelta(seconds=1), self.access.now))
            if late
            else start
        )

    @property
    def basis(self) -> str:
        return f"{self.rulebook.actions['import'].label}: {self.job.file_name}"
