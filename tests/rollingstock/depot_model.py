"""When a train may run, worked out from the written rules and not from the product.

It imports nothing of the product's and keeps its own copies of the figures. It also works another
way: it stores only what happened, and derives every block from that history when asked.

Where the rules leave room, it has two answers. What blocks on the lenient reading must block in
the product, and what blocks in the product must block on the strict reading.
"""

from calendar import monthrange
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("Europe/Kyiv")
DAY_STARTS = time(3)
DAYS_TO_REPAIR = 10
SIDES = ("left", "right")
REQUIRED = [f"{name}_{side}_mm" for name in ("flange_thickness", "tread_wear") for side in SIDES]

MEASUREMENT, TURNING = "wheelset.measurement", "wheelset.turning"
AXLE_TESTS = ("wheelset.axle_box_check", "wheelset.axle_ultrasound")
WHEEL_WORK = (MEASUREMENT, TURNING)
TO1, TO2, TO3 = MAINTENANCE = ("maintenance.to1", "maintenance.to2", "maintenance.to3")


class Period(NamedTuple):
    hours: int | None = None
    km: int | None = None  # the upper end of the window
    days: int = 0
    months: int = 0


# The next shortest period is ТР-1's six months, which no walk reaches.
PERIODS = {
    "car": {TO1: Period(hours=20), TO2: Period(km=4750, days=14), TO3: Period(km=9500, months=1)},
    "wheelset": {MEASUREMENT: Period(km=35_000)},
    "train": {},
}


@dataclass(eq=False)
class Stock:
    """A train, a car or a wheelset."""

    kind: str
    number: str
    type_d: bool = False
    als_fitted: bool = True
    trip_valve_axle: int | None = None
    parts: dict[int, "Stock"] = field(default_factory=dict)
    parent: "Stock | None" = None

    def __repr__(self):
        return f"{self.kind} {self.number}"

    @property
    def position(self):
        return next(place for place, part in self.parent.parts.items() if part is self)

    @property
    def fitted(self):
        return [self.parts[place] for place in sorted(self.parts)]

    @property
    def tree(self):
        return [self, *(stock for part in self.fitted for stock in part.tree)]

    def empty_positions(self):
        last = {"car": 4, "wheelset": 0, "train": max(self.parts, default=1)}[self.kind]
        return [place for place in range(1, last + 1) if place not in self.parts]


@dataclass(eq=False)
class Work:
    """An inspection, maintenance or turning. A check is named by a (key, side) pair."""

    stock: Stock
    procedure: str
    readings: dict
    done_at: datetime
    checks: dict[tuple[str, str], bool]
    complete: bool
    awaits: list[str]
    rejected: bool = False
    corrects: "Work | None" = None
    corrections: list["Work"] = field(default_factory=list)

    @property
    def signed(self):
        return not self.awaits

    @property
    def passed(self):
        return self.complete and all(self.checks.values())

    @property
    def correction(self):
        return next((later for later in self.corrections if not later.rejected), None)

    @property
    def replaced(self):
        return bool(self.correction) and (self.correction.signed or self.correction.replaced)

    @property
    def earlier_versions(self):
        return [self.corrects, *self.corrects.earlier_versions] if self.corrects else []

    def stands(self, strict):
        """The rules do not say what signed work clears while its correction is unsigned."""
        return self.signed and not self.replaced and not (strict and self.corrections)

    def counts_as(self, procedure):
        ladder = MAINTENANCE if procedure in MAINTENANCE else WHEEL_WORK
        higher = ladder[ladder.index(procedure) :] if procedure in ladder else [procedure]
        return self.procedure in higher


@dataclass(eq=False)
class Finding:
    """One sighting of a defect. The defect is open while any of its sightings is."""

    stock: Stock
    check: tuple[str, str]
    found_at: datetime
    source: Work | None = None
    mild: bool = False
    judged_again: bool = False
    doubtful: bool = False
    closed_by: "Repair | None" = None
    reopened_by: Work | None = None

    def is_open(self, strict):
        if self.closed_by:
            return False
        if self.source and self.source.replaced:
            return strict and self.judged_again
        if self.reopened_by and (self.reopened_by.rejected or self.reopened_by.replaced):
            return strict
        return strict or not self.doubtful


