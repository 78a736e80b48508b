"""Which cars a permit for running-in covers, and whether their train may take them out."""

from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.journal.models import Entry
from inspections.journal.transaction import JournalTransaction
from inspections.readiness.blockers import Blocker, Cause, Readiness, readiness_of
from inspections.register.models import Asset
from inspections.rules.judging import judge
from inspections.rules.wording import describe_result
from rollingstock.models import CAR, TRAIN

PURPOSE = "running_in"
FORMATION = "train.running_in_formation"


def cars_to_run_in(tx: JournalTransaction, asset: Asset) -> list[Asset]:
    cars = [member for member in asset.with_parts() if member.kind == CAR]
    states = readiness_of(cars, metro=tx.metro, now=tx.now)
    repaired = [state for state in states if any(_is_running_in(tx, b) for b in state.blockers)]
    if not repaired:
        return []
    if asset.kind != TRAIN:
        raise Refused(
            "running_in", _("A car is run in within a train. Ask for the train’s permit.")
        )
    for state in repaired:
        _require_signed_repair(tx, state)
    if procedure := tx.rulebook.procedures.get(FORMATION):
        working = sum(not state.blockers for state in states)
        counts = {"repaired_cars": len(repaired), "working_cars": working}
        judged = judge(tx.rulebook, FORMATION, readings=counts, passport={})
        rows = [describe_result(tx.rulebook, procedure, found) for found in judged.findings]
        if rows:
            limits = (_("%(label)s: %(value)s (limit: %(limit)s)") % row for row in rows)
            message = _("This train cannot run the cars in. A working car is one with no block.")
            raise Refused("running_in", f"{message} {'; '.join(limits)}. {rows[0]['citation']}")
    return [state.asset for state in repaired]


def _is_running_in(tx: JournalTransaction, blocker: Blocker) -> bool:
    """True if the blocker asks for running-in: as a follow-up, or after a failed running-in."""
    if blocker.follow_up:
        return tx.rulebook.procedures[blocker.follow_up.procedure].spec.permit == PURPOSE
    found_by = blocker.defect.entry.procedure if blocker.defect else ""
    procedure = tx.rulebook.procedures.get(found_by)
    return bool(procedure and procedure.spec.permit == PURPOSE)


def _require_signed_repair(tx: JournalTransaction, state: Readiness) -> None:
    owed = [b.follow_up for b in state.blockers if b.follow_up and _is_running_in(tx, b)]
    repairs = Entry.objects.with_state().filter(id__in=[each.entry_id for each in owed])
    unsigned = any(blocker.cause == Cause.UNSIGNED for blocker in state.blockers)
    if unsigned or not all(repair.stands and repair.complete for repair in repairs):
        message = _("The repair of car %(number)s must be recorded in full and signed first.")
        raise Refused("running_in", message % {"number": state.asset})
