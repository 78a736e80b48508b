"""The demo's story: after a year of work, trains in different states, tracks, stations."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.utils import translation

from inspections.acts.rendering import leave_until_asked_for
from inspections.database.sealing import sealed
from inspections.register.models import Asset
from metro.demo.depot import STEP, WHEELSET_SERVICE, Depot, find, new_wheelset
from metro.demo.night import night_zone, turn_of, work_half_the_night
from metro.demo.planning import hand_out_tonight, plan_the_month
from metro.demo.register import load_register
from metro.demo.stations import load_stations
from metro.demo.track import load_track_district
from metro.demo.works import add_works_train
from metro.demo.year import ROUND, ROUNDS, live_a_year, sticking_door

ZONES = {"uk": "Europe/Kyiv", "ru": "Europe/Moscow"}
NEWEST_ACTS = 1


@sealed()
def load_demo(*, language: str, now: datetime, is_small: bool = False) -> None:
    """The small one has five trains and no timetable, and keeps its language's own time zone."""
    zone = ZONES.get(language, "UTC") if is_small else night_zone(now)
    # The story's last hour must lie in one operating day, and that usually starts at three.
    day_start = time(2) if now.astimezone(ZoneInfo(zone)).hour == 3 else None
    with translation.override(language):
        start = now - ROUNDS * ROUND - timedelta(days=2)
        register = load_register(
            language=language, time_zone=zone, now=start, day_starts_at=day_start
        )
        north = Depot(register, start, "north", "fitter", "foreman", "driver")
        south = Depot(register, start, "south", "fitter2", "foreman2", "driver2")
        fleets = [(north, (101, 102, 103, 104)), (south, (201,))]
        trains = {n: depot.add_train(n) for depot, numbers in fleets for n in numbers}
        for number in ("S-1", "S-2"):
            north.enter_earlier_service(north.add(new_wheelset(number)), WHEELSET_SERVICE)
        for depot, numbers in fleets:
            live_a_year(depot, [trains[number] for number in numbers], start, is_brief=not is_small)
            _yesterday(depot, [trains[number] for number in numbers], now)
        add_works_train(replace(north, now=now - timedelta(weeks=3)))
        if not is_small:
            work_half_the_night(replace(north), [trains[n] for n in fleets[0][1]], now)
            plan_the_month(replace(north), now)
            hand_out_tonight(replace(north), now)
        _tonight(north, south, trains, now, by_timetable=not is_small)
        load_track_district(register, now)
        load_stations(register, now, is_brief=not is_small)
        leave_until_asked_for(but=NEWEST_ACTS)


def _yesterday(depot: Depot, trains: list[Asset], now: datetime) -> None:
    depot.now = now - timedelta(hours=27)
    depot.maintain("to1", trains)
    releases = [depot.release(train) for train in trains]
    depot.now = now - timedelta(hours=4)
    for train, release in zip(trains, releases, strict=True):
        # Trains 101 and 103 come back an hour past their ТО-1.
        depot.run(train, 21 if train.number in ("101", "103") else 17, release)


def _tonight(
    north: Depot, south: Depot, trains: dict[int, Asset], now: datetime, *, by_timetable: bool
) -> None:
    sticking_door(north, answered=False)
    north.measure([find("S-2")])
    north.maintain("to1", [trains[102]])
    north.maintain("to1", [trains[104]], "seal_missing")
    north.maintain("to1", [trains[103]], approved=False)
    south.measure([find("2013")], **{"2013-2": {"flat_depth_right_mm": "0.6"}})
    for number, is_accepted in ((102, True), (104, False)):
        if by_timetable or not is_accepted:  # with none, train 102 has been out for two hours
            north.now = now - STEP
        turn = turn_of(trains[number], north.now) if by_timetable else {}
        north.release(trains[number], accepted=is_accepted, **turn)