@dataclass(eq=False)
class Repair:
    stock: Stock
    check: tuple[str, str]
    recorded_at: datetime
    remeasurement: Work | None = None


@dataclass(eq=False)
class Run:
    parts: list[Stock]
    ended_at: datetime
    hours: Decimal
    km: Decimal
    release: "Release | None" = None
    proposed: tuple[Decimal, Decimal] | None = None  # a correction that awaits a supervisor


@dataclass(eq=False)
class Release:
    train: Stock
    parts: list[Stock]
    signed_at: datetime
    hours: Decimal
    km: Decimal
    returned: bool = False
    lapse: str | None = None
    perhaps_lapsed: bool = False


class Block(NamedTuple):
    stock: Stock
    cause: str
    about: object = None


def judge_wheels(readings, wheelset):
    """Each check that has its readings, under the limits of the axle where it now stands."""
    car = wheelset.parent
    ranges = {
        "flange_thickness": (25, 33),
        "tread_wear": (0, 5 if car.type_d else 3),
        "uneven_wear": (0, Decimal("0.5" if wheelset.position == car.trip_valve_axle else "0.7")),
    }
    checks = {
        (name, side): low <= Decimal(readings[key]) <= high
        for name, (low, high) in ranges.items()
        for side in SIDES
        if (key := f"{name}_{side}_mm") in readings
    }
    left, right = (readings.get(f"tread_wear_{side}_mm") for side in SIDES)
    if left and right:
        checks["tread_wear_difference", ""] = abs(Decimal(left) - Decimal(right)) <= 2
    return checks


def signers_of(procedure, stock):
    if procedure in AXLE_TESTS:
        return ["fitter"]
    if procedure in (TO2, TO3) and stock.als_fitted:
        return ["fitter", "als", "foreman"]
    return ["fitter", "foreman"]


def local_day(moment):
    return moment.astimezone(ZONE).date()


def last_day(done_at, days=0, months=0):
    day = local_day(done_at)
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1])) + timedelta(days)


def end_of_operating_day(moment):
    today = datetime.combine(local_day(moment), DAY_STARTS, ZONE)
    return today if moment < today else today + timedelta(days=1)


