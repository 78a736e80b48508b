"""What every kind of file has in common: its columns, and how its records are counted."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import partial
from time import monotonic
from typing import Any, ClassVar
from uuid import UUID, uuid5

from django.db import transaction
from django.db.models import Max
from django.utils import translation
from django.utils.translation import gettext as _

from inspections.database.scratch import scratch
from inspections.database.sealing import sealed
from inspections.errors import Refused
from inspections.hashing import canonical
from inspections.imports.models import Import
from inspections.imports.slices import Slices
from inspections.imports.tally import Summary
from inspections.journal.models import Entry
from inspections.register.access import Access
from inspections.register.models import Change
from inspections.rules.errors import InputError, Problem
from inspections.rules.language import LANGUAGES
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Field, Right, Text
from inspections.tables.columns import Headings, Recognisers
from inspections.tables.errors import TableError
from inspections.tables.records import Record
from inspections.tables.targets import Column, Nature, Target
from inspections.tables.vocabulary import HEADINGS
from inspections.web.inputs import Options

ROWS = UUID("5b0f6f0e-6c1e-4f57-9d5e-0c7a3e1b8a42")  # the namespace of `id_for`
Saving = Callable[[], Iterable[Record]]  # writes a group, and gives its bad records


def in_all_languages(label: object) -> Text:
    words = {}
    for language in LANGUAGES:
        with translation.override(language):
            words[language] = str(label)[:1].upper() + str(label)[1:]
    return Text(**words)


def column(
    key: str,
    label: object,
    type: str = "text",
    *,
    aliases: str | Iterable[str] | None = None,
    nature: Nature = "",
    in_titles: bool = False,
    **spec: Any,
) -> tuple[str, Target]:
    """`aliases` are other headings, perhaps parted by commas. By default, the vocabulary's."""
    described = Field(label=in_all_languages(label), type=type, **spec)  # type: ignore[arg-type]
    names = aliases.split(",") if isinstance(aliases, str) else aliases
    names = tuple(HEADINGS.get(key, ()) if names is None else names)
    return key, Target("record", key, described, "", names, nature=nature, in_titles=in_titles)


