"""The figures and records of the model in model.py, from the specifications alone."""

from calendar import monthrange
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("Europe/Kyiv")
SERVICE_STARTS, SERVICE_ENDS = time(5, 30), time(1)
USUAL_HOURS, USUAL_KM = Decimal(18), Decimal(600)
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
    scrapped: bool = False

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


@dataclass(eq=False, kw_only=True)
class Record:
    annulled: bool = False


@dataclass(eq=False)
class Note(Record):
    """An entry that neither blocks nor frees anything, and nor does its annulment."""

    kind: str


@dataclass(eq=False)
class Work(Record):
    """An inspection, maintenance or turning. A check is named by a (key, side) pair."""

    stock: Stock
    procedure: str
    readings: dict
    done_at: datetime
    checks: dict[tuple[str, str], bool]
    complete: bool
    awaits: list[str]
    rejected: bool = False
    imported: bool = False
    corrects: "Work | None" = None
    corrections: list["Work"] = field(default_factory=list)

    @property
    def signed(self):
        """An import never stands in for the signers."""
        return not (self.awaits or self.imported)

    @property
    def passed(self):
        return self.complete and all(self.checks.values())

    @property
    def correction(self):
        return next((later for later in self.corrections if not later.rejected), None)

    @property
    def replaced(self):
        later = self.correction
        return self.annulled or bool(later and (later.signed or later.replaced))

    @property
    def earlier_versions(self):
        return [self.corrects, *self.corrects.earlier_versions] if self.corrects else []

    def stands(self, strict):
        """The rules do not say what signed work clears while its correction is unsigned."""
        return self.signed and not self.replaced and not (strict and self.corrections)

    def counts_as(self, procedure):
        return counts_as(self.procedure, procedure)


@dataclass(eq=False)
class Finding(Record):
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
    later_dates: list["LaterDate"] = field(default_factory=list)

    @property
    def repair_by(self):
        given = (order.day for order in self.later_dates if not order.annulled)
        return max([last_day(self.found_at, DAYS_TO_REPAIR), *given])

    def is_open(self, strict):
        if self.closed_by or self.annulled:
            return False
        if self.source and self.source.replaced:
            return strict and self.judged_again
        if self.reopened_by and (self.reopened_by.rejected or self.reopened_by.replaced):
            return strict
        return strict or not self.doubtful


@dataclass(eq=False)
class Repair(Record):
    """Or a voiding, or a scrapping: whatever closes a defect."""

    stock: Stock
    check: tuple[str, str]
    recorded_at: datetime
    remeasurement: Work | None = None


@dataclass(eq=False)
class LaterDate(Record):
    """For a repair."""

    day: date


@dataclass(eq=False)
class Waiver(Record):
    last_day: date


@dataclass(eq=False)
class Hold(Record):
    stock: Stock
    inherited: bool = False  # from the train that the car has left
    stands_for: list[Finding] = field(default_factory=list)
    doubtful: bool = False
    lifting: "Lifting | None" = None

    def is_on(self, strict):
        lifted = self.lifting and not self.lifting.annulled
        return not (self.annulled or lifted) and (strict or not self.doubtful)


@dataclass(eq=False)
class Lifting(Record):
    pass


@dataclass(eq=False)
class EarlierService(Record):
    """From the old books, with the running from then until these records began."""

    stock: Stock
    procedure: str | None
    done_at: datetime
    hours: Decimal = Decimal(0)
    km: Decimal = Decimal(0)


@dataclass(eq=False)
class LongerDistance(Record):
    """A mileage extension. For each car, it lasts while the work of that time is the latest."""

    procedure: str
    km: Decimal
    counted_from: dict[Stock, datetime]


@dataclass(eq=False)
class Move(Record):
    """A change of parts, and how every train stood from then on."""

    since: datetime
    trees: dict[Stock, list[Stock]]
    whole: list[Stock]  # the trains with no position empty
    back: list[tuple] = field(default_factory=list)  # the moves that undo it
    caused: list[Hold | Finding] = field(default_factory=list)
    closing: Repair | None = None  # if it is a scrapping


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


def counts_as(done, procedure):
    escalation = MAINTENANCE if procedure in MAINTENANCE else WHEEL_WORK
    higher = escalation[escalation.index(procedure) :] if procedure in escalation else [procedure]
    return done in higher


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


def span_of(hours):
    return timedelta(hours=float(hours))


def start_of_service(moment):
    return datetime.combine(local_day(moment), SERVICE_STARTS, ZONE).astimezone(UTC)


def end_of_service(moment):
    today = datetime.combine(local_day(moment), SERVICE_ENDS, ZONE).astimezone(UTC)
    return today if moment < today else today + timedelta(days=1)
