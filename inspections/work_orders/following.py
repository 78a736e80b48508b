"""After each write: find the orders that it may have closed, opened again or changed."""

from functools import lru_cache
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from inspections.database.queries import prepared
from inspections.deadlines.models import Completion
from inspections.journal.kinds import ENTRY_KINDS
from inspections.journal.models import Entry
from inspections.journal.models.entries import (
    ANNULMENT,
    INSPECTION,
    MESSAGE,
    REMOVAL,
    TRANSFER,
    VOID,
)
from inspections.journal.transaction import JournalListener, JournalTransaction
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict
from inspections.work_orders.closing import earliest_work, settle, subjects_of
from inspections.work_orders.models import OPEN, OrderItem, WorkOrder

MOVES = ("fitting", REMOVAL, "scrapping", ANNULMENT)


class OrderCloser(JournalListener):
    def write_finished(self, tx: JournalTransaction) -> None:
        entries = [*tx.decided, *(e for e in tx.written if not _only_awaits_signatures(e))]
        entries = [entry for entry in entries if ENTRY_KINDS[entry.kind].may_close_orders]
        if not (entries and tx.assets):
            return
        assets, procedures = list(tx.assets), tx.rulebook.procedures.keys()
        if all(entry.kind == INSPECTION and not _may_take_back(entry) for entry in entries):
            # So that each night's ТО-1 does not look at the train's whole month.
            met = _met_by(frozenset(entry.procedure for entry in entries), tx.rulebook)
            ids = set(_worked_on(assets=assets, procedures=met))
        else:
            ids = {
                *_answered(assets=assets),
                *_worked_on(assets=assets, procedures=list(procedures)),
            }
        if any(map(_may_take_back, entries)):
            ids |= _no_longer_proven(assets)
        if moves := [entry for entry in entries if entry.kind in MOVES]:
            ids |= _follow_parts(tx, moves)
        if transferred := [id_ for e in entries if e.kind == TRANSFER for id_ in e.asset_ids]:
            _hand_over(tx, transferred)
        if ids:
            settle(WorkOrder.objects.filter(id__in=ids), tx.metro, moves[0] if moves else None)


@lru_cache(maxsize=200)
def _met_by(done: frozenset[str], rulebook: Rulebook) -> list[str]:
    return [key for key in rulebook.procedures if done & rulebook.counting_as(key)]


def _only_awaits_signatures(entry: Entry) -> bool:
    return entry.kind == INSPECTION and bool(entry.signers) and not _may_take_back(entry)


def _may_take_back(entry: Entry) -> bool:
    return (
        bool(entry.corrects_id)
        or entry.kind in (MESSAGE, VOID)
        or entry.verdict not in ("", Verdict.FIT)
    )


@prepared
def _answered(assets: list[int]) -> QuerySet[WorkOrder, Any]:
    """The open orders whose defect has been closed, and all that await an answer."""
    rows = WorkOrder.objects.filter(OPEN, asset__among=assets)
    may_be = Q(defect__closed_by__isnull=False) | Q(answers__isnull=False)
    return rows.filter(may_be).values_list("id", flat=True)


@prepared
def _worked_on(assets: list[int], procedures: list[str]) -> QuerySet[OrderItem, Any]:
    """The open orders with an item that has had any work since it was ordered."""
    since = Completion.objects.filter(asset=OuterRef("asset"), done_at__gte=OuterRef("counts_from"))
    rows = OrderItem.objects.filter(order__closed_by=None, order__cancelled_at=None)
    rows = rows.filter(
        Exists(since), order__asset__among=assets, order__procedure__among=procedures
    )
    return rows.order_by().values_list("order", flat=True).distinct()


def _no_longer_proven(assets: list[int]) -> set[int]:
    still = Completion.objects.filter(
        asset=OuterRef("asset"), entry=OuterRef("done_by"), done_at=OuterRef("done_at")
    )
    items = OrderItem.objects.filter(~Exists(still), asset__in=assets, done_by__isnull=False)
    closed = WorkOrder.objects.filter(asset__in=assets, procedure="", closed_by__isnull=False)
    others = closed.filter(Q(defect__closed_by=None) | ~Q(defect__closed_by=F("closed_by")))
    return {*items.values_list("order", flat=True), *others.values_list("id", flat=True)}


def _follow_parts(tx: JournalTransaction, moves: list[Entry]) -> set[int]:
    """The open orders on what has changed, and the closed ones that a returning part reopens."""
    orders = WorkOrder.objects.filter(asset__in=list(tx.assets), cancelled_at=None)
    orders = orders.exclude(procedure="")
    still_open = list(orders.filter(closed_by=None).prefetch_related("items"))
    for order in still_open:
        if order.is_for_all_parts and order.procedure in tx.rulebook.procedures:
            _take_in_new_parts(tx, order)
    named = (tx.assets[id_] for move in moves for id_ in move.asset_ids if id_ in tx.assets)
    undone = OrderItem.objects.filter(
        asset__in=[p for a in named for p in a.with_parts()], done_by=None
    )
    never_left = any(move.kind == ANNULMENT for move in moves)
    reopened = (
        order
        for order in orders.filter(closed_by__isnull=False, id__in=undone.values("order"))
        if never_left or order.end_if_begun(order.when, tx.metro) > tx.now
    )
    return {order.id for order in (*still_open, *reopened)}


def _take_in_new_parts(tx: JournalTransaction, order: WorkOrder) -> None:
    """One that has had periodic work lately need not have it again."""
    order.asset, had = tx.assets[order.asset_id], {item.asset_id for item in order.items.all()}
    periods = tx.rulebook.periods.values()
    is_periodic = any(each.every and each.procedures[0] == order.procedure for each in periods)
    since = order.created_at
    if is_periodic and not order.campaign_id:
        since = min(since, earliest_work(order, tx.metro))
    OrderItem.objects.bulk_create(
        OrderItem(order=order, asset=part, counts_from=since)
        for part in subjects_of(order.asset, order.procedure, tx.rulebook)
        if part.id not in had
    )


def _hand_over(tx: JournalTransaction, assets: list[int]) -> None:
    """Their new unit has its own crews, places and plan."""
    WorkOrder.objects.filter(OPEN, asset__in=assets).update(
        crew=None, person=None, place="", agreed_day=None, agreed_shift="", changed_at=tx.now
    )
