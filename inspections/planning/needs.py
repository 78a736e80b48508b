"""What a unit's assets need, from their deadlines, defects and forecasts; and what is ordered."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, time, timedelta
from functools import partial

from django.db.models import Q, QuerySet

from inspections.database.ordering import by_number
from inspections.deadlines.models import Deadline
from inspections.deadlines.schedule import DeadlineStatus, deadline_status_of
from inspections.defects.models import Defect
from inspections.planning.scheduling import Job, Need
from inspections.register.access import Access
from inspections.register.models import Asset, Metro, Unit
from inspections.rules.periods import EARLIEST, Usage, next_planned, work_out_due
from inspections.rules.schema import Interval, Period, Verdict
from inspections.work_orders.hooks import PLANNING_HOOKS
from inspections.work_orders.models import OrderItem, WorkOrder
from inspections.work_orders.pace import Pace
from inspections.work_orders.shifts import DAY, Shift

DAILY = 3  # work with a cycle of fewer days, such as ТО-1, is the nightly round's
TOGETHER = 92  # work with a cycle up to this is done on all of a train's parts at once
FURTHEST = 100 * 365


def wholes_in(unit: Unit, metro: Metro) -> QuerySet[Asset]:
    """Those in service. A spare part waits for no visit."""
    kinds = metro.rulebook.kinds.values()
    parts = {key for kind in kinds for key in (*kind.parts, *kind.components)}
    rows = Asset.objects.filter(unit=unit, parent=None, status=Asset.Status.IN_SERVICE)
    return rows.exclude(kind__in=parts).order_by("kind", *by_number())


def with_trees(wholes: Sequence[Asset]) -> list[Asset]:
    trees = Asset.objects.trees(wholes)
    return [trees[whole.id] for whole in wholes]


def _after(day: date, days: float) -> date:
    return day + timedelta(min(days, FURTHEST))


def _statuses(wholes: Sequence[Asset], metro: Metro) -> Iterator[DeadlineStatus]:
    """Of the periods that have a figure, or that an event has called for."""
    members = [member for whole in wholes for member in whole.with_parts()]
    is_set = Q(period__in=[key for key, each in metro.rulebook.periods.items() if each.is_set])
    rows = Deadline.objects.filter(is_set | Q(called_by__isnull=False), asset__in=members)
    unread = ("near_from", "overdue_from", "clear_until", "remind_at", "due_on")
    stored = {(row.asset_id, row.period): row for row in rows.defer(*unread)}
    for member in members:
        for key, period in metro.rulebook.periods_for(member.kind, member.id).items():
            if (row := stored.get((member.id, key))) or period.is_set:
                row = row or Deadline(period=key)
                row.asset = member
                yield deadline_status_of(row, metro)


def deadline_needs(
    wholes: Sequence[Asset], paces: Mapping[int, Pace], metro: Metro, today: date
) -> Iterator[Need]:
    """Today's running is counted as still to come, since it may not have been released yet."""
    found = defaultdict[tuple[int, str], list[DeadlineStatus]](list)
    for status in _statuses(wholes, metro):
        is_owed = status.due.done_at or status.due.due_on or status.period.unrecorded != "nothing"
        if (status.due.every and is_owed) or status.due.is_called:
            found[status.asset.head_id or status.asset.id, status.key].append(status)
    for (whole, _key), statuses in found.items():
        period, every, pace = statuses[0].period, statuses[0].due.every, paces[whole]
        if (cycle := pace.cycle(every) if every else math.inf) < DAILY:
            continue
        by_day = defaultdict[date, set[int]](set)
        for status in statuses:
            by_day[_last_safe_day(status, pace, today)].add(status.asset.id)
        if cycle <= TOGETHER:
            by_day = defaultdict(set, {min(by_day): set().union(*by_day.values())})
        for by, parts in by_day.items():
            yield Need(
                whole,
                period.procedures[0],
                frozenset(parts),
                by,
                met_by=frozenset(period.procedures),
                cycle=cycle,
                next_by=partial(_next_by, period, every, pace, metro) if every else None,
                blocks=period.blocks,
                most_early=_most_early(every, cycle),
            )


def _most_early(every: Interval | None, cycle: float) -> int | None:
    """In days, less one for a night's evening. Work meets a set date only if it is near it."""
    if every and (every.counted_from or every.dates):
        return int(min(cycle / 2, EARLIEST.days if every.dates else math.inf)) - 1
    return None


def _last_safe_day(status: DeadlineStatus, pace: Pace, today: date) -> date:
    """The last day on which the work can be done before the asset goes into service."""
    due, every = status.due, status.due.every
    if every is None or due.is_called or not (due.done_at or due.due_on):
        return today
    left = [math.inf]
    if every.km:
        left.append(pace.days_for_km((due.extended_km or every.last_km) - due.used.km))
    if due.hours_left is not None:
        left.append(pace.days_for_hours(due.hours_left))
    by_use = _after(today, max(min(left), 0))
    if not due.past_km and not due.past_hours:  # then tonight is in time
        by_use = max(by_use, today + DAY)
    return min(by_use, due.due_on or date.max)


def _next_by(period: Period, every: Interval, pace: Pace, metro: Metro, job: Job, by: date) -> date:
    due = work_out_due(
        period.model_copy(update={"every": every}),
        done_at=metro.calendar.at(job.done_on, time(12)),
        used=Usage(),
        calendar=metro.calendar,
        settings=metro.rulebook.settings,
        planned_on=next_planned(every, [max(job.last_day, by)]) if every.counted_from else None,
    )
    return min(due.due_on or date.max, _after(job.runs_again_on, pace.days_in_service(every)))


def defect_needs(wholes: Sequence[Asset], today: date) -> Iterator[Need]:
    """A repair joins any visit before its date. What is unfit does not wait."""
    whole_of = {member.id: whole.id for whole in wholes for member in whole.with_parts()}
    for defect in Defect.objects.filter(asset__in=list(whole_of), closed_by=None).order_by("id"):
        blocks = defect.severity == Verdict.UNFIT
        by = min(defect.repair_by, today + DAY) if blocks else defect.repair_by
        parts = frozenset([defect.asset_id])
        yield Need(whole_of[defect.asset_id], "", parts, by, blocks=blocks, defect=defect.id)


def foreseen_needs(wholes: list[Asset], until: date, access: Access) -> Iterator[Need]:
    for hooks in PLANNING_HOOKS:
        for asset, procedure, by, place, note in hooks.foreseen(wholes, until, access):
            whole, parts = asset.head_id or asset.id, frozenset([asset.id])
            yield Need(whole, procedure, parts, by, frozenset([procedure]), place=place, note=note)


def jobs_of(orders: Iterable[WorkOrder], today: date) -> list[Job]:
    """What these open orders are expected to do. A late one is taken to be done next.

    A draft whose day is past was never anyone's to do.
    """
    orders = [order for order in orders if not (order.is_draft and order.day < today)]
    parts = defaultdict[int, set[int]](set)
    for id_, asset in OrderItem.objects.filter(order__in=orders).values_list("order", "asset"):
        parts[id_].add(asset)
    jobs = []
    for order in orders:
        whole, own = order.asset.head_id or order.asset_id, frozenset(parts[order.id])
        job = Job(whole, order.procedure, own, order.when, order.days, order.defect_id)
        if job.last_day < today:
            job.shift = Shift(today + DAY, order.shift)
        jobs.append(job)
    return jobs
