"""The entry that sums up a file of readings, or a part of it. Its sheet is the file’s id."""

from collections.abc import Iterator
from decimal import Decimal
from textwrap import wrap
from uuid import UUID

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.deadlines.beginnings import records_began
from inspections.deadlines.models import Completion, Fulfilment
from inspections.deadlines.schedule import refresh_deadlines
from inspections.deadlines.totals import opening_km
from inspections.defects.findings import reports_only_a_fault
from inspections.defects.rejudgement import rejudge
from inspections.errors import Refused
from inspections.files import file_sha256
from inspections.imports.models import Import
from inspections.journal.details import EntryDetails, StoredJSON
from inspections.journal.kinds import EntryWithFiles, Fact, Link, filled
from inspections.journal.models import Entry, Event, Journal
from inspections.journal.models.entries import IMPORT
from inspections.journal.transaction import JournalTransaction
from inspections.procedures.inspection import InspectionEntry
from inspections.readiness.models import FollowUp
from inspections.rules.schema import Right
from inspections.rules.wording import verdict_label

HISTORY, CURRENT = "history", "current"
MODES = {
    HISTORY: gettext_lazy(
        "Past history: it feeds charts, and only an asset’s latest failure opens a defect"
    ),
    CURRENT: gettext_lazy("Current measurements: every failure opens a defect"),
}


class OwnJournal(StoredJSON):
    """The journal that holds a file's readings. Its head puts them under the summary's hash."""

    id: UUID
    entries: int
    head: str


class ImportEntry(EntryWithFiles):
    key, right = IMPORT, Right.REGISTER
    can_be_annulled = True

    class Details(EntryDetails):
        procedure: str
        mode: str
        imported_from: str
        file_sha256: str
        journal: OwnJournal
        verdicts: dict[str, int]
        latest_passing: list[int]  # numbers in that journal
        relies_on: list[int]  # the earlier imports that hold failures which this one skipped

    details: Details

    def apply(self, tx: JournalTransaction) -> None:
        """An asset's latest record moves its deadlines, if it is from before its own records."""
        key, completions = self.details.procedure, []
        procedure = tx.rulebook.procedures.get(key)
        periods = [p.every for p in tx.rulebook.periods.values() if key in p.procedures]
        # These are met only by work that is signed here, by each attempt, place or day.
        if (
            not procedure
            or procedure.spec.runs_cover
            or procedure.spec.places_cover
            or procedure.spec.starts_service
            or any(every and every.operating_days for every in periods)
        ):
            return
        by_km = any(every and every.km for every in periods)
        by_hours = any(every and every.hours for every in periods)
        began = records_began(self.entry.asset_ids)
        own = Entry.objects.measurements().filter(journal__uuid=self.details.journal.id)
        for entry in own.filter(number__in=self.details.latest_passing).iterator(500):
            asset, km = tx.asset_of(entry), Decimal(0)
            tx.access.require(Right.SUPERVISE, asset)
            if entry.counts_at >= began.get(asset.id, tx.now):
                continue
            if by_km or by_hours:
                at_km = InspectionEntry(entry).details.mileage_km
                if by_hours or at_km is None or (km := opening_km(asset) - at_km) < 0:
                    continue
            if not reports_only_a_fault(entry):
                done = {"procedure": entry.procedure, "done_at": entry.counts_at, "km_since": km}
                completions.append(
                    Completion(entry=entry, asset=asset, **done, **Completion.at(entry.span))
                )
        Completion.objects.bulk_create(completions, 500)
        refresh_deadlines({row.asset for row in completions}, metro=tx.metro, now=tx.now)

    def reject(self, tx: JournalTransaction) -> None:
        tx.defer(_uncover_older_failures, self.entry.id)

    def undo(self, tx: JournalTransaction) -> None:
        newer = Entry.objects.with_state().filter(kind=IMPORT, id__gt=self.entry.id)
        for other in map(ImportEntry, newer.exclude(sheet=self.entry.sheet)):
            if self.entry.id in other.details.relies_on and not other.entry.is_corrected:
                message = _("%(name)s has some of the same failures. Annul that import first.")
                raise Refused("relied_on", message % {"name": other.details.imported_from})
        for rows in (Completion.objects, Fulfilment.objects, FollowUp.objects):
            rows.filter(entry__refers_to=self.entry).delete()
        tx.defer(_uncover_older_failures, self.entry.id)

    def topic(self) -> object:
        procedure = self.entry.rulebook.procedures.get(self.details.procedure)
        return procedure and procedure.label

    def describe(self) -> Iterator[Fact]:
        details = self.details
        yield from filled((_("Imported from"), details.imported_from))
        yield _("These readings are"), str(MODES[details.mode])
        yield _("Entries"), str(details.journal.entries)
        yield from ((verdict_label(verdict), str(n)) for verdict, n in details.verdicts.items())
        yield "SHA-256", " ".join(wrap(details.file_sha256, 16))
        yield (
            _("Signing"),
            _(
                "Moves deadlines by each asset’s latest passing record, "
                "if it is from before that asset’s own records, and the running since is known."
            ),
        )

    def links(self) -> list[Link]:
        journal = Journal.objects.get(uuid=self.details.journal.id)
        return [
            (_("Its entries"), reverse("journal", query={"journal": journal.id})),
            (_("Open the import"), reverse("import", args=[self.entry.sheet])),
        ]

    def alterations(self) -> Iterator[str]:
        own = self.details.journal
        if not Event.objects.filter(journal__uuid=own.id, seq=own.entries, hash=own.head).exists():
            yield "its readings are missing or were altered"
        if file_sha256(Import(uuid=self.entry.sheet).original) != self.details.file_sha256:
            yield "its file is missing or was altered"


def _uncover_older_failures(tx: JournalTransaction, withdrawn: set[int]) -> None:
    """A failure that the readings of these parts had replaced is the latest again.

    A file is taken back part by part, and the parts that are still to go count as gone.
    """
    summaries = Entry.objects.filter(id__in=withdrawn)
    assets = sorted({id_ for summary in summaries for id_ in summary.asset_ids})
    files = Import.objects.filter(uuid__in={summary.sheet for summary in summaries})
    going = files.filter(state=Import.State.TAKING_BACK).values("uuid")
    parts = Entry.objects.filter(kind=IMPORT, sheet__in=going).values("id")
    among, readings = ~Q(refers_to__in=parts), Entry.objects.filter(refers_to__in=withdrawn)
    procedures = (s.rulebook.procedures[ImportEntry(s).details.procedure] for s in summaries)
    if all(procedure.spec.point_by_point for procedure in procedures):
        among &= Q(place__in=readings.values("place"))  # and not a whole track for each part
    rejudge(tx, [tx.assets[id_] for id_ in assets], among)


def imports_of(procedure: str) -> QuerySet[Entry]:
    return Entry.objects.filter(kind=IMPORT, details__procedure=procedure)