class Depot:
    def __init__(self, stock, now, serviced_at):
        """All the stock had every kind of work at `serviced_at`, and has not run since."""
        self.stock, self.now, self.serviced_at = stock, now, serviced_at
        self.works, self.findings, self.holds, self.runs, self.releases = [], [], [], [], []
        self.formations = []
        self.note_formations()

    def all(self, kind):
        return [stock for stock in self.stock if stock.kind == kind]

    def works_on(self, stock):
        return [work for work in self.works if work.stock is stock]

    # What happens

    def record(self, stock, procedure, readings, corrects=None):
        complete = True
        if procedure in WHEEL_WORK:
            checks = judge_wheels(readings, stock)
            complete = all(key in readings for key in REQUIRED)
        elif procedure in AXLE_TESTS:
            checks = {(procedure, ""): readings["passed"]}
        else:
            checks = {(fault, ""): False for fault in readings["faults"]}
        done_at = corrects.done_at if corrects else self.now
        work = Work(
            stock, procedure, readings, done_at, checks, complete, signers_of(procedure, stock)
        )
        self.works.append(work)
        if corrects:
            work.corrects = corrects
            corrects.corrections.append(work)
            self.reopen_unproven_repairs(work)
        for check, passed in checks.items():
            if not passed:
                self.find(work, check)
        return work

    def find(self, work, check):
        finding = Finding(work.stock, check, self.now, work)
        for old in list(self.findings):
            if old.check == check and old.closed_by and old.source in work.earlier_versions:
                # It restates a failure that was repaired, so it need not count as a new one.
                finding.doubtful = True
                self.findings.append(
                    Finding(work.stock, check, self.now, work, closed_by=old.closed_by)
                )
        self.findings.append(finding)

    def reopen_unproven_repairs(self, correction):
        for finding in self.findings:
            proof = finding.closed_by and finding.closed_by.remeasurement
            if proof in correction.earlier_versions and not correction.checks.get(finding.check):
                finding.closed_by, finding.reopened_by = None, correction

    def sign(self, work):
        work.awaits.pop(0)
        if work.signed and work.corrects:
            self.judge_again(work.stock)  # it may have uncovered an older reading

    def report(self, stock, name, mild):
        self.findings.append(Finding(stock, (name, ""), self.now, mild=mild))

    def sightings(self, stock, check, strict):
        return [
            finding
            for finding in self.findings
            if finding.stock is stock and finding.check == check and finding.is_open(strict)
        ]

    def close(self, repair):
        for finding in self.sightings(repair.stock, repair.check, strict=True):
            finding.closed_by = repair

    def move(self, moves):
        """Each move is (part, new parent or None, position), and all are made at once."""
        for part, parent, _position in moves:
            left = part.parent
            if left and left.kind == "train" and left is not parent and self.is_suspect(left):
                self.holds.append(part)
        for part, _parent, _position in moves:
            if part.parent:
                del part.parent.parts[part.position]
        for part, parent, position in moves:
            part.parent = parent
            if parent:
                parent.parts[position] = part
        for part, _parent, _position in moves:
            if part.kind == "wheelset":
                self.judge_again(part)
            for wheelset in part.fitted:
                self.judge_again(wheelset, same_limits=True)
        self.note_formations()

    def is_suspect(self, train):
        return any(block.cause in ("defect", "hold") for block in self.own_blocks(train, False))

    def note_formations(self):
        whole = {
            train: None if any(stock.empty_positions() for stock in train.tree) else train.tree
            for train in self.all("train")
        }
        self.formations.append((self.now, whole))

    def formation(self, train, moment):
        """None if a position was empty."""
        return [whole[train] for since, whole in self.formations if since <= moment][-1]

    def judge_again(self, wheelset, same_limits=False):
        """A reading is the latest until a later one of the same check is passed and signed."""
        if not wheelset.parent:
            return
        works = [w for w in self.works_on(wheelset) if w.procedure in WHEEL_WORK and not w.replaced]
        hidden, perhaps_hidden, turned = set(), set(), False
        works.sort(key=lambda work: work.done_at)  # a correction stays after what it corrects
        for work in reversed(works):
            checks = judge_wheels(work.readings, wheelset)
            disowned = work.rejected or (work.correction and not work.signed)
            for check, passed in checks.items():
                if not passed and check not in hidden:
                    doubtful = bool(disowned or turned or check in perhaps_hidden)
                    if same_limits and not doubtful:
                        continue  # it has been found already
                    self.findings.append(
                        Finding(
                            wheelset, check, self.now, work, judged_again=True, doubtful=doubtful
                        )
                    )
            if work.passed and work.stands(strict=True):
                hidden.update(checks)
            elif work.signed or not work.passed:
                perhaps_hidden.update(checks)
            turned = turned or (work.procedure == TURNING and work.signed)

    def run(self, train, hours, km, ended_at, release=None):
        parts = release.parts if release else self.formation(train, ended_at)
        self.runs.append(Run(parts, ended_at, hours, km, release))
        if release:
            release.returned = True
        return self.runs[-1]

    def correct_run(self, run, hours, km):
        if hours < run.hours or km < run.km:
            run.proposed = (hours, km)
        run.hours, run.km = max(run.hours, hours), max(run.km, km)

    def approve_correction(self, run):
        (run.hours, run.km), run.proposed = run.proposed, None

    def release(self, train, hours, km):
        for earlier in self.releases:
            if earlier.train is train:
                earlier.lapse = earlier.lapse or "blocked"  # only a doubtful one can be left
        self.releases.append(Release(train, train.tree, self.now, hours, km))
        return self.releases[-1]

    def lapse_releases(self):
        """Called after every event, since a release that has lapsed never comes back."""
        for release in self.releases:
            if release.lapse:
                continue
            if release.returned:
                release.lapse = "returned"
            elif release.train.tree != release.parts:
                release.lapse = "reformed"
            elif self.now >= end_of_operating_day(release.signed_at):
                release.lapse = "day_ended"
            elif self.blocks(release.train, strict=False):
                release.lapse = "blocked"
            elif self.blocks(release.train, strict=True):
                release.perhaps_lapsed = True

    # What follows from it

    def blocks(self, whole, strict):
        return [block for stock in whole.tree for block in self.own_blocks(stock, strict)]

    def own_blocks(self, stock, strict):
        blocks = []
        for finding in self.findings:
            if finding.stock is stock and finding.is_open(strict):
                if not finding.mild:
                    blocks.append(Block(stock, "defect", finding.check))
                elif local_day(self.now) > last_day(finding.found_at, DAYS_TO_REPAIR):
                    blocks.append(Block(stock, "repair_overdue", finding.check))
        for work in self.works_on(stock):
            blocks += self.blocks_from(work, strict)
        blocks += [Block(stock, "overdue", due) for due in self.overdue(stock, strict, self.now)]
        if stock in self.holds:
            blocks.append(Block(stock, "hold"))
        # The rules do not say whether a train closes up when it loses a car.
        if strict or stock.kind == "car" or not stock.parts:
            blocks += [Block(stock, "part_missing", place) for place in stock.empty_positions()]
        return list(dict.fromkeys(blocks))

    def blocks_from(self, work, strict):
        def done_since(procedure, may_fail=False):
            return any(
                later.done_at > work.done_at
                and later.counts_as(procedure)
                and later.stands(strict)
                and (later.complete if may_fail else later.passed)
                for later in self.works_on(work.stock)
            )

        if not (work.complete or work.replaced or done_since(MEASUREMENT, may_fail=not strict)):
            yield Block(work.stock, "incomplete")
        must_be_signed = work.procedure in (*MAINTENANCE, TURNING)
        if must_be_signed and not work.signed and not done_since(work.procedure):
            yield Block(work.stock, "unsigned", work)
        if work.readings.get("lathe") == "kzh_20":
            yield from (Block(work.stock, "follow_up", t) for t in AXLE_TESTS if not done_since(t))

    def overdue(self, stock, strict, moment, more_hours=0, more_km=0):
        for procedure, period in PERIODS[stock.kind].items():
            done_at = max(
                (
                    work.done_at
                    for work in self.works_on(stock)
                    if work.counts_as(procedure) and work.passed and work.stands(strict)
                ),
                default=self.serviced_at,
            )
            counted = self.running_since(stock, done_at, strict)
            by_date = period.days or period.months
            if (
                (period.hours and sum(run.hours for run in counted) + more_hours > period.hours)
                or (period.km and sum(run.km for run in counted) + more_km > period.km)
                or (by_date and local_day(moment) > last_day(done_at, period.days, period.months))
            ):
                yield procedure

    def running_since(self, stock, done_at, strict):
        """Runs, and plans that stand in for runs. The rules do not say when a plan ends."""
        runs = [run for run in self.runs if run.ended_at > done_at]
        plans = [
            plan
            for plan in self.releases
            if not plan.returned
            and plan.signed_at + timedelta(hours=float(plan.hours) if strict else 0) > done_at
        ]
        return [running for running in runs + plans if stock in running.parts]

    def plan_passes_a_limit(self, train, hours, km, strict):
        end, tree = self.now + timedelta(hours=float(hours)), train.tree
        # A repair date may or may not be one of the limits that a plan must keep within.
        return any(any(self.overdue(stock, strict, end, hours, km)) for stock in tree) or any(
            strict and local_day(end) > last_day(finding.found_at, DAYS_TO_REPAIR)
            for finding in self.findings
            if finding.mild and finding.stock in tree and finding.is_open(strict)
        )

    def in_force(self, train, strict):
        for release in self.releases:
            if release.train is train and not release.lapse:
                return None if strict and release.perhaps_lapsed else release
        return None

    def may_release(self, train, hours, km, strict):
        return not (
            self.blocks(train, strict)
            or self.plan_passes_a_limit(train, hours, km, strict)
            or self.in_force(train, not strict)
        )
