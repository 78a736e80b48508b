"""Draft a month's plan. A worker does it, since it reads every deadline and forecast of a unit."""

import gc
import logging
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from typing import TypedDict
from uuid import UUID, uuid4

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.database.held_rows import comes_free
from inspections.database.jobs import DATABASE_TROUBLE, claim, put_off
from inspections.errors import Refused
from inspections.journal.transaction import writing
from inspections.planning import needs
from inspections.planning.approval import require_none_awaiting, require_planning
from inspections.planning.load import limits_of
from inspections.planning.models import Draft
from inspections.planning.scheduling import Job, Misfit, Need, schedule
from inspections.register.access import Access, access_of
from inspections.register.models import Asset, Person, Unit
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from inspections.web.months import last_day
from inspections.work_orders.models import OPEN, WorkOrder
from inspections.work_orders.orders import NewOrder, store_orders
from inspections.work_orders.pace import paces_of
from inspections.work_orders.shifts import Shift, coming_night

logger = logging.getLogger(__name__)

FURTHEST_AHEAD = timedelta(days=366)
LOOK_AHEAD = timedelta(days=10)  # into the next month, whose first days must have room too
LONGEST, ATTEMPTS = timedelta(minutes=15), 2
CHUNK = 10  # wholes, between two reports of progress


class Unplaced(TypedDict):
    """Work that the draft could not place in time."""

    asset: int
    procedure: str
    defect: int | None
    by: str
    placed_on: str | None
    why: str  # "overdue" already, "no_room", or due "before" the month and not ordered


def ask_for_draft(*, id: UUID, unit: Unit, month: date, author: Person, now: datetime) -> Draft:
    with writing(by=author, now=now, units=[unit]) as tx:
        tx.access.require(Right.SUPERVISE, unit)
        require_planning(tx.rulebook)
        same = Draft.objects.filter(unit=unit, month=month)
        if first := same.filter(uuid=id).first() or same.filter(state=Draft.State.WAITING).first():
            return first
        if Draft.objects.filter(uuid=id).exists():
            raise Refused("conflict", _("Another draft was asked for under this id."))
        if last_day(month) < coming_night(now, tx.metro).day:
            raise InputError.at("month", _("No night of this month is left to plan."))
        if month > tx.access.today + FURTHEST_AHEAD:
            raise InputError.at("month", _("A month is drafted at most a year ahead."))
        require_none_awaiting(unit, month)
        same.delete()
        return Draft.objects.create(
            uuid=id, unit=unit, month=month, author=author, requested_at=now, next_attempt_at=now
        )


def draft_next(*, now: datetime) -> None:
    waiting = Draft.objects.filter(state=Draft.State.WAITING, next_attempt_at__lte=now)
    in_turn = waiting.select_related("unit", "author").order_by("id")
    draft = next((each for each in in_turn if comes_free(each.unit)), None)
    if draft is None or not claim(draft, until=now + LONGEST, counted_in="attempts"):
        return
    row = Draft.objects.filter(id=draft.id)
    if draft.attempts >= ATTEMPTS:
        row.update(state=Draft.State.FAILED)
        return
    try:
        with _little_collecting():
            _draft(draft, access_of(draft.author, now), lambda percent: row.update(percent=percent))
    except DATABASE_TROUBLE as trouble:
        put_off(draft, trouble, now=now, counted_in="attempts")
    except Exception:  # the person is told, and can ask again
        logger.exception("Draft %s was not made", draft.uuid)
        row.update(state=Draft.State.FAILED)


@contextmanager
def _little_collecting() -> Iterator[None]:
    """Or a fifth of the time would go on looking for garbage among a whole fleet's rows."""
    usual = gc.get_threshold()
    gc.set_threshold(max(usual[0], 50_000))
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _replaced(draft: Draft) -> QuerySet[WorkOrder]:
    """The earlier draft's orders, but for those that a person has touched or that were begun."""
    rows = WorkOrder.objects.filter(OPEN, asset__unit=draft.unit, is_draft=True, is_pinned=False)
    return rows.filter(day__range=(draft.month, last_day(draft.month))).exclude(
        items__done_by__isnull=False
    )


