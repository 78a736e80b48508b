"""The demo's story: five trains, each in another state, and an escalator."""

from datetime import datetime, timedelta
from uuid import uuid4

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from inspections.journal.assets import register_asset
from inspections.journal.running import record_last_service
from inspections.journal.signing import sign_entries
from inspections.rules.periods import Usage
from metro.demo.depot import Depot
from metro.demo.register import Register, load_register


@transaction.atomic
def load_demo(*, language: str, now: datetime) -> None:
    with translation.override(language):
        start, night = now - timedelta(days=3), now - timedelta(hours=2)
        register = load_register(language=language, now=start)
        north = Depot(register, "north", fitter="fitter", foreman="foreman")
        south = Depot(register, "south", fitter="fitter2", foreman="foreman2")
        trains = {}
        for number in (101, 102, 103, 104, 201):
            depot = north if number < 200 else south
            train = trains[number] = depot.add_train(number, start)
            depot.enter_earlier_service(train, start)
            depot.to1(train, now - timedelta(hours=30))
            # Train 101 is left as it came back: an hour past its ТО-1.
            depot.run(train, 21 if number == 101 else 17, now - timedelta(hours=4))

        for car in trains[102].fitted:
            north.measure(car, night)
        north.to1(trains[102], night)
        north.release(trains[102], now)
        north.to1(trains[104], night, "seal_missing")
        north.release(trains[104], now)
        north.run(trains[103], 4, now - timedelta(hours=3))
        north.to1(trains[103], night, approved=False)
        south.measure(trains[201].fitted[2], night, flat_depth_right_mm="0.6")
        _add_escalator(register, start)


def _add_escalator(register: Register, now: datetime) -> None:
    admin, station = register.people["admin"], register.stations[0]
    passport = {"nominal_speed_ms": "0.75", "emergency_brake": "rising_torque"}
    passport |= {"stopping_min_mm": "470", "stopping_max_mm": "900"}
    passport |= {"magnet_gap_min_mm": "2", "magnet_gap_max_mm": "4"}
    values = {"kind": "escalator", "number": "1", "unit": register.units["escalators"]}
    values |= {"line": station.line, "station": station, "passport": passport}
    entry = record_last_service(
        id=uuid4(),
        asset=register_asset(values=values, by=admin, now=now),
        procedure="escalator.examination",
        done_at=now - timedelta(days=352),
        since=Usage(),
        basis=_("Made-up history"),
        author=admin,
        now=now,
    )
    sign_entries(seen={entry: entry.hash}, signer=register.signer("chief"), now=now)
