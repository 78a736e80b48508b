"""An order is closed by the signed record of its work, and opens again if that is withdrawn."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import datetime, timedelta
from functools import lru_cache

from django.db.models import Q, QuerySet

from inspections.deadlines.models import Completion
from inspections.journal.kinds import kind_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import ANNULMENT, REPAIR
from inspections.register.models import Asset, Metro
from inspections.rules.rulebook import Rulebook
from inspections.rules.spans import millimetres, uncovered
from inspections.work_orders.models import OrderItem, WorkOrder
from inspections.work_orders.pace import Pace, usual_pace

LONGEST_EARLY = 366  # days


def subjects_of(asset: Asset, procedure: str, rulebook: Rulebook) -> list[Asset]:
    """The asset and those of its parts, at any depth, on which this work is recorded."""
    kinds = rulebook.procedures[procedure].spec.kinds
    return [a for a in asset.with_parts() if a.kind in kinds and a.status != Asset.Status.SCRAPPED]


def settle(orders: QuerySet[WorkOrder], metro: Metro, move: Entry | None = None) -> None:
    """Bring these orders into line with the records. The caller holds their units' locks.

    `move` is the entry, if any, that has just taken parts away.
    """
    rows = orders.filter(cancelled_at=None).select_related("asset__head", "defect__closed_by")
    in_turn = sorted(rows.prefetch_related("items__asset"), key=lambda o: (o.when.rank, o.id))
    work = _Work([order for order in in_turn if order.procedure], metro)
    for order in in_turn:
        closed_by, done_at = work.closing(order, move) if order.procedure else _closing(order)
        if (closed_by, done_at) != (order.closed_by_id, order.done_at):
            WorkOrder.objects.filter(id=order.id).update(closed_by=closed_by, done_at=done_at)


def _closing(order: WorkOrder) -> tuple[int | None, datetime | None]:
    if order.answers:
        closer = kind_of(order.answers).answered_by()
        is_work = closer and closer.kind != ANNULMENT
    else:
        closer = order.defect.closed_by if order.defect else None
        is_work = closer and closer.kind == REPAIR
    return (closer.id, closer.counts_at if is_work else None) if closer else (None, None)


@lru_cache(maxsize=200)
def standing_in_for(procedure: str, rulebook: Rulebook) -> frozenset[str]:
    is_known = procedure in rulebook.procedures
    return frozenset(rulebook.counting_as(procedure) if is_known else [procedure])


def earliest_work(order: WorkOrder, metro: Metro) -> datetime:
    """Half of the work's period ahead of its shift. Before that, it would be needed again."""
    pace = usual_pace(order.whole, metro.rulebook)
    return order.when.start(metro) - _half_cycle(order.procedure, pace, metro.rulebook)


@lru_cache(maxsize=200)
def _half_cycle(procedure: str, pace: Pace, rulebook: Rulebook) -> timedelta:
    own = (each for each in rulebook.periods.values() if each.procedures[0] == procedure)
    return timedelta(min([LONGEST_EARLY, *(pace.cycle(p.every) / 2 for p in own if p.every)]))


class _Work:
    """The completions that may close some orders, which are taken in the order of their shifts."""

    def __init__(self, orders: Collection[WorkOrder], metro: Metro) -> None:
        self.metro, self.done = metro, defaultdict[int, list[Completion]](list)
        self.taken: set[tuple[int, str, int | None]] = set()  # by asset, procedure and entry
        if not (items := [item for order in orders for item in order.items.all()]):
            return
        assets = {item.asset_id for item in items}
        along = {item.asset_id for item in items if item.asset.span}
        rows = Completion.objects.filter(
            Q(done_at__gte=min(item.counts_from for item in items)) | Q(asset__in=along),
            asset__in=assets,
            procedure__in={k for o in orders for k in standing_in_for(o.procedure, metro.rulebook)},
        )
        for row in rows.order_by("done_at", "id"):
            self.done[row.asset_id].append(row)
        if self.done:
            others = OrderItem.objects.filter(asset__in=assets, done_by__in=rows.values("entry"))
            others = others.filter(order__cancelled_at=None).exclude(order__in=orders)
            self.taken.update(others.values_list("asset", "order__procedure", "done_by"))

    def closing(self, order: WorkOrder, move: Entry | None) -> tuple[int | None, datetime | None]:
        found, is_awaited = [], False
        start, earliest = order.when.start(self.metro), earliest_work(order, self.metro)
        for item in order.items.all():
            row = self._completion(order, item, start, earliest)
            now = (row.entry_id, row.done_at) if row else (None, None)
            if now != (item.done_by_id, item.done_at):
                OrderItem.objects.filter(id=item.id).update(done_by=now[0], done_at=now[1])
            if row:
                found.append(row)
                self.taken.add((item.asset_id, order.procedure, row.entry_id))
            is_awaited |= not row and belongs(item.asset, order)
        if is_awaited:
            return None, None
        if not found:  # nothing is left to work on
            was_needless = order.closed_by_id and not order.done_at
            return (order.closed_by_id if was_needless else move.id if move else None), None
        last = max(found, key=lambda row: (row.done_at, row.id))
        return last.entry_id, last.done_at

    def _completion(
        self, order: WorkOrder, item: OrderItem, start: datetime, earliest: datetime
    ) -> Completion | None:
        counting = standing_in_for(order.procedure, self.metro.rulebook)
        rows = [r for r in self.done[item.asset_id] if r.procedure in counting]
        rows = [row for row in rows if row.done_at >= earliest]
        for index, row in enumerate(rows):
            is_anothers = (item.asset_id, order.procedure, row.entry_id) in self.taken
            if row.done_at < item.counts_from or (is_anothers and row.done_at < start):
                continue
            if not self._needs_all_of(item.asset, order) or self._covers(item, rows[: index + 1]):
                return row
        return None

    def _needs_all_of(self, asset: Asset, order: WorkOrder) -> bool:
        """Work that a period asks for is owed along a track's whole length."""
        periods = self.metro.rulebook.periods_for(asset.kind, asset.id).values()
        return bool(asset.span) and any(
            each.is_set and order.procedure in each.procedures for each in periods
        )

    def _covers(self, item: OrderItem, rows: Iterable[Completion]) -> bool:
        whole, gap = item.asset.span, millimetres(self.metro.rulebook.settings.longest_gap_m)
        assert whole is not None
        return not uncovered(whole, (row.span or whole for row in rows), gap)


def belongs(part: Asset, order: WorkOrder) -> bool:
    """An order does not wait for a part that has left its train, or has been scrapped."""
    is_there = (part.head_id or part.id) == order.whole.id
    return is_there and part.status != Asset.Status.SCRAPPED
