"""When work falls due. Calendar arithmetic is done in the operator's time zone."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from enum import StrEnum
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta

from inspections.rules.schema import Interval, Period, Settings

EARLIEST = timedelta(days=31)  # before a set date, that work can count for it


@dataclass(frozen=True)
class Calendar:
    zone: ZoneInfo
    day_starts_at: time

    def date_of(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def end_of(self, day: date) -> datetime:
        return self.at(day + timedelta(days=1), time())

    def operating_day(self, moment: datetime) -> date:
        day = self.date_of(moment)
        return day if moment >= self.at(day, self.day_starts_at) else day - timedelta(days=1)

    def end_of_operating_day(self, day: date) -> datetime:
        return self.at(day + timedelta(days=1), self.day_starts_at)

    def next_day_start(self, moment: datetime) -> datetime:
        return self.end_of_operating_day(self.operating_day(moment))

    def at(self, day: date, hour: time) -> datetime:
        # In UTC, since Python compares and subtracts times of one zone by the wall clock.
        return datetime.combine(day, hour, self.zone).astimezone(UTC)


class State(StrEnum):
    """Worst first."""

    OVERDUE = "overdue"
    UNSET = "unset"  # the operator has given no figure
    DUE = "due"  # past the nominal distance but inside its window, or called for by an event
    NEAR = "near"
    OK = "ok"


@dataclass(frozen=True)
class Usage:
    hours: Decimal = Decimal(0)
    km: Decimal = Decimal(0)

    def __add__(self, other: "Usage") -> "Usage":
        return Usage(self.hours + other.hours, self.km + other.km)

    def __sub__(self, other: "Usage") -> "Usage":
        return Usage(self.hours - other.hours, self.km - other.km)


@dataclass(frozen=True)
class Due:
    """Where one period stands for one asset."""

    every: Interval | None
    done_at: datetime | None
    used: Usage
    due_on: date | None = None
    due_at: datetime | None = None
    near_from: datetime | None = None
    near_by_use: bool = False
    extended_km: Decimal | None = None  # approved in place of the window's upper end
    is_called: bool = False

    @property
    def hours_left(self) -> Decimal | None:
        return self.every.hours - self.used.hours if self.every and self.every.hours else None

    @property
    def km_left(self) -> Decimal | None:
        return self.every.km - self.used.km if self.every and self.every.km else None

    @property
    def past_hours(self) -> bool:
        return self.hours_left is not None and self.hours_left < 0

    @property
    def past_km(self) -> bool:
        if self.every is None or self.every.km is None:
            return False
        return self.used.km > (self.extended_km or self.every.last_km)

    def state(self, now: datetime) -> State:
        if self.every is None:
            return State.DUE if self.is_called else State.UNSET
        past_date = self.due_at is not None and now >= self.due_at
        has_no_start = self.done_at is None and not self.every.counted_from
        if has_no_start or past_date or self.past_hours or self.past_km:
            return State.OVERDUE
        if self.is_called or (self.km_left is not None and self.km_left <= 0):
            return State.DUE
        near_date = self.near_from is not None and now >= self.near_from
        return State.NEAR if near_date or self.near_by_use else State.OK


def work_out_due(
    period: Period,
    *,
    done_at: datetime | None,
    used: Usage,
    calendar: Calendar,
    settings: Settings,
    built_on: date | None = None,
    extended_km: Decimal | None = None,
    planned_on: date | None = None,
) -> Due:
    """`used` is the running since `done_at`. With no history, the work is due at once.

    `planned_on` is the next date of a fixed calendar, as `next_planned` gives it.
    """
    every = _interval(period, built_on, calendar.date_of(done_at) if done_at else None)
    if every and every.counted_from:
        day = planned_on or next_planned(every, [calendar.date_of(done_at)] if done_at else [])
        due_at, length = calendar.end_of(day), day - (day - _step(every))
        return Due(every, done_at, used, day, due_at, _near_from(day, length, calendar, settings))
    if every is None or done_at is None:
        return Due(every, done_at, used)
    if extended_km and not (period.can_be_extended and extended_km > every.last_km):
        extended_km = None  # the rules have changed since it was approved
    enough = 1 - settings.notice_share
    measures = ((used.hours, every.hours), (used.km, every.km))
    near_by_use = any(limit and spent >= limit * enough for spent, limit in measures)
    ends = _calendar_ends(every, done_at, calendar)
    if not ends:
        return Due(every, done_at, used, near_by_use=near_by_use, extended_km=extended_km)
    due_at, due_on = min(ends)
    near_from = _near_from(due_on, due_at - done_at, calendar, settings, due_at)
    return Due(every, done_at, used, due_on, due_at, near_from, near_by_use, extended_km)


def _near_from(
    day: date,
    length: timedelta,
    calendar: Calendar,
    settings: Settings,
    due_at: datetime | None = None,
) -> datetime:
    """A share of the period ahead; and by the start of its last day, for that day's digest."""
    due_at = due_at or calendar.end_of(day)
    notice = min(length * float(settings.notice_share), timedelta(settings.notice_days))
    if due_at != calendar.end_of(day):  # it holds for an operating day, and is not owed within it
        return due_at - notice
    return min(due_at - notice, calendar.end_of(day - timedelta(days=1)))


def _step(every: Interval) -> relativedelta:
    return relativedelta(months=every.months or 0, days=every.days or 0)


def next_planned(every: Interval, done_on: Iterable[date]) -> date:
    """The next date of a fixed plan.

    Late work meets every missed date; early work, one if halfway.
    """
    assert every.counted_from is not None
    start, step, count = every.counted_from, _step(every), 0
    for day in sorted(done_on):
        previous, due = start + step * (count - 1), start + step * count
        if (due - day) * 2 <= due - previous:
            count += 1
        while start + step * count <= day:
            count += 1
    return start + step * count


def _interval(period: Period, built_on: date | None, done_on: date | None) -> Interval | None:
    if period.every or not period.by_age:
        return period.every
    if built_on is None or done_on is None:
        return period.by_age[0].every  # an unknown age is taken as the youngest
    for step in period.by_age:
        if step.under_years and done_on >= built_on + relativedelta(years=step.under_years):
            continue
        if step.up_to_years and done_on > built_on + relativedelta(years=step.up_to_years):
            continue
        return step.every
    return period.by_age[-1].every


def _calendar_ends(
    every: Interval, done_at: datetime, calendar: Calendar
) -> list[tuple[datetime, date]]:
    done_on = calendar.date_of(done_at)
    days = [_next_set_date(every.dates, done_on)] if every.dates else []
    if every.days:
        days.append(done_on + timedelta(days=every.days))
    if every.months:
        days.append(done_on + relativedelta(months=every.months))
    ends = [(calendar.end_of(day), day) for day in days]
    if every.operating_days:
        day = calendar.operating_day(done_at) + timedelta(days=every.operating_days - 1)
        ends.append((calendar.end_of_operating_day(day), day))
    return ends


def _next_set_date(dates: list[str], done_on: date) -> date:
    """Work counts for the last set date, or for the coming one if that is both close and nearer."""
    years = range(done_on.year - 1, done_on.year + 3)
    days = sorted({date.fromisoformat(f"{year}-{day}") for year in years for day in dates})
    coming = bisect_left(days, done_on)
    is_early = days[coming] - done_on <= min(EARLIEST, done_on - days[coming - 1])
    return days[coming + is_early]
