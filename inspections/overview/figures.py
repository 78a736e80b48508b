"""A manager's month: work done on time, late and overdue, and defects by age."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any

from django.db.models import Count, Min, Q, QuerySet

from inspections.deadlines.models import Deadline, Fulfilment
from inspections.defects.models import Defect
from inspections.register.access import Access, in_scope
from inspections.register.models import Asset, Unit
from inspections.web.months import last_day

AGES = (7, 30, 90)  # days; the last group is all that are older


@dataclass
class Tally:
    name: str
    on_time: int = 0
    late: int = 0
    overdue: int = 0  # now, whichever month is asked for


@dataclass
class DefectTally:
    name: str
    found: int = 0
    repaired: int = 0
    open_by_age: list[int] = field(default_factory=lambda: [0] * (len(AGES) + 1))
    past_repair_date: int = 0


@dataclass
class Overview:
    total: Tally
    units: list[Tally]
    work: list[Tally]
    defects: list[DefectTally]


def overview_of(month: date, unit: Unit | None, access: Access) -> Overview:
    calendar = access.metro.calendar
    start, end = calendar.end_of(month - timedelta(days=1)), calendar.end_of(last_day(month))
    here = Q(asset__unit__path__startswith=unit.path) if unit else Q()
    names, periods = dict(Unit.objects.values_list("id", "name")), access.rulebook.periods
    done = in_scope(Fulfilment.objects.filter(here, done_at__gte=start, done_at__lt=end), access)
    overdue = in_scope(Deadline.objects.filter(here, overdue_from__lte=access.now), access)
    overdue = overdue.filter(asset__status=Asset.Status.IN_SERVICE)
    counted = [
        (unit_id, key, column, count)
        for column, rows in (
            ("on_time", done.filter(is_late=False)),
            ("late", done.filter(is_late=True)),
            ("overdue", overdue),
        )
        for unit_id, key, count in rows.values_list("asset__unit", "period").annotate(Count("id"))
    ]
    total, units, work = Tally(""), dict[int, Tally](), dict[str, Tally]()
    for unit_id, key, column, count in counted:
        label = str(periods[key].label) if key in periods else key
        for tally in (
            total,
            units.setdefault(unit_id, Tally(names[unit_id])),
            work.setdefault(key, Tally(label)),
        ):
            setattr(tally, column, getattr(tally, column) + count)

    def worst_first(tallies: Mapping[Any, Tally]) -> list[Tally]:
        return sorted(tallies.values(), key=lambda t: (-t.overdue, -t.late, t.name))

    defects = _defects(in_scope(Defect.objects.filter(here), access), start, end, names, access)
    return Overview(total, worst_first(units), worst_first(work), defects)


def _defects(
    rows: QuerySet[Defect], start: datetime, end: datetime, names: Mapping[int, str], access: Access
) -> list[DefectTally]:
    """The defects to count: not those that were voided, or withdrawn by a correction."""
    real = Q(closed_by=None) | Q(
        closed_by__kind__in=["repair", "scrapping"], closed_by__recorded_at__gte=start
    )
    rows = rows.filter(real).annotate(first=Min("findings__entry__recorded_at"))
    tallies: dict[int, DefectTally] = {}
    for unit, first, closed, repair_by in rows.values_list(
        "asset__unit", "first", "closed_by__recorded_at", "repair_by"
    ):
        tally = tallies.setdefault(unit, DefectTally(names[unit]))
        tally.found += start <= first < end
        if closed:
            tally.repaired += closed < end
        else:
            age = (access.today - access.metro.calendar.date_of(first)).days
            tally.open_by_age[sum(age > days for days in AGES)] += 1
            tally.past_repair_date += repair_by < access.today
    return sorted(tallies.values(), key=lambda tally: (-sum(tally.open_by_age), tally.name))