def grouped(records: Iterable[Record], key: Callable[[Record], object]) -> list[list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[key(record)].append(record)
    return list(groups.values())


def id_for(*content: object) -> UUID:
    """An entry's id, the same for the same row in any file, so that nothing is entered twice."""
    return uuid5(ROWS, canonical([str(part) for part in content]))


class Importer(ABC):
    name: ClassVar[str]
    label: ClassVar[Any]
    usual_variant: ClassVar[str] = ""  # where none is named
    right: ClassVar[Right] = Right.REGISTER
    # Each row goes through its form's own function.
    most_rows: ClassVar[int] = 5_000
    # By a field of that function: the column to which its problems belong.
    blamed: ClassVar[dict[str, str]] = {}
    # True if it is taken back by the register's log of changes, and not by annulling its entries.
    changes_the_register: ClassVar[bool] = False
    # True if it writes nothing until it has seen every row, so that it needs no check beforehand.
    checks_as_it_applies: ClassVar[bool] = False
    # True if a whole group makes one entry. Then `enter` writes nothing, and `prepare` calls it.
    saves_by_group: ClassVar[bool] = False

    def __init__(self, job: Import, access: Access) -> None:
        self.job, self.access, self.rulebook = job, access, access.rulebook
        self.summary = Summary()
        self.headings = Headings(self.rulebook, self.targets(), None, self.recognisers())
        self._first_rows: dict[object, tuple[str, object]] = {}
        self.relied_on: set[int] = set()  # earlier entries that hold what its rows would have added
        self.began = access.now, monotonic()

    @property
    def by(self) -> dict[str, Any]:
        return {"by": self.access.person, "now": self.access.now}

    @property
    def authored(self) -> dict[str, Any]:
        return {"author": self.access.person, "now": self.access.now}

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

    def recognisers(self) -> Recognisers:
        """They are asked only while a file is read, so they must look nothing up beforehand."""
        return {}

    def exported(self, rows: Any) -> Iterator[dict[str, object]]:
        """By key, in a form that imports again. Only the register's kinds are exported so."""
        raise NotImplementedError

    def template_keys(self) -> list[str]:
        return list(self.headings.by_key)

    def groups(self, records: list[Record]) -> list[list[Record]]:
        """The rows that depend on one another, and so share a transaction."""
        return [[record] for record in records]

    def prepare(self, group: list[Record]) -> Saving:
        """Do what needs no lock. Gives the rest."""
        return partial(self.enter_all, group)

    def within_a_transaction(self, *, apply: bool) -> AbstractContextManager[object]:
        return nullcontext()

    def carry_out(
        self, records: Iterable[Record], *, apply: bool, progress: Callable[[float], None]
    ) -> Iterator[Record]:
        """Gives the bad records. A check finds them all, and applying stops at the first ones."""
        read = list(records)
        yield from (record for record in read if record.problems)
        groups = self.groups([record for record in read if not record.problems])
        yield from (self._apply if apply else self._check)(groups, progress)

    def _check(self, groups: list[list[Record]], progress: Callable[[float], None]) -> list[Record]:
        bad = list[Record]()
        with scratch(), self.within_a_transaction(apply=False):
            for done, group in enumerate(groups):
                bad += self.prepare(group)()
                progress(done / len(groups))
        return bad

    def _apply(self, groups: list[list[Record]], progress: Callable[[float], None]) -> list[Record]:
        savings, bad = enumerate(map(self.prepare, groups), 1), list[Record]()
        for count, steps in enumerate(Slices(savings, one_by_one=self.saves_by_group)):
            if count:
                self.move_on_in_time()
            with sealed(self.job.unit_id):
                with self.noting_effects(), self.within_a_transaction(apply=True):
                    for done, save in steps:
                        bad += save()
                        progress(done / len(groups))
                if bad:
                    transaction.set_rollback(True)
                    break
                if done == len(groups):
                    self.mark_applied()
        return bad

    def move_on_in_time(self) -> None:
        """Crews write between the slices, so a later slice must not be dated before their work."""
        now, clock = self.began
        self.access = replace(self.access, now=now + timedelta(seconds=monotonic() - clock))

    @contextmanager
    def noting_effects(self) -> Iterator[None]:
        """Within a transaction: adds what is written to what a taking back would undo."""
        person, now = self.access.person, self.access.now
        last_entry = Entry.objects.aggregate(id=Max("id"))["id"] or 0
        last_change = Change.objects.aggregate(id=Max("id"))["id"] or 0
        yield
        entries = Entry.objects.filter(id__gt=last_entry, author=person, recorded_at=now)
        changes = Change.objects.filter(id__gt=last_change, by=person, at=now)
        self.add_effects(
            entries=entries.order_by("id").values_list("id", flat=True),
            changes=changes.order_by("id").values_list("id", flat=True),
            relied_on=self.relied_on,
        )
        self.relied_on = set()

    def add_effects(self, **new: Iterable[int]) -> None:
        row = Import.objects.filter(id=self.job.id)
        effects = row.values_list("effects", flat=True).get()
        row.update(effects=effects | {name: [*effects.get(name, []), *new[name]] for name in new})

    @property
    def is_as_confirmed(self) -> bool:
        """False if the records have moved since the check, and brought a surprise of their own."""
        return self.summary.surprises.keys() <= set(self.job.summary.get("surprises", []))

    def enter_all(self, records: Iterable[Record]) -> Iterator[Record]:
        for record in records:
            if not record.problems:
                try:
                    with nullcontext() if self.saves_by_group else transaction.atomic():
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
        """In the transaction of its last rows. After a restart, only the check counted all."""
        summary = self.job.summary if any(self.job.effects.values()) else self.summary.stored()
        Import.objects.filter(id=self.job.id).update(state=Import.State.APPLIED, summary=summary)

    def require_once(self, key: object, values: object, record: Record, field: str) -> bool:
        """Refuse a row that contradicts an earlier one. True if it only repeats one."""
        row, first = self._first_rows.setdefault(key, (record.place, values))
        if first != values:
            raise InputError.at(
                field, _("Row %(row)s gives another value for the same record.") % {"row": row}
            )
        return row != record.place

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


# By name. Each app adds its own in its `ready`.
IMPORTERS: dict[str, type[Importer]] = {}
