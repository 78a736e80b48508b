"""A row of the night sheet: a train's departure, and what stands between it and that."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple
from uuid import UUID

from inspections.deadlines.schedule import DeadlineStatus
from inspections.journal.models import Entry
from inspections.readiness.blockers import Blocker, Cause
from inspections.register.models import Asset, Unit
from inspections.rules.names import fold, in_number_order
from rollingstock.models import TRAIN, Release
from rollingstock.timetable import Departure, ServiceDay
from rollingstock.train_status import TrainStatus
from rollingstock.turn_plans import Asked

# A train that is not released this long before its departure is at risk, whatever the reason.
LAST_HOUR = timedelta(hours=1)


class LastRun(NamedTuple):
    release: UUID
    departs_at: datetime
    hours: Decimal
    km: Decimal
    is_plan: bool
    is_one_of_several: bool = False  # that day's turns


@dataclass
class Row:
    status: TrainStatus
    day: ServiceDay
    route: str
    track: str
    daily: str | None  # the key of its nightly maintenance's period
    maintained_at: datetime | None = None  # of the car that has waited longest
    # Work that is in time now, and would not be by the end of the coming turn.
    passing: list[DeadlineStatus] = field(default_factory=list)
    last_run: LastRun | None = None
    turn_problem: str = ""  # why it cannot be signed for its route's times now

    @property
    def train(self) -> Asset:
        return self.status.train

    @cached_property
    def departure(self) -> Departure | None:
        return self.day.departures.get(fold(self.route)) if self.route else None

    @cached_property
    def release(self) -> Release | None:
        """The one in force, unless it ends before the day that is being prepared."""
        release = self.status.release
        is_earlier = (
            release and self.train.kind == TRAIN and release.valid_until <= self.day.opens_at
        )
        return None if is_earlier else release

    @property
    def is_out(self) -> bool:
        """It is still on the turn of the day before."""
        return bool(self.status.release and not self.release)

    @cached_property
    def is_back(self) -> bool:
        """It has run its turn of this day. One that was stopped short leaves a route to fill."""
        last, now = self.status.last_release, self.status.now
        if self.release or not (last and _has_left_on(self.day, last, now)):
            return False
        return last.lapse == Release.Lapse.RETURNED or last.valid_until <= now

    @property
    def is_reserve(self) -> bool:
        return self.day.has_timetable and self.train.kind == TRAIN and not self.departure

    @property
    def is_wanted(self) -> bool:
        """A passenger train that has a departure to make, or whose depot has no timetable."""
        return self.train.kind == TRAIN and not (self.is_reserve or self.is_back)

    @property
    def departs_at(self) -> datetime | None:
        """As it was signed for, or else by the timetable."""
        if self.release and not self.is_reserve:
            return self.release.departs_at
        return self.departure.departs_at if self.departure else None

    @cached_property
    def asked(self) -> Asked:
        """Its turn by the timetable. A time that has passed is left to the usual default."""
        if self.train.kind != TRAIN:
            return Asked()
        _route, *times = self.departure or ("", self.day.opens_at, None)
        departs_at, returns_at = (at if at and at > self.status.now else None for at in times)
        return Asked(departs_at=departs_at, returns_at=returns_at)

    def _is_daily(self, blocker: Blocker) -> bool:
        status = blocker.deadline_status
        return bool(status and status.key == self.daily and blocker.cause == Cause.OVERDUE)

    @cached_property
    def unsigned_maintenance(self) -> list[Entry]:
        return [
            entry
            for entry in self.status.awaiting
            if self.daily and entry.procedure in entry.rulebook.maintenance
        ]

    @cached_property
    def daily_due(self) -> list[DeadlineStatus]:
        """For each car that must have its nightly maintenance before it can go."""
        blockers = self.status.readiness.blockers
        overdue = (b.deadline_status for b in blockers if self._is_daily(b) and not b.awaiting)
        return [*filter(None, overdue), *(s for s in self.passing if s.key == self.daily)]

    @cached_property
    def troubles(self) -> list[Blocker]:
        """What blocks it, besides the night's routine."""
        routine = self.unsigned_maintenance
        return [
            blocker
            for blocker in self.status.readiness.blockers
            if not (self._is_daily(blocker) or (blocker.awaiting in routine and not blocker.defect))
        ]

    @property
    def other_work_due(self) -> list[DeadlineStatus]:
        return [status for status in self.passing if status.key != self.daily]

    @cached_property
    def lacks_only_signatures(self) -> bool:
        blockers = self.status.readiness.blockers
        is_in_the_way = self.status.release or self.passing or self.turn_problem
        return not is_in_the_way and all(each.awaiting for each in blockers)

    @cached_property
    def is_at_risk(self) -> bool:
        if not self.departure or self.release or self.is_back:
            return False
        if self.departure.returns_at and self.departure.returns_at <= self.status.now:
            return False
        is_close = self.departure.departs_at - self.status.now <= LAST_HOUR
        return is_close or bool(self.other_work_due) or not all(b.awaiting for b in self.troubles)

    @property
    def order(self) -> tuple[object, ...]:
        at = self.departs_at
        later = (self.train.kind != TRAIN, self.is_reserve, at is None)
        return (*later, at or self.day.opens_at, in_number_order(self.train.number))


def _has_left_on(day: ServiceDay, release: Release, now: datetime) -> bool:
    left_at = release.departs_at or release.entry.recorded_at
    return release.valid_until > day.opens_at and left_at <= (release.lapsed_at or now)


@dataclass
class DepotSheet:
    unit: Unit
    day: ServiceDay
    rows: list[Row]

    @cached_property
    def covered(self) -> set[str]:
        """The routes whose train is released, or has run."""
        return {fold(r.route) for r in self.rows if r.departure and (r.release or r.is_back)}

    @property
    def without_train(self) -> list[Departure]:
        taken = {fold(row.route) for row in self.rows}
        return [each for key, each in self.day.departures.items() if key not in taken]

    @property
    def reserve(self) -> list[Row]:
        return [row for row in self.rows if row.is_reserve]

    @property
    def usable_reserve(self) -> list[Row]:
        return [row for row in self.reserve if row.release or row.lacks_only_signatures]
