"""A move that is dated back counts once it is signed. Until then it must hide no block."""

from django.utils.translation import gettext as _

from inspections.assets.fitting import FittingEntry
from inspections.assets.swaps import Rearrangement, ReformingEntry, SwapEntry
from inspections.deadlines.models import Run
from inspections.defects.findings import found_by_position
from inspections.errors import Refused
from inspections.journal.kinds import kind_of
from inspections.journal.models import Entry
from inspections.journal.transaction import JournalTransaction
from inspections.readiness.blockers import readiness_of
from inspections.register.models import Asset
from inspections.rules.periods import Usage
from rollingstock.turn_plans import TurnPlan


def require_dated_moves_signed(tx: JournalTransaction, train: Asset, plan: TurnPlan) -> None:
    members = {member.id: member for member in train.with_parts()}
    kinds = [SwapEntry.key, ReformingEntry.key]
    for move in Entry.objects.filter(pending__isnull=False, kind__in=kinds):
        if members.keys().isdisjoint(move.typed_details.locks or []):
            continue
        rearrangement = kind_of(move)
        assert isinstance(rearrangement, Rearrangement)
        for step in rearrangement.steps():
            part, parent = members.get(step.entry.asset_ids[0]), step.details.parent
            if (
                isinstance(step, FittingEntry)
                and part
                and (
                    found_by_position([parent], move.performed_at).exists()
                    or _would_be_overdue(tx, train, plan, part, parent, move)
                )
            ):
                message = _(
                    "The move of %(asset)s is dated back, and awaits a supervisor’s signature. "
                    "What was run or found since then would block this release."
                )
                raise Refused("dated_move", message % {"asset": part})


def _would_be_overdue(
    tx: JournalTransaction, train: Asset, plan: TurnPlan, part: Asset, parent: int, move: Entry
) -> bool:
    since = Run.objects.filter(ended_at__gt=move.performed_at)
    missed = since.filter(asset=parent).exclude(entry__in=since.filter(asset=part).values("entry"))
    if not (runs := list(missed)):
        return False
    usage = sum((Usage(run.hours, run.km) for run in runs), plan.usage)
    [ahead] = readiness_of([train], metro=tx.metro, now=tx.now, planned=usage)
    last = max(run.back_after or run.ended_at for run in runs)
    return any(
        (status := blocker.deadline_status)
        and status.asset in part.with_parts()
        and not (status.due.done_at and status.due.done_at > last)
        for blocker in ahead.blockers
    )
