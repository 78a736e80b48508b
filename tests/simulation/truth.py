"""What really ran, what is really worn and who really did what. It knows nothing of the product."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta

ZONE = ZoneInfo("Europe/Kyiv")
ZERO = Decimal(0)
LEVELS = ("to1", "to2", "to3")  # each also counts as those before it
MOST_HOURS = {"to1": 20}
MOST_KM = {"to2": 4750, "to3": 9500}
LONGEST = {"to2": relativedelta(days=14), "to3": relativedelta(months=1)}
THINNEST_FLANGE, THICKEST_FLANGE = 25, 33


def at(day, hour):
    return datetime.combine(day, time.fromisoformat(hour), ZONE).astimezone(UTC)


def date_of(moment):
    return moment.astimezone(ZONE).date()


def span(hours):
    return timedelta(hours=float(hours))


class Use(NamedTuple):
    hours: Decimal = ZERO
    km: Decimal = ZERO


def total(uses):
    return Use(*map(sum, zip(Use(), *uses, strict=True)))


def is_past(level, used, done_at, moment):
    return (
        used.hours > MOST_HOURS.get(level, used.hours)
        or used.km > MOST_KM.get(level, used.km)
        or (level in LONGEST and date_of(moment) > date_of(done_at) + LONGEST[level])
    )


def is_sound(flange):
    return THINNEST_FLANGE <= flange <= THICKEST_FLANGE


@dataclass(eq=False, repr=False)
class Thing:
    id: int
    number: str

    def __repr__(self):
        return self.number


@dataclass(eq=False, repr=False)
class Part(Thing):
    turns: list = field(default_factory=list)  # those that it really ran
    works: list = field(default_factory=list)

    def used_since(self, work):
        return total([work.before, *(t.real for t in self.turns if t.departs_at > work.at)])


@dataclass(eq=False, repr=False)
class Wheelset(Part):
    flange: Decimal = Decimal(30)


@dataclass(eq=False, repr=False)
class Car(Part):
    wheelsets: list = field(default_factory=list)


@dataclass(eq=False, repr=False)
class Train(Thing):
    cars: list = field(default_factory=list)
    meter_on: Thing | None = None  # the train itself, or one of its cars
    odometer: Decimal = Decimal(70_000)
    is_out: bool = False
    turns: list = field(default_factory=list)  # every one that was released

    @property
    def wheelsets(self):
        return [wheelset for car in self.cars for wheelset in car.wheelsets]

    def owed(self, turn):
        """The highest maintenance that it needs before that turn, if any."""
        run_by = turn.departs_at + span(turn.plan.hours) - timedelta(seconds=1)
        for level in reversed(LEVELS):
            for car in self.cars:
                work = last_of(car.works, level)
                if is_past(level, total([car.used_since(work), turn.plan]), work.at, run_by):
                    return level
        return None

    def come_back(self, turn, real, now):
        self.is_out, self.odometer = False, self.odometer + real.km
        turn.real, turn.back_at, turn.odometer = real, now, self.odometer
        for part in [*self.cars, *self.wheelsets]:
            part.turns.append(turn)
        for wheelset in self.wheelsets:
            wheelset.flange -= real.km / 20_000


@dataclass(eq=False)
class Turn:
    train: Train
    departs_at: datetime  # these three are as planned
    returns_at: datetime
    plan: Use
    release: str = ""
    real: Use | None = None  # known once it is back, or known to have stayed in
    back_at: datetime | None = None
    odometer: Decimal | None = None

    @property
    def day(self):
        return date_of(self.departs_at)

    @property
    def is_whole_day(self):
        return self.plan.hours == 18

    def __repr__(self):
        return f"{self.train} of {self.departs_at.astimezone(ZONE):%d.%m %H:%M}"


@dataclass(frozen=True)
class Work:
    part: Part
    what: str  # a level of maintenance, "measurement" or "turning"
    at: datetime
    by: str = ""  # nobody, if it is from before the records
    flange: Decimal | None = None
    before: Use = field(default_factory=Use)  # run since then, before the records began


def last_of(works, what):
    """A measurement that failed starts no new period."""
    counting = LEVELS[LEVELS.index(what) :] if what in LEVELS else (what, "turning")
    passed = (work for work in works if work.flange is None or is_sound(work.flange))
    return max((work for work in passed if work.what in counting), key=lambda work: work.at)
