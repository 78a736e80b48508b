"""Readings of any procedure. No crew has signed them, so they can block but never release."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from functools import cache, partial
from itertools import islice
from time import monotonic

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.deadlines.beginnings import records_began
from inspections.defects.findings import open_defects_for, variant_of
from inspections.defects.incomplete import hold_as_incomplete
from inspections.defects.models import Finding
from inspections.defects.unjudged import note_unjudged
from inspections.imports import names
from inspections.imports.importers import Importer, column, in_all_languages
from inspections.imports.judging import Judging
from inspections.imports.latest import Deciding, Latest, still_current
from inspections.imports.models import Import
from inspections.imports.parts import Part, Parts, Weights
from inspections.imports.slices import let_others_in
from inspections.imports.summary import CURRENT, HISTORY, MODES, ImportEntry, OwnJournal
from inspections.imports.tally import ADDED, CHANGED, SKIPPED
from inspections.journal.drafts import draft_action
from inspections.journal.kinds import Submission
from inspections.journal.models import Entry
from inspections.journal.signatures import take_effect
from inspections.journal.transaction import JournalTransaction, writing
from inspections.procedures.inspection import InspectionEntry
from inspections.readiness.follow_ups import owe_follow_ups
from inspections.rules.errors import InputError
from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict
from inspections.tables.columns import Recognisers, require_readings
from inspections.tables.errors import TableError
from inspections.tables.records import Record
from inspections.tables.targets import Column, Target, reading_targets, record_targets
from inspections.web.inputs import Options, labelled

BY_PLACE = ("parent", "position")  # together they stand for the asset’s number
NO_PART = -1  # for a reading that this run does not store


class Readings(Importer):
    name, label, most_rows = "readings", _("Readings"), 500_000
    blamed = {"performed_at": "date"}
    checks_as_it_applies = True

    @classmethod
    def variants(cls, rulebook: Rulebook) -> Options:
        return labelled(rulebook.procedures)

    @property
    def procedure(self) -> Procedure:
        return self.rulebook.procedures[self.job.variant]

    def targets(self) -> Iterator[tuple[str, Target]]:
        shared = dict(record_targets(self.rulebook, self.procedure))
        yield "asset", shared["asset"]
        day = shared["date"]
        aliases = (*day.aliases, *in_all_languages(_("Done at")).spellings)
        yield (
            "date",
            replace(day, field=day.field.model_copy(update={"required": True}), aliases=aliases),
        )
        yield from ((key, shared[key]) for key in BY_PLACE if key in shared)
        yield from names.station_column(self.procedure.spec.kinds)
        if self.procedure.spec.located:
            yield column("place", _("Place"))
        yield from reading_targets(self.procedure)
        yield from shared.items()
        yield column("remark", _("Note"))

    def recognisers(self) -> Recognisers:
        assets = cache(lambda: names.Assets(self, self.procedure.spec.kinds))
        return {"asset": lambda number: assets().knows(number)}

    def template_keys(self) -> list[str]:
        left_out = ("side", *BY_PLACE)
        return [
            k
            for k, target in self.headings.by_key.items()
            if not target.needs_side and k not in left_out
        ]

    def check_columns(self, columns: Sequence[Column]) -> None:
        given = {column.target.key for column in columns if column.target.part == "record"}
        if "asset" not in given and not given.issuperset(BY_PLACE):
            message = gettext("Choose a column for “%(name)s”, or give it a fixed value.")
            raise TableError(message % {"name": self.headings.label("asset")}, setting="columns")
        super().check_columns(columns)
        require_readings(list(columns), [column.heading for column in columns])
        if self.job.options.get("mode") not in MODES:
            raise TableError(gettext("Say whether these are past history or current measurements."))

    def carry_out(
        self, records: Iterable[Record], *, apply: bool, progress: Callable[[float], None]
    ) -> Iterator[Record]:
        """No lock or transaction is held until every record is judged and chained."""
        self.judging, self.is_kept = Judging(self), apply
        self.latest, self.weights = Latest(self.procedure), Weights()
        with closing(Parts(self.job)) as self.parts:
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
            if self.is_kept and self.is_as_confirmed:
                self._store_all(progress)
            elif not apply:
                self.weights.save(self.job)
                if self.summary.counts[ADDED] and self.job.options["mode"] == HISTORY:
                    failures = self.latest.by_part()[NO_PART].failures
                    self.summary.counts["latest_failing"] = len(failures)

    def enter(self, record: Record) -> tuple[str, object]:
        entry, results, was_history = self.judging.entry_of(record)
        if results is None:
            if self.judging.was_stored_before_a_restart(entry):  # it may yet be the latest
                entry.number = 0
                self.judging.note(self.latest, entry, NO_PART, entry.judged)
            return SKIPPED, entry.asset
        subject = f"{entry.asset_id} {variant_of(entry)}"
        if self.is_kept:
            self.judging.note(self.latest, entry, self.parts.add(entry, subject).index, results)
        else:
            entry.number = self.summary.counts[ADDED] + self.summary.counts[CHANGED]
            self.weights.add(entry, subject)
            self.judging.note(self.latest, entry, NO_PART, results)
        if entry.verdict != Verdict.FIT:
            self.summary.count(
                entry.verdict, record, partial(self.judging.describe, entry, results)
            )
        if was_history:
            return CHANGED, gettext("%(asset)s. Past history → current") % {"asset": entry.asset}
        return ADDED, entry.asset

    def _store_all(self, progress: Callable[[float], None]) -> None:
        parts, deciding = list(self.parts), self.latest.by_part()
        self.defects, self.announced = set[int](), set[tuple[int | None, str]]()
        if not parts:
            self.mark_applied()
        for done, part in enumerate(parts):
            started = monotonic()
            if done:
                self.move_on_in_time()
            self._store(part, deciding[part.index], is_last=part is parts[-1])
            progress(done / len(parts))
            let_others_in(monotonic() - started)

    def _store(self, part: Part, latest: Deciding, *, is_last: bool) -> None:
        job, assets = self.job, [self.judging.trees[id_] for id_ in part.assets]
        with writing(assets=assets, units=[job.unit], **self.by) as tx:
            self.judging.require_unchanged(tx, part.assets)
            given = Submission(
                ImportEntry,
                part.summary.uuid,
                job.unit,
                self._details(part, latest),
                sheet=job.uuid,
            )
            summary = draft_action(tx, given)
            tx.write([summary])
            self.add_effects(entries=[summary.id])
            part.spool.store(summary)
            self._hold_against(tx, part, latest)
            if not summary.signers:
                take_effect(tx, summary)
            if job.entry is None:
                job.entry = summary
                Import.objects.filter(id=job.id).update(entry=summary)
            if is_last:
                self.mark_applied()

    def _details(self, part: Part, latest: Deciding) -> ImportEntry.Details:
        journal = part.spool.journal
        return ImportEntry.Details(
            procedure=self.procedure.key,
            mode=self.job.options["mode"],
            imported_from=self.job.file_name,
            file_sha256=self.job.sha256,
            journal=OwnJournal(id=journal.uuid, entries=journal.last_number, head=journal.head),
            verdicts={each.value: part.verdicts[each] for each in Verdict if part.verdicts[each]},
            latest_passing=sorted(latest.passing),
            relies_on=sorted(self.judging.relied_on),
            assets=sorted(part.assets),
            locks=[],
        )

    def _hold_against(self, tx: JournalTransaction, part: Part, latest: Deciding) -> None:
        """What was found since an asset's own records began counts as if a crew had entered it."""
        failures, is_current = latest.failures, self.job.options["mode"] == CURRENT
        opened: dict[tuple[int | None, int], Entry] = {}
        began = records_began(part.assets)
        own = Entry.objects.filter(journal=part.spool.journal).order_by("number")
        note_unjudged(own.filter(number__in=latest.unjudged).iterator(500))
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
                open_defects_for(tx, entry, results, among_many=True)
                if is_recent(entry) and not entry.complete and entry.number in latest.blocking:
                    hold_as_incomplete(tx, entry)
                if any(
                    result.outcome for result in results
                ):  # of the earlier ones, only one is mailed
                    opened[entry.asset_id, entry.number * (entry.number in failures)] = entry
        for entry in filter(is_recent, recent.filter(details__has_key="follow_ups").iterator(500)):
            owe_follow_ups(tx, entry, InspectionEntry(entry).details.follow_ups)
        tx.run_deferred()
        self._announce(tx, list(opened.values()), latest)
        found = Finding.objects.filter(entry__journal=part.spool.journal)
        self.defects.update(found.values_list("defect", flat=True))
        self.summary.counts["defects"] = len(self.defects)

    def _announce(self, tx: JournalTransaction, entries: list[Entry], latest: Deciding) -> None:
        """An asset's earlier failures are not told of again with each part."""
        tx.announce_failures(
            [
                entry
                for entry in entries
                if entry.number in latest.failures
                or (entry.asset_id, entry.verdict) not in self.announced
            ]
        )
        self.announced.update((entry.asset_id, entry.verdict) for entry in entries)
