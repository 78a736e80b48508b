"""Assets against days: what falls due, what is ordered, and each day's load."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Q

from inspections.planning import needs
from inspections.planning.load import Load, limits_of
from inspections.planning.scheduling import Job, Need, falling_due
from inspections.register.access import Access
from inspections.register.models import Asset, Unit
from inspections.web.months import last_day
from inspections.work_orders.labels import ORDERS
from inspections.work_orders.models import OPEN, WorkOrder
from inspections.work_orders.pace import paces_of
from inspections.work_orders.shifts import Part, Shift

LONGEST_WORK = 120  # days


class Falling(NamedTuple):
    procedure: str
    defect: int | None
    parts: frozenset[int]
    is_ordered: bool  # in time
    is_overdue: bool  # and so shown on the first day that is left


@dataclass
class Cell:
    day: date
    orders: list[WorkOrder] = field(default_factory=list)
    due: list[Falling] = field(default_factory=list)
    is_busy: bool = False  # with work that began on an earlier day


class DayLoad(NamedTuple):
    day: date
    night_visits: int
    night_capacity: int | None
    day_visits: int
    day_capacity: int | None
    in_service: int | None  # none where the unit has no fleet
    needed: int


@dataclass
class Calendar:
    rows: list[tuple[Asset, list[Cell]]]
    load: list[DayLoad]


def days_of_month(month: date) -> list[date]:
    return [month + timedelta(n) for n in range(last_day(month).day)]


def calendar_of(
    unit: Unit, wholes: Sequence[Asset], shown: Sequence[Asset], days: list[date], access: Access
) -> Calendar:
    """The load counts all the unit's orders. Only the wholes in `shown` get rows."""
    first, last = days[0], days[-1]
    within = Q(day__gte=first) | Q(day__gte=first - timedelta(LONGEST_WORK), days__gt=1) | OPEN
    orders = list(ORDERS.filter(within, asset__unit=unit, day__lte=last, cancelled_at=None))
    cells = {whole.id: {day: Cell(day) for day in days} for whole in shown}
    load = Load(limits_of(unit, wholes))
    for order in sorted(orders, key=lambda order: (order.when.rank, order.id)):
        load.add(order.whole.id, order.when, order.days)
        for n in range(order.days):
            if cell := cells.get(order.whole.id, {}).get(order.day + timedelta(n)):
                cell.is_busy |= n > 0
                cell.orders += [] if n else [order]
    if last >= access.today:
        _mark_due(
            cells, [o for o in orders if o.is_open and o.whole.id in cells], shown, days, access
        )
    rows = [(whole, list(cells[whole.id].values())) for whole in shown]
    return Calendar(rows, [_day_load(day, load) for day in days])


def _mark_due(
    cells: dict[int, dict[date, Cell]],
    orders: list[WorkOrder],
    wholes: Sequence[Asset],
    days: list[date],
    access: Access,
) -> None:
    metro, today, trees = access.metro, access.today, needs.with_trees(wholes)
    jobs = defaultdict[int, list[Job]](list)
    for job in needs.jobs_of(orders, today):
        jobs[job.whole].append(job)
    paces = paces_of(trees, metro.rulebook, access.now)
    found: list[Need] = [*needs.deadline_needs(trees, paces, metro, today)]
    for need in [*found, *needs.defect_needs(trees, today)]:
        for by, met in falling_due(need, jobs[need.whole], days[-1]):
            # Without its own order in view, a day that is met would look as if it were missed.
            is_met_unseen = met and (met.procedure != need.procedure or met.shift.day < days[0])
            if is_met_unseen or (cell := cells[need.whole].get(max(by, today))) is None:
                continue
            mark = Falling(need.procedure, need.defect, need.parts, bool(met), by <= today)
            alike = (each for each in cell.due if each._replace(parts=mark.parts) == mark)
            if twin := next(alike, None):
                cell.due[cell.due.index(twin)] = mark._replace(parts=twin.parts | mark.parts)
            else:
                cell.due.append(mark)


def _day_load(day: date, load: Load) -> DayLoad:
    night, by_day, limits = Shift(day, Part.NIGHT), Shift(day, Part.DAY), load.limits
    return DayLoad(
        day,
        len(load.visits[night]),
        limits.visits(night),
        len(load.visits[by_day]),
        limits.visits(by_day),
        load.in_service(day) if limits.fleet else None,
        limits.needed(day),
    )
