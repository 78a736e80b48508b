"""What the rules say of one track. It imports nothing from the product, so that they can differ.

Places are in metres. A ruling is True or False, or None where the rules allow either.
"""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("Europe/Kyiv")
MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)
DAY_STARTS, SERVICE_ENDS, SERVICE_STARTS = time(3), time(1), time(5, 30)
NIGHT_BREAK = 4.5 * HOUR
# Speeds in km/h. A mild defect allows the line's own.
STOP, FULL = 0, 999
BAND_SPEEDS = (FULL, 60, 40, 15)
BANDS = {
    "cross_level_speed": (25, 30, 35, 50),
    "twist_speed": (20, 25, 30, 50),
    "level_speed": (25, 30, 35, 45),
}
REPAIR_DAYS = {STOP: 1, 15: 3, 40: 3, 60: 3, FULL: 10}
SAME_PLACE, TWIST_BASE = 5, 10


class Stretch(NamedTuple):
    start: float
    end: float

    def holds(self, metre):
        return self.start <= metre <= self.end

    def meets(self, other, within=0):
        return self.start - within <= other.end and other.start <= self.end + within

    def enters(self, other):
        return self.start < other.end and other.start < self.end

    def lies_under(self, stretches):
        reached = self.start
        for start, end in sorted(stretches):
            if start <= reached <= end:
                reached = end
                if reached >= self.end:
                    return True
        return False


SECTIONS = (Stretch(0, 200), Stretch(200, 1600), Stretch(1600, 2000))


def design(metre):
    """Gauge and cant. A curve of 300 m radius lies from 500 to 800, with ramps of 100."""
    share = Decimal(max(0, min(metre - 400, 100, 900 - metre))) / 100
    return 1520 + 15 * share, 80 * share


def judge(metre, gauge, cant, level=None, twist=None):
    """By each check that ran: None if it passed, or else the speed that it allows."""
    nominal, design_cant = design(metre)
    found = {
        "gauge": None if -4 <= gauge - nominal <= 8 else FULL,
        "gauge_limit": None if 1512 <= gauge <= 1548 else STOP,
        "cross_level": None if abs(cant - design_cant) <= 4 else FULL,
        "max_cant": None if abs(cant) <= 120 else FULL,
    }
    for check, size in zip(BANDS, (cant - design_cant, twist, level), strict=True):
        if size is not None:
            bands = zip(BANDS[check], BAND_SPEEDS, strict=True)
            speed = next((speed for most, speed in bands if abs(size) <= most), STOP)
            found[check] = None if speed == FULL else speed
    return found


def all_of(rulings):
    rulings = list(rulings)
    return False if False in rulings else None if None in rulings else True


@dataclass(eq=False)
class Defect:
    check: str
    rail: str  # only a run tells the rails apart
    place: Stretch
    speed: int
    found_at: datetime
    repair_by: date


@dataclass(eq=False)
class Survey:
    """A sheet of hand measurements, or a trolley's run."""

    at: datetime
    points: dict
    is_run: bool
    is_frozen: bool = False
    is_signed: bool = False


@dataclass(eq=False)
class Warned:
    place: Stretch
    speed: int  # FULL if it only gives precautions
    starts_at: datetime
    ends_at: datetime | None = None
    first_trains: bool = False
    defect: Defect | None = None


@dataclass(eq=False)
class Closure:
    place: Stretch


@dataclass(eq=False)
class RailChange:
    place: Stretch
    done_at: datetime
    last_stopped: datetime
    first_train: datetime | None = None
    met_a_warning: bool = False
    passed: list = field(default_factory=list)  # warnings whose trains have passed since


