"""A unit enters its own job card, or changes it."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from uuid import UUID

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.hashing import sha256
from inspections.job_cards.cards import in_force
from inspections.job_cards.models import JobCard
from inspections.journal.details import EntryDetails, StoredJSON
from inspections.journal.kinds import EntryKind, Fact, Link, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.register.changes import require_known
from inspections.register.models import Person, Unit
from inspections.rules.errors import InputError, Problem
from inspections.rules.names import fold
from inspections.rules.schema import Right

MOST_OPERATIONS = 200


class CardLine(StoredJSON):
    key: str  # of its words, so that an operation stays the same one in the card's next version
    label: str
    trade: str
    reading: str


def card_lines(operations: Sequence[Mapping[str, str]]) -> list[CardLine]:
    return [
        CardLine(
            key=f"own_{sha256(fold(each['label']))[:10]}",
            label=each["label"],
            trade=each.get("trade", ""),
            reading=each.get("reading", ""),
        )
        for each in operations
    ]


def save_job_card(
    *,
    id: UUID,
    unit: Unit,
    procedure: str,
    operations: Sequence[Mapping[str, str]],
    author: Person,
    now: datetime,
    type: str = "",
    is_required: bool = False,
) -> Entry:
    """Each operation has a `label`, and may have a `trade` and a `reading`. None ends the card."""
    details = JobCardEntry.Details(
        work=procedure,
        type=type,
        operations=card_lines(operations),
        is_required=is_required,
        locks=[],
    )
    return submit(Submission(JobCardEntry, id, unit, details), by=author, now=now)


class JobCardEntry(EntryKind):
    """Counts at once, unless it asks for less than a required card did."""

    key, right = "job_card", Right.REGISTER
    can_be_annulled = True

    class Details(EntryDetails):
        work: str
        type: str
        operations: list[CardLine]
        is_required: bool

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        require_known("procedure", self.details.work, tx.rulebook.procedures)
        if problems := list(self._problems(tx)):
            raise InputError(*problems)
        if self._loosens(tx):
            self.entry.signers = list(dict.fromkeys([*self.entry.signers, *tx.second_signers]))

    def _problems(self, tx: JournalTransaction) -> Iterator[Problem]:
        lines, readings = (
            self.details.operations,
            tx.rulebook.procedures[self.details.work].readings,
        )
        if len(lines) > MOST_OPERATIONS:
            yield Problem("", _("A card takes up to %(n)s operations.") % {"n": MOST_OPERATIONS})
        for index, line in enumerate(lines):
            if any(other.key == line.key for other in lines[:index]):
                yield Problem(f"operations.{index}.label", _("This operation is listed twice."))
            if line.reading and line.reading not in readings:
                yield Problem(f"operations.{index}.reading", _("This work has no such reading."))

    def _loosens(self, tx: JournalTransaction) -> bool:
        details, unit = self.details, self.entry.journal.unit
        versions = JobCard.objects.filter(procedure=details.work).select_related("unit")
        kept = {(line.key, line.reading) for line in details.operations if details.is_required}
        return tx.rulebook.procedures[details.work].spec.card_required or any(
            not kept.issuperset((line["key"], line["reading"]) for line in card.operations)
            for card in in_force(versions.order_by("id"), tx.now)
            if card.is_required and card.unit.contains(unit)
            if not (card.type and details.type) or fold(card.type) == fold(details.type)
        )

    def apply(self, tx: JournalTransaction) -> None:
        JobCard.objects.create(
            entry=self.entry,
            unit=self.entry.journal.unit,
            procedure=self.details.work,
            type=self.details.type,
            operations=[line.model_dump() for line in self.details.operations],
            is_required=self.details.is_required,
            since=tx.now,
        )

    def annulment_needs_two(self, annuller: Person) -> bool:
        return self.details.is_required

    def undo(self, tx: JournalTransaction) -> None:
        JobCard.objects.filter(entry=self.entry).update(is_annulled=True)

    def topic(self) -> object:
        return self.entry.rulebook.procedures[self.details.work].label

    def describe(self) -> Iterator[Fact]:
        readings = self.entry.rulebook.procedures[self.details.work].readings
        yield from filled((_("Type"), self.details.type))
        yield _("Required"), _("yes") if self.details.is_required else _("no")
        lines = (
            " · ".join(
                filter(
                    None, (line.label, line.trade, line.reading and readings[line.reading].label)
                )
            )
            for line in self.details.operations
        )
        yield _("Operations"), "\n".join(f"{n}. {text}" for n, text in enumerate(lines, 1)) or "—"

    def links(self) -> list[Link]:
        return [(_("Job cards"), reverse("job-cards"))]
