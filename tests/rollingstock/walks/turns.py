"""The model's account of time on the line: turns, the runs that belong to them, and what is due.

Like model.py, it follows the written rules and imports nothing of the product's. The strict
reading counts as much running as they allow, and ends a release as early.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from tests.rollingstock.walks.terms import (
    MAINTENANCE,
    PERIODS,
    TO1,
    USUAL_HOURS,
    USUAL_KM,
    EarlierService,
    Record,
    Stock,
    counts_as,
    end_of_service,
    last_day,
    local_day,
    span_of,
    start_of_service,
)

INSTANT = timedelta(microseconds=1)


@dataclass(eq=False)
class Release(Record):
    """For one turn. Its planned return lies from `back_from` to `back_by`."""

    train: Stock
    parts: list[Stock]
    signed_at: datetime
    departs_at: datetime
    back_from: datetime
    back_by: datetime
    hours: Decimal
    km: Decimal
    return_is_given: bool
    run: "Run | None" = None
    accepted_at: datetime | None = None
    lapse: str | None = None
    lapsed_at: datetime | None = None
    perhaps_lapsed_at: datetime | None = None

    def counts(self, strict):
        """One that lapses or is withdrawn before its departure counts as nothing."""
        ended_at = self.lapsed_at if strict else self.perhaps_lapsed_at
        return not (ended_at and ended_at < self.departs_at)


@dataclass(eq=False)
class Acceptance(Record):
    release: Release


@dataclass(eq=False)
class Run(Record):
    train: Stock
    hours: Decimal
    km: Decimal
    ended_at: datetime | None  # only a turn's run may have none
    release: Release | None = None
    hours_are_planned: bool = False
    back_by: datetime | None = None  # if so, when the train was back at the latest
    proposed: tuple[Decimal, Decimal] | None = None  # lower figures that await a supervisor
    is_unsigned_zero: bool = False


@dataclass(eq=False)
class Metered(Record):
    """What a train's meter showed between two readings."""

    train: Stock
    since: datetime
    until: datetime
    km: Decimal


class Counted(NamedTuple):
    """Running. It uses up maintenance done before one moment, and other work before another."""

    parts: set[Stock]
    hours: Decimal
    km: Decimal
    after_maintenance: datetime
    after_other_work: datetime
    release: Release | None = None


