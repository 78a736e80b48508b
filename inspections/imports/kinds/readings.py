"""Readings of any procedure. No crew has signed them, so they can block but never release."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from datetime import timedelta
from functools import partial
from itertools import islice

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.deadlines.beginnings import records_began
from inspections.defects.findings import open_defects_for
from inspections.defects.incomplete import hold_as_incomplete
from inspections.defects.models import Defect
from inspections.defects.unjudged import note_unjudged
from inspections.imports.importers import ADDED, SKIPPED, Importer, column, in_all_languages
from inspections.imports.judging import Judging
from inspections.imports.kinds.assets import NUMBER
from inspections.imports.latest import still_current
from inspections.imports.spool import Spool
from inspections.imports.summary import CURRENT, HISTORY, MODES, ImportEntry, OwnJournal
from inspections.journal.drafts import draft_action
from inspections.journal.kinds import Submission
from inspections.journal.models import Entry, Journal
from inspections.journal.models.entries import IMPORT
from inspections.journal.signatures import take_effect
from inspections.journal.transaction import JournalTransaction, writing
from inspections.procedures.inspection import InspectionEntry
from inspections.readiness.follow_ups import owe_follow_ups
from inspections.rules.errors import InputError
from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict
from inspections.tables.columns import Column, Target, reading_targets, require_readings
from inspections.tables.errors import TableError
from inspections.tables.records import Record
from inspections.web.inputs import Options, labelled


class Readings(Importer):
    name, label, most_rows = "readings", _("Readings"), 500_000
    blamed = {"performed_at": "date"}

    @classmethod
    def variants(cls, rulebook: Rulebook) -> Options:
        return labelled(rulebook.procedures)

    @property
    def procedure(self) -> Procedure:
        return self.rulebook.procedures[self.job.variant]

    def targets(self) -> Iterator[tuple[str, Target]]:
        kinds = (self.rulebook.kinds[kind] for kind in self.procedure.spec.kinds)
        own = ",".join(name for kind in kinds for name in kind.label.spellings)
        yield column("asset", _("Asset"), required=True, aliases=f"{NUMBER},{own}")
        yield column(
            "date",
            _("Date"),
            "date",
            required=True,
            aliases=",".join(in_all_languages(_("Done at")).spellings),
        )
        if self.procedure.spec.located:
            yield column("place", _("Place"))
        yield from reading_targets(self.procedure)
        yield column("remark", _("Note"))

    def template_keys(self) -> list[str]:
        return [
            k for k, target in self.headings.by_key.items() if not target.needs_side and k != "side"
        ]

    def check_columns(self, columns: Sequence[Column]) -> None:
        super().check_columns(columns)
        require_readings(list(columns), [column.heading for column in columns])
        if self.job.options.get("mode") not in MODES:
            raise TableError(gettext("Say whether these are past history or current measurements."))

    def carry_out(self, records: Iterable[Record], *, apply: bool) -> Iterator[Record]:
        """No lock or transaction is held until every record is judged and chained."""
        self.judging = Judging(self)
        with closing(
            Spool(Journal(unit=self.job.unit, book=f"{IMPORT}-{self.job.id}"))
        ) as self.spool:
            self.is_kept = apply
            for record in records:
                if not record.problems:
                    try:
                        outcome, asset = self.enter(record)
                        self.summary.count(outcome, record, partial(str, asset))
                    except InputError as error:
                        self.blame(record, error)
                if record.problems:
                    self.is_kept = False
                    yield record
            if self.is_kept:
                self._store()
            elif self.summary.counts[ADDED] and self.job.options["mode"] == HISTORY:
                self.summary.counts["latest_failing"] = len(self.judging.latest.failures())

    def enter(self, record: Record) -> tuple[str, object]:
        entry, results = self.judging.entry_of(record)
        if results is None:
            return SKIPPED, entry.asset
        if self.is_kept:
            self.spool.add(entry)
        else:
            entry.number = record.rows[0]
        self.judging.note(entry, results)
        if entry.verdict != Verdict.FIT:
            self.summary.count(
                entry.verdict, record, partial(self.judging.describe, entry, results)
            )
        return ADDED, entry.asset

    def _store(self) -> None:
        judging, job, journal = self.judging, self.job, self.spool.journal
        assets = [asset for asset in judging.assets.rows if asset.id in judging.passports]
        with writing(by=job.author, now=self.access.now, assets=assets, units=[job.unit]) as tx:
            if journal.last_number:
                judging.require_unchanged(tx)
                given = Submission(ImportEntry, job.uuid, job.unit, self._details())
                summary = draft_action(tx, given)
                tx.write([summary])
                self.spool.store(summary)
                self._hold_against(tx)
                if not summary.signers:
                    take_effect(tx, summary)
                job.entry = summary
            self.mark_applied()

    def _details(self) -> ImportEntry.Details:
        journal, counts = self.spool.journal, self.summary.counts
        return ImportEntry.Details(
            procedure=self.procedure.key,
            mode=self.job.options["mode"],
            imported_from=self.job.file_name,
            file_sha256=self.job.sha256,
            journal=OwnJournal(id=journal.uuid, entries=journal.last_number, head=journal.head),
            verdicts={verdict.value: counts[verdict] for verdict in Verdict if counts[verdict]},
            latest_passing=self.judging.latest.passing(),
            relies_on=sorted(self.judging.relied_on),
            assets=sorted(self.judging.passports),
            locks=[],
        )

    def _hold_against(self, tx: JournalTransaction) -> None:
        """What was found since an asset's own records began counts as if a crew had entered it."""
        latest, is_current = self.judging.latest, self.job.options["mode"] == CURRENT
        failures, last_blocking, opened = latest.failures(), set(latest.blocking()), {}
        began = records_began(list(self.judging.passports))
        own = Entry.objects.filter(journal=self.spool.journal).order_by("number")
        note_unjudged(own.filter(number__in=set(latest.unjudged.values())).iterator(500))
        recent = (
            own if is_current else own.filter(performed_at__gte=min(began.values(), default=tx.now))
        )

        def is_recent(entry: Entry) -> bool:
            return is_current or entry.counts_at >= began.get(entry.asset_ids[0], tx.now)

        failing = recent.exclude(verdict=Verdict.FIT).values_list("number", flat=True)
        numbers = iter(sorted({*failing, *failures}))
        while chunk := list(islice(numbers, 500)):
            for entry in own.filter(number__in=chunk):
                results = entry.judged
                if not is_recent(entry):
                    checks = failures.get(entry.number)
                    # Of a date alone, the order within that day is unknown.
                    later_than = entry.counts_at + timedelta(days=1)
                    results = still_current(entry, checks, later_than) if checks else []
                open_defects_for(tx, entry, results)
                if is_recent(entry) and not entry.complete and entry.number in last_blocking:
                    hold_as_incomplete(tx, entry)
                if any(
                    result.outcome for result in results
                ):  # of the earlier ones, only one is mailed
                    opened[entry.asset_id, entry.number * (entry.number in failures)] = entry
        for entry in filter(is_recent, recent.filter(details__has_key="follow_ups").iterator(500)):
            owe_follow_ups(tx, entry, InspectionEntry(entry).details.follow_ups)
        tx.announce_failures(list(opened.values()))
        self.summary.counts["defects"] = (
            Defect.objects.filter(findings__entry__journal=self.spool.journal).distinct().count()
        )
