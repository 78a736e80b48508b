"""An inspection: readings taken by one of the rulebook's procedures."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from pydantic import Field

from inspections.defects.findings import (
    open_defects_for,
    procedure_of,
    withdraw_findings,
)
from inspections.defects.incomplete import hold_as_incomplete
from inspections.defects.rejudgement import at_the_points_of, rejudge
from inspections.defects.reopening import reopen_unproven_repairs
from inspections.defects.unjudged import withdraw_unjudged
from inspections.errors import Refused
from inspections.job_cards.cards import Cards
from inspections.job_cards.done import DoneOperation, note_operations, operation_facts
from inspections.journal.corrections import correction_url, make_correction
from inspections.journal.details import Amount, EntryDetails
from inspections.journal.kinds import EntryKind, Fact, Panel, filled
from inspections.journal.locations import judge_at, locate
from inspections.journal.models.entries import INSPECTION
from inspections.journal.procedure_hooks import hooks_of
from inspections.journal.transaction import JournalTransaction
from inspections.procedures.completions import (
    credit_inspection,
    date_credit,
    recount_corrected,
    withdraw_credit,
)
from inspections.procedures.conditions import already_in_service, check_conditions, not_acceptable
from inspections.procedures.jumps import find_jumps
from inspections.procedures.listed_places import note_listed_place
from inspections.readiness.blockers import is_passing_inspection, readiness_of
from inspections.readiness.cautions import caution_for, note_cautions, note_defects
from inspections.readiness.follow_ups import (
    drop_repeated,
    drop_replaced,
    note_signed,
    owe_follow_ups,
)
from inspections.register.access import Access
from inspections.rules.errors import Problem
from inspections.rules.schema import Period, Right, Verdict
from inspections.rules.wording import value_text


class InspectionEntry(EntryKind):
    """Its book and signers are its procedure's. `record_inspections` writes them, in batches."""

    key, right = INSPECTION, Right.RECORD
    reads_deadlines = False
    can_be_annulled = opens_defects = True

    class Details(EntryDetails):
        # The procedures that its readings make owed.
        follow_ups: list[str] = Field(default_factory=list)
        # By reading: its last value, where the new one is far from that.
        jumps: dict[str, str] = Field(default_factory=dict)
        confirmed: bool = False  # that the jumps are no slips
        operations: list[DoneOperation] = Field(default_factory=list)
        labour_hours: Amount | None = None
        # Of an imported one: its file and row, and the asset's mileage then.
        imported_from: str | None = None
        row: int | None = None
        mileage_km: Amount | None = None

    details: Details

    def judge(self, tx: JournalTransaction, cards: Cards) -> list[Problem]:
        """Judge the draft in place. Return the problems that stop it from clearing anything."""
        entry, asset = self.entry, tx.asset_of(self.entry)
        spec, locator = tx.rulebook.procedures[entry.procedure].spec, tx.locator(asset)
        problems = list[Problem]()
        if locator and spec.located:
            problems += locate(entry, asset, locator, point=spec.point_by_point)
        judged = judge_at(asset, entry.span, entry.procedure, entry.readings, tx.rulebook, locator)
        entry.readings, entry.passport = judged.readings, judged.passport
        entry.results = [result.stored() for result in judged.results]
        entry.missing, entry.complete = judged.missing, judged.complete
        entry.verdict = judged.verdict
        if entry.corrects:
            make_correction(tx, entry)
        problems += [*note_listed_place(entry, asset), *check_conditions(tx, entry)]
        operations, lacking = note_operations(entry, asset, self.details.operations, cards)
        if operations or self.details.operations:
            self.details.operations = operations
        problems += lacking
        if hooks_of(entry.procedure).declares_ready:
            self._note_what_stands_open(tx)
        if judged.follow_ups:
            self.details.follow_ups = judged.follow_ups
        if jumps := find_jumps(entry, asset):
            self.details.jumps = jumps
        return problems

    def _note_what_stands_open(self, tx: JournalTransaction) -> None:
        """So that its "fit" is not clean while other work is lacking, even work that blocks."""
        asset = tx.asset_of(self.entry)
        [readiness] = readiness_of([asset], metro=tx.metro, now=tx.now, afresh=True)
        periods = (each.deadline_status for each in readiness.blockers if each.deadline_status)
        others = (each for each in periods if self.entry.procedure not in each.period.procedures)
        lacking = filter(None, (caution_for(each, tx.now) for each in others))
        note_cautions(self.details, [*lacking, *readiness.cautions])
        note_defects(self.details, readiness.restrictions)

    def record(self, tx: JournalTransaction) -> None:
        entry = self.entry
        open_defects_for(tx, entry, entry.judged)
        if not entry.complete:
            hold_as_incomplete(tx, entry)
        owe_follow_ups(tx, entry, self.details.follow_ups)
        if entry.corrects:
            reopen_unproven_repairs(tx, tx.asset_of(entry))
            if Verdict(entry.verdict).blocks:
                withdraw_credit(tx, entry)
            else:
                date_credit(tx, entry, is_rejected=False)

    def apply(self, tx: JournalTransaction) -> None:
        entry, asset = self.entry, tx.asset_of(self.entry)
        if procedure_of(entry).spec.blocks_until_signed:
            note_signed(entry)
        if entry.corrects:
            withdraw_credit(tx, entry)
            # A reading that it drops leaves an older one the latest.
            rejudge(tx, [asset], at_the_points_of([entry, *entry.earlier_versions]))
        if not entry.is_sound:
            return
        if entry.corrects:
            drop_replaced(entry)
            withdraw_findings(tx, entry.earlier_versions, entry)
            reopen_unproven_repairs(tx, asset)
        if not Verdict(entry.verdict).blocks:
            if problem := already_in_service(tx, entry):
                raise Refused("not_new", problem)
            if problem := not_acceptable(tx, entry):
                raise Refused("defect_open", problem)
        if credit_inspection(tx, entry) and (follow := hooks_of(entry.procedure).on_completion):
            follow(tx, entry)

    def reject(self, tx: JournalTransaction) -> None:
        withdraw_unjudged([self.entry])

    def reject_correction(self, tx: JournalTransaction) -> None:
        drop_repeated(self.entry)
        date_credit(tx, self.entry, is_rejected=True)
        recount_corrected(tx, [self.entry])
        withdraw_unjudged([self.entry])

    def would_meet(self, period: Period) -> bool:
        return is_passing_inspection(self.entry) and self.entry.procedure in period.procedures

    def title(self) -> str:
        return str(procedure_of(self.entry).label)

    def describe(self) -> Iterator[Fact]:
        yield from operation_facts(self.entry, self.details.operations)
        yield from filled(
            (_("Labour, hours"), self.details.labour_hours),
            (_("Imported from"), self.details.imported_from),
            (_("Row of the file"), self.details.row),
            (_("Mileage, km"), self.details.mileage_km),
        )

    def reading_notes(self) -> Iterator[Fact]:
        rulebook = self.entry.rulebook
        for key, last in self.details.jumps.items():
            reading = procedure_of(self.entry).readings[key]
            values = (last, self.entry.readings[key])
            change = " → ".join(value_text(rulebook, reading.field, value) for value in values)
            label = _("Far from the last reading, and not confirmed")
            if self.details.confirmed:
                label = _("Far from the last reading, but confirmed")
            yield label, f"{reading.label}: {change}"

    def drawing(self) -> Panel | None:
        draw = hooks_of(self.entry.procedure).drawing
        return draw(self.entry) if draw else None

    def correction_link(self, access: Access) -> str | None:
        entry = self.entry
        if entry.procedure in access.rulebook.procedures and access.may(self.right, entry.asset):
            return correction_url(entry, "record", entry.procedure)
        return None