class Track:
    def __init__(self, now):
        self.now = now
        self.defects, self.closures, self.rail_changes = [], [], []
        self.warnings = []  # ordered, and not yet ended
        self.reported = {}  # until when, by section

    # Time

    @property
    def local(self):
        return self.now.astimezone(ZONE)

    @property
    def day_ends(self):
        day = self.local.date() + DAY * (self.local.time() >= DAY_STARTS)
        return datetime.combine(day, DAY_STARTS, ZONE)

    @property
    def report_ends(self):
        return self.day_ends

    def wait(self, duration):
        until = self.now + duration
        while self.now < until:
            self.now = min(until, self.now + 10 * MINUTE)
            self.settle()

    def settle(self):
        """What follows by itself from the time and from the last change."""
        self.warnings = [w for w in self.warnings if not w.ends_at or self.now < w.ends_at]
        self.reported = {
            section: until
            for section, until in self.reported.items()
            if self.now < until and not self.is_stopped(section)
        }
        in_service = not SERVICE_ENDS <= self.local.time() < SERVICE_STARTS
        for work in self.rail_changes:
            if self.is_stopped(work.place):
                work.last_stopped = self.now
            elif in_service and not work.first_train:
                work.first_train = self.now
                work.met_a_warning = work.place.lies_under(w.place for w in self.in_force)
        self.rail_changes = [
            work for work in self.rail_changes if self.now - work.last_stopped <= DAY + NIGHT_BREAK
        ]

    # Speeds and states

    @property
    def in_force(self):
        return [warning for warning in self.warnings if warning.starts_at <= self.now]

    def blocks(self, defect):
        return defect.speed == STOP or self.local.date() > defect.repair_by

    def is_blocked(self, place):
        return any(self.blocks(d) and d.place.meets(place) for d in self.defects)

    def is_stopped(self, place):
        return self.is_blocked(place) or any(c.place.enters(place) for c in self.closures)

    def standing_limits(self):
        by_defects = [(d.place, STOP if self.blocks(d) else d.speed) for d in self.defects]
        return by_defects + [(closure.place, STOP) for closure in self.closures]

    def limits(self):
        return self.standing_limits() + [(w.place, w.speed) for w in self.in_force]

    def states(self, section):
        """Those that the section may show."""
        if self.is_stopped(section):
            return {"blocked" if self.is_blocked(section) else "closed"}
        if section not in self.reported or (may := self.may_report(section)) is False:
            return {"unreported"}
        hindered = any(each.place.meets(section) for each in (*self.defects, *self.in_force))
        return {"restricted" if hindered else "ready"} | (set() if may else {"unreported"})

    # Measuring and repairing

    def measure(self, readings):
        """`readings` holds the arguments of `judge`, by place."""
        points = {metre: judge(metre, **values) for metre, values in readings.items()}
        for metre, checks in points.items():
            for check, speed in checks.items():
                if speed is not None:
                    self._find(check, Stretch(metre, metre), speed)
        return Survey(self.now, points, is_run=False)

    def record(self, samples, is_frozen):
        """One sample to each metre. Its level is the left rail's, and the right is sound."""
        off = {metre: values["cant"] - design(metre)[1] for metre, values in samples.items()}
        points = {}
        for metre, values in samples.items():
            behind = (off[m] for m in range(metre - TWIST_BASE, metre + 1) if m in off)
            points[metre] = judge(metre, **values, twist=max(abs(off[metre] - o) for o in behind))
        for check in points[min(points)]:
            for passes, metres in groupby(points, lambda m, check=check: points[m][check] is None):
                if not passes:
                    metres = list(metres)
                    speed = min(points[metre][check] for metre in metres)
                    # A twist lies between two samples, so its place takes in the earlier one.
                    back = TWIST_BASE * (check == "twist_speed")
                    rail = "left" * (check == "level_speed")
                    self._find(check, Stretch(metres[0] - back, metres[-1]), speed, rail)
        return Survey(self.now, points, is_run=True, is_frozen=is_frozen)

    def _find(self, check, place, speed, rail=""):
        due = self.local.date() + REPAIR_DAYS[speed] * DAY
        alike = (d for d in self.defects if (d.check, d.rail) == (check, rail))
        near = [defect for defect in alike if defect.place.meets(place, SAME_PLACE)]
        for defect in near:
            defect.place = Stretch(min(*defect.place, *place), max(*defect.place, *place))
            defect.speed, defect.found_at = min(defect.speed, speed), self.now
            defect.repair_by = min(defect.repair_by, due)
        if not near:
            self.defects.append(Defect(check, rail, place, speed, self.now, due))

    def shows_gone(self, survey, defect):
        if defect not in self.defects or survey.at <= defect.found_at or survey.is_frozen:
            return False
        judged = {
            m: found[defect.check] for m, found in survey.points.items() if defect.check in found
        }
        passing = [metre for metre, speed in judged.items() if speed is None]
        if survey.is_run:
            near = (m for m in judged if defect.place.meets(Stretch(m, m), SAME_PLACE))
            is_judged = all(end in judged for end in defect.place)
            return is_judged and all(judged[metre] is None for metre in near)
        # The model keeps no worst point, so it is sure only if any point could be that one.
        if defect.place.lies_under(Stretch(m - 1, m + 1) for m in passing):
            return True
        return (
            None if defect.place.lies_under(Stretch(m - 2.5, m + 2.5) for m in passing) else False
        )

    # Warnings

    def may_order(self, warning):
        if warning.ends_at and warning.ends_at <= self.now:
            return False
        under = (d for d in self.defects if d.place.meets(warning.place))
        return warning.speed == FULL or all(warning.speed <= defect.speed for defect in under)

    def may_request(self, warning):
        lacks_speed = warning.defect and STOP < warning.defect.speed < warning.speed
        return not lacks_speed and self.may_order(warning)

    def may_cancel(self, warning):
        if warning not in self.warnings:
            return False
        return all_of(self._can_spare(warning, defect) for defect in self.defects)

    def _can_spare(self, warning, defect):
        def is_covered(by):
            slow = (w for w in by if defect.speed == STOP or w.speed <= defect.speed)
            return defect.place.lies_under(w.place for w in slow)

        def lasting(until):
            others = (w for w in self.in_force if w is not warning and not w.first_trains)
            return [w for w in others if not w.ends_at or w.ends_at >= until]

        is_its_own, others = defect is warning.defect, lasting(self.day_ends)
        if not is_its_own and (defect.speed == FULL or not defect.place.meets(warning.place)):
            return True
        # No warning lets a train over an unfit place, so the rules do not say what covers one.
        if defect.speed == STOP:
            return False if is_its_own and not is_covered(others) and self._began(warning) else None
        if is_covered(others):
            return True
        # Trains lose nothing if it has not begun, or if another lasts as long as it would have.
        if not self._began(warning) or (warning.ends_at and is_covered(lasting(warning.ends_at))):
            return None
        if is_its_own or is_covered([warning]):
            return False
        return None if is_covered(self.in_force) else True

    def _began(self, warning):
        return warning.starts_at <= self.now

    def change_rail(self, place):
        self.rail_changes.append(RailChange(place, self.now, self.now))

    def trains_passed(self, warning):
        self.warnings.remove(warning)
        for work in self.rail_changes:
            work.passed.append(warning)

    # Opening and reporting

    def may_open(self, closure):
        return closure in self.closures and not self.is_blocked(closure.place)

    def may_report(self, section):
        if self.is_stopped(section):
            return False
        return all_of(self._is_warned(w) for w in self.rail_changes if w.place.enters(section))

    def _is_warned(self, work):
        """The duty lapses only after trains have been free to run there for a day."""
        # An older warning's trains may have passed before the work.
        sure = [w for w in work.passed if w.starts_at >= work.done_at]
        sure += [w for w in self.in_force if not w.ends_at]
        if work.place.lies_under(w.place for w in sure):
            return True
        # Nobody counts trains, so a warning that ends by the clock may or may not have met them.
        ordered = [warning.place for warning in (*work.passed, *self.warnings)]
        if work.met_a_warning or work.place.lies_under(ordered):
            return None
        return None if work.first_train and self.now - work.first_train > DAY - HOUR else False


def speed_at(limits, metre):
    return min((speed for place, speed in limits if place.holds(metre)), default=FULL)


def probes(*limits):
    """Every end of a limit or a section, and one place between each two."""
    places = [*SECTIONS, *(place for each in limits for place, _speed in each)]
    ends = sorted({end for place in places for end in place})
    return sorted([*ends, *((a + b) / 2 for a, b in pairwise(ends))])