class Running:
    """`Depot` adds the stock, `blocks` and `orders_run_out`."""

    def __init__(self, now, serviced_at):
        self.now, self.serviced_at = now, serviced_at
        self.works, self.moves, self.releases, self.runs, self.metered = [], [], [], [], []
        self.earlier_services, self.longer_distances = [], []
        self.hours_allowed = PERIODS["car"][TO1].hours  # which a rulebook may change

    def works_on(self, stock):
        return [work for work in self.works if work.stock is stock]

    def standing_at(self, moment):
        return next(move for move in reversed(self.moves) if move.since <= moment)

    # Releases

    def plan(self, train, hours=None, km=None, departs_at=None, returns_at=None):
        """From midnight on, a release is for the coming day."""
        hours, km = hours or USUAL_HOURS, km or USUAL_KM
        departs_at = departs_at or max(self.now, start_of_service(self.now))
        closing, run_by = end_of_service(departs_at), departs_at + span_of(hours)
        if returns_at:
            back = (returns_at, returns_at)
        elif hours < USUAL_HOURS:  # if it outlasts the service, it may not count as "shorter"
            back = (min(run_by, closing), run_by)
        else:
            back = (closing, closing)
        return Release(train, train.tree, self.now, departs_at, *back, hours, km, bool(returns_at))

    def may_release(self, plan, strict):
        earlier = self.in_force(plan.train, not strict)
        overlaps = earlier and (earlier.back_by if strict else earlier.back_from) > plan.departs_at
        # The rules do not say if the next turn may be signed before this one has begun.
        is_ahead = earlier and earlier.departs_at > self.now
        # A return that is too late may be refused, or brought forward.
        too_late = plan.return_is_given and plan.back_by > self.hours_end(plan, strict)
        return not (
            self.blocks(plan.train, strict)
            or self.passes_a_limit(plan, strict)
            or overlaps
            or (strict and (too_late or is_ahead))
        )

    def passes_a_limit(self, plan, strict, end=None):
        ends = (plan.departs_at + span_of(plan.hours), plan.back_from)
        if strict:
            end = end or (max(ends) if plan.return_is_given else ends[0])
        else:
            end = min(ends) - timedelta(seconds=1)
        # A repair date or a waiver may or may not be a limit that a turn must keep within.
        return any(
            any(self.overdue(stock, strict, end, plan.hours, plan.km))
            or (strict and any(self.orders_run_out(stock, strict, end)))
            for stock in plan.parts
        )

    def hours_end(self, release, strict):
        """The departure plus the hours that are left."""
        cars = [stock for stock in release.parts if stock.kind == "car"]
        used = max((self.used(car, TO1, strict, but=release)[0] for car in cars), default=0)
        return release.departs_at + span_of(self.hours_allowed - used)

    def release(self, plan):
        if self.passes_a_limit(plan, True, plan.back_by):  # a date may cut the turn short
            plan.back_from = min(plan.back_from, plan.departs_at + span_of(plan.hours))
        if earlier := self.in_force(plan.train, strict=False):
            self.end(earlier, "superseded")
        self.releases.append(plan)

    def end(self, release, why, moment=None):
        if not release.lapse:
            release.lapse, release.lapsed_at = why, moment or self.now
            release.perhaps_lapsed_at = release.perhaps_lapsed_at or release.lapsed_at

    def lapse_releases(self):
        """Called after every event, since a release that has lapsed never comes back."""
        for release in self.releases:
            if not release.lapse and release.train.tree != release.parts:
                self.end(release, "reformed")
        for release in self.releases:
            if release.lapse:
                continue
            if self.now >= release.back_by:
                self.end(release, "turn_ended", release.back_by)
            elif self.blocks(release.train, strict=False):
                self.end(release, "blocked")
            elif self.now >= self.hours_end(release, strict=False):
                self.end(release, "hours_ended")
            else:
                release.back_from = min(release.back_from, self.hours_end(release, strict=True))
                if self.now >= release.back_from or self.blocks(release.train, strict=True):
                    release.perhaps_lapsed_at = release.perhaps_lapsed_at or self.now

    def in_force(self, train, strict):
        for release in self.releases:
            if release.train is train and not release.lapse:
                return None if strict and release.perhaps_lapsed_at else release
        return None

    def must_let_a_driver_accept(self, train):
        """The rules do not say how long before its departure a train may be taken."""
        release = self.in_force(train, strict=True)
        return release and release.departs_at <= self.now + timedelta(hours=1)

    # Runs

    def turns_begun(self, train):
        """Those on which it may have left by now."""
        return [
            turn
            for turn in self.releases
            if turn.train is train and turn.counts(strict=True) and turn.departs_at <= self.now
        ]

    def run(self, train, hours, km, ended_at, release=None):
        run = Run(train, hours, km, ended_at, release)
        if release:
            if km and not hours:
                run.hours, run.hours_are_planned = release.hours, True
                later = [
                    t.departs_at for t in self.turns_begun(train) if t.signed_at > release.signed_at
                ]
                run.back_by = min(
                    [release.back_from, *later, *([self.now] if release.lapse else [])]
                )
            if not (hours or km) and release.accepted_at:
                run.is_unsigned_zero, run.proposed = True, (hours, km)
            release.run = run
            self.end(release, "returned")
        self.runs.append(run)
        return run

    def correct_run(self, run, hours, km):
        """What it raises counts at once. What it lowers waits for a supervisor."""
        if hours < run.hours or km < run.km:
            run.proposed = (hours, km)
        run.hours, run.km = max(run.hours, hours), max(run.km, km)
        run.hours_are_planned, run.back_by = False, None

    def approve(self, run):
        (run.hours, run.km), run.proposed, run.is_unsigned_zero = run.proposed, None, False

    def parts_between(self, train, start, end, strict):
        """The rules do not say who takes running in the course of which a part was changed."""
        first, last = (set(self.standing_at(at).trees[train]) for at in (start, max(start, end)))
        return first | last if strict else first & last

    def counted(self, strict):
        """Each turn once, by its real figures or else its plan, and what ran apart from turns."""
        turns = [turn for turn in self.releases if turn.counts(strict)]
        real = {t: t.run for t in turns if t.run and not t.run.is_unsigned_zero}
        apart = [run for run in self.runs if not (run.release or run.annulled)]
        by_meter = {}
        for meter in (each for each in self.metered if not each.annulled):
            train, since, until = meter.train, meter.since, meter.until
            within = [t for t in turns if t.train is train and since < t.departs_at < until]
            typed = [run for run in apart if run.train is train and since < run.ended_at <= until]
            typed += [real[turn] for turn in within if turn in real]
            rest = max(meter.km - sum(run.km for run in typed), 0)
            if unsettled := [turn for turn in within if turn not in real]:
                [turn] = unsettled
                by_meter[turn] = rest
            else:
                end = until if strict else since
                yield Counted(self.parts_between(train, since, until, strict), 0, rest, end, end)
        for run in apart:
            parts = set(self.standing_at(run.ended_at).trees[run.train])
            yield Counted(parts, run.hours, run.km, run.ended_at, run.ended_at)
        for turn in turns:
            hours, km = self.figures_of(turn, real.get(turn), strict)
            back_at = min(turn.back_by, turn.lapsed_at or turn.back_by) - INSTANT
            parts = self.parts_between(turn.train, turn.departs_at, back_at, strict)
            yield Counted(parts, hours, by_meter.get(turn, km), *self.ends_of(turn, strict), turn)

    def figures_of(self, turn, run, strict):
        """The rules do not say if a plan counts for more hours than its turn turned out to last."""
        if strict or (run and not run.back_by) or (not run and self.now < turn.back_from):
            return (run or turn).hours, (run or turn).km
        lasted = (run.back_by if run else turn.back_from) - turn.departs_at
        hours = min(turn.hours, Decimal(max(lasted // timedelta(seconds=36), 0)) / 100)
        return hours, run.km if run else turn.km * hours // turn.hours

    def ends_of(self, turn, strict):
        """With no time, it ended when the next maintenance began, and never uses that up."""
        if turn.run and turn.run.ended_at:
            return turn.run.ended_at, turn.run.ended_at
        if not strict:
            return turn.departs_at, turn.departs_at
        # It may be that the train left only when its driver took it.
        left_at = max(turn.departs_at, turn.accepted_at or turn.departs_at)
        # Nor was it back before half of the hours that were entered for it.
        halfway = turn.departs_at + timedelta(hours=float(turn.run.hours if turn.run else 0) / 2)
        return max(left_at, halfway) + INSTANT, turn.back_by

    # What is due

    def last_done(self, stock, procedure, strict):
        """When, and what the old books say was run since."""
        done = [EarlierService(stock, None, self.serviced_at)]
        done += [
            service
            for service in self.earlier_services
            if service.stock is stock
            and counts_as(service.procedure, procedure)
            and not service.annulled
        ]
        done += [
            EarlierService(stock, None, work.done_at)
            for work in self.works_on(stock)
            if work.counts_as(procedure) and work.passed and work.stands(strict)
        ]
        return max(done, key=lambda each: each.done_at)

    def used(self, stock, procedure, strict, but=None, counted=None):
        last = self.last_done(stock, procedure, strict)
        since = [
            each
            for each in (self.counted(strict) if counted is None else counted)
            if stock in each.parts
            and not (but and each.release is but)
            and last.done_at
            < (each.after_maintenance if procedure in MAINTENANCE else each.after_other_work)
        ]
        return last.hours + sum(e.hours for e in since), last.km + sum(e.km for e in since)

    def overdue(self, stock, strict, moment, more_hours=0, more_km=0):
        counted = list(self.counted(strict))
        for procedure, period in PERIODS[stock.kind].items():
            done_at = self.last_done(stock, procedure, strict).done_at
            hours, km = self.used(stock, procedure, strict, counted=counted)
            longer = [
                leave.km
                for leave in self.longer_distances
                if (leave.procedure, leave.counted_from.get(stock)) == (procedure, done_at)
                and not leave.annulled
            ]
            by_date = period.days or period.months
            if (
                (period.hours and hours + more_hours > self.hours_allowed)
                or (period.km and km + more_km > max([period.km, *longer]))
                or (by_date and local_day(moment) > last_day(done_at, period.days, period.months))
            ):
                yield procedure
