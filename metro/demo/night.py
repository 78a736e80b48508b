"""The north depot at its real size: a timetable, 31 more trains, and half a night's work done."""

from datetime import UTC, datetime, time, timedelta
from typing import Any

from django.utils.translation import gettext as _

from inspections.register.models import Asset, Metro
from metro.demo.depot import KMH, Depot, new_train
from rollingstock.night_sheet import row_of
from rollingstock.timetable import RouteTimes, allocate, save_timetable

NUMBERS, CARS, ROUTES = range(105, 136), 8, 32
HOUR_OF_THE_NIGHT = 3
# In the order of their departures. The last three are the reserve.
LINE_UP = [102, 105, 106, 104, 107, 108, 103, *range(109, 120), 101, *range(120, 136)]
RELEASED, ACCEPTED, MAINTAINED, RUNS_ENTERED = 4, 2, 17, 4  # how many of the new trains


def night_zone(now: datetime) -> str:
    """A time zone in which it is now the middle of the night. In these names, minus is east."""
    ahead = (HOUR_OF_THE_NIGHT - now.astimezone(UTC).hour + 11) % 24 - 11
    return f"Etc/GMT{-ahead:+}"


def _timetable() -> list[RouteTimes]:
    def route(index: int) -> RouteTimes:
        hour, minute = divmod(5 * 60 + 20 + index * 4, 60)
        is_for_the_peaks = index >= ROUTES - 6
        back = time(20 if is_for_the_peaks else (hour + 17) % 24, minute)
        return RouteTimes(str(index + 1), time(hour, minute), back)

    return [route(index) for index in range(ROUTES)]


def add_new_trains(depot: Depot, old: list[Asset], now: datetime) -> list[Asset]:
    """Their records begin two days ago, from what the old books say."""
    depot.now, trains = now - timedelta(days=2), []
    for number in NUMBERS:
        trains.append(train := depot.add(new_train(number, CARS)))
        days = {
            "maintenance.kr": 900,
            "car.reservoir_test": 900,
            "car.device_overhaul": 200,
            "wheelset.full_examination": 200,
            "maintenance.tr2": 30 + number * 37 % 140,
            "train.brake_test": 30 + number * 37 % 140,
            "train.commission_inspection": 20 + number * 11 % 140,
            "wheelset.measurement": 5 + number * 17 % 50,
            "maintenance.to3": 1 + number % 6,
        }
        service = [(work, ago, ago * 14 * KMH) for work, ago in days.items()]
        depot.enter_earlier_service(train, [*service, ("maintenance.to1", 0, 0)])
    who: dict[str, Any] = {"by": depot.register.people[depot.foreman], "now": depot.now}
    save_timetable(unit=trains[0].unit, weekdays=_timetable(), **who)
    by_number = {int(train.number): train for train in (*old, *trains)}
    changes = [
        (by_number[n], {"route": str(i + 1) if i < ROUTES else "", "track": str(i * 3 % 35 + 1)})
        for i, n in enumerate(LINE_UP)
    ]
    allocate(changes=changes, **who)
    return trains


def turn_of(train: Asset, now: datetime) -> dict[str, Any]:
    """By the timetable, as `release_train` takes it."""
    row = row_of(train, metro=Metro.objects.get(), now=now)
    return {
        "route": row.route,
        "departs_at": row.asked.departs_at,
        "returns_at": row.asked.returns_at,
    }


def work_half_the_night(depot: Depot, trains: list[Asset], now: datetime) -> None:
    calendar, routes = Metro.objects.get().calendar, _timetable()
    yesterday, releases = calendar.date_of(now) - timedelta(days=1), {}
    depot.now = calendar.at(yesterday, time(2))
    for train in trains:
        if (index := LINE_UP.index(int(train.number))) < ROUTES:
            route, leaves, back = routes[index]
            assert back is not None
            turn: dict[str, Any] = {"route": route, "departs_at": calendar.at(yesterday, leaves)}
            turn["returns_at"] = calendar.at(yesterday + timedelta(days=back < leaves), back)
            releases[train] = depot.release(train, accepted=False, **turn)

    depot.now = now - timedelta(hours=3)
    for train in trains[:RUNS_ENTERED]:
        depot.run(train, 17, releases[train])
    for index, train in enumerate(trains[:MAINTAINED]):
        depot.now = now - timedelta(minutes=160 - 8 * index)
        _inspect(depot, train, is_approved=index < RELEASED)
    depot.now = now - timedelta(minutes=30)
    for index, train in enumerate(trains[:RELEASED]):
        depot.release(train, accepted=index < ACCEPTED, **turn_of(train, depot.now))


def _inspect(depot: Depot, train: Asset, *, is_approved: bool) -> None:
    found = {
        "1113": ({"doors_severity": "unfit"}, _("The third door on the right does not close")),
        "1166": ({"compressor_severity": "defect"}, _("The compressor knocks as it starts")),
    }
    readings, notes = {}, {}
    for car in train.fitted:
        fault, notes[car] = found.get(car.number, ({}, ""))
        readings[car] = {"faults": [], **fault}
    signers = [depot.fitter, *[depot.foreman] * is_approved]
    depot.record("maintenance.to1", readings, *signers, notes=notes)