def _draft(draft: Draft, access: Access, report: Callable[[int], object]) -> None:
    metro, today, first = access.metro, access.today, coming_night(access.now, access.metro)
    end = last_day(draft.month)
    wholes = needs.with_trees(list(needs.wholes_in(draft.unit, metro)))
    paces, found = paces_of(wholes, metro.rulebook, access.now), list[Need]()
    for start in range(0, len(wholes), CHUNK):
        chunk = wholes[start : start + CHUNK]
        found += needs.deadline_needs(chunk, paces, metro, today)
        found += needs.defect_needs(chunk, today)
        found += needs.foreseen_needs(chunk, end + LOOK_AHEAD, access)
        report(90 * (start + len(chunk)) // len(wholes))
    with writing(by=draft.author, now=access.now, units=[draft.unit]) as tx:
        tx.access.require(Right.SUPERVISE, draft.unit)
        require_none_awaiting(draft.unit, draft.month)
        _replaced(draft).delete()
        kept = WorkOrder.objects.filter(OPEN, asset__unit=draft.unit).select_related("asset")
        fixed = needs.jobs_of(kept, today)
        limits = limits_of(draft.unit, wholes)
        plan = schedule(found, fixed, limits, first.day, end + LOOK_AHEAD)
        own = [job for job in plan.jobs if draft.month <= job.shift.day <= end]
        orders, told = (
            _orders(own, fixed, wholes),
            {(n.whole, n.procedure): n for n in found if n.note},
        )
        for order, _items in orders:
            if need := told.get((order.asset_id, order.procedure)):
                order.place, order.note = need.place, need.note
        store_orders(tx, orders)
        unplaced = [_unplaced(each, first.day) for each in plan.misfits if each.by <= end]
        unplaced += (_too_soon(job) for job in plan.jobs if job.shift.day < draft.month)
        ready = {"state": Draft.State.READY, "percent": 100, "misfits": unplaced}
        Draft.objects.filter(id=draft.id).update(**ready)


def _orders(jobs: Sequence[Job], fixed: Sequence[Job], wholes: list[Asset]) -> list[NewOrder]:
    """One for each kind of work in a visit, however many parts need it."""
    assets = {member.id: member for whole in wholes for member in whole.with_parts()}
    place = {id_: index for index, id_ in enumerate(assets)}
    parts: dict[tuple[Shift, int, str, int | None], set[int]] = defaultdict(set)
    for job in jobs:
        parts[job.shift, job.whole, job.procedure, job.defect].update(job.parts)
    for job in fixed:
        parts[job.shift, job.whole, job.procedure, job.defect] -= job.parts
    return [
        (
            WorkOrder(
                uuid=uuid4(),
                asset=assets[min(own) if defect else whole],
                procedure=procedure,
                defect_id=defect,
                day=shift.day,
                shift=shift.part,
                is_drafted=True,
                is_draft=True,
            ),
            [] if defect else [assets[id_] for id_ in sorted(own, key=place.__getitem__)],
        )
        for (shift, whole, procedure, defect), own in parts.items()
        if own
    ]


def _unplaced(misfit: Misfit, first: date) -> Unplaced:
    return Unplaced(
        asset=misfit.need.whole,
        procedure=misfit.need.procedure,
        defect=misfit.need.defect,
        by=str(misfit.by),
        placed_on=str(misfit.placed.day) if misfit.placed else None,
        why="overdue" if misfit.by < first else "no_room",
    )


def _too_soon(job: Job) -> Unplaced:
    """The draft takes it as done on its last safe day."""
    return Unplaced(
        asset=job.whole,
        procedure=job.procedure,
        defect=job.defect,
        by=str(job.shift.day),
        placed_on=None,
        why="before",
    )
