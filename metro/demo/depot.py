"""One of the demo's depots: its trains, and the work that its crew records."""

import random
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django.utils.translation import gettext as _

from inspections.journal.assets import fit_part, register_asset
from inspections.journal.inspecting import Inspection, record_inspections
from inspections.journal.models import Entry
from inspections.journal.running import record_last_service, record_run
from inspections.journal.signing import sign_entries
from inspections.register.models import Asset, Metro
from inspections.rules.periods import Usage
from metro.demo.register import Register
from rollingstock.board import statuses
from rollingstock.release import release_train

CARS = 4
# Procedure, days ago, distance since.
EARLIER_SERVICE = (
    ("maintenance.kr", 1000, 380_000),
    ("maintenance.tr2", 400, 150_000),
    ("maintenance.tr1", 70, 27_000),
    ("maintenance.to3", 2, 900),
    ("car.reservoir_test", 1000, 380_000),
    ("wheelset.full_examination", 400, 150_000),
    ("wheelset.measurement", 30, 12_000),
    ("train.brake_test", 70, 27_000),
    ("train.commission_inspection", 70, 27_000),
)


@dataclass
class Depot:
    register: Register
    key: str
    fitter: str
    foreman: str

    def add_train(self, number: int, now: datetime) -> Asset:
        train = self._add("train", str(number), {}, now)
        for position in range(1, CARS + 1):
            cab = {1: "first", CARS: "last"}.get(position, "none")
            passport = {
                "type": "81-714" if cab == "none" else "81-717",
                "vehicle": "car",
                "als_fitted": cab != "none",
                "trip_valve_axle": cab,
            }
            car = self._add("car", f"{number}{position}", passport, now, train, position)
            for axle in range(1, 5):
                wheelset = {"vehicle": "car", "back_to_back_mm": 1440}
                self._add("wheelset", f"{car.number}-{axle}", wheelset, now, car, axle)
        return Asset.objects.in_its_tree(train)

    def _add(
        self,
        kind: str,
        number: str,
        passport: dict[str, Any],
        now: datetime,
        parent: Asset | None = None,
        position: int = 0,
    ) -> Asset:
        where = {"unit": self.register.units[self.key], "line": self.register.lines[self.key]}
        values = {"kind": kind, "number": number, "passport": passport, **where}
        foreman = self.register.people[self.foreman]
        asset = register_asset(values=values, by=foreman, now=now)
        if parent:
            fit_part(
                id=uuid4(), part=asset, parent=parent, position=position, author=foreman, now=now
            )
        return asset

    def enter_earlier_service(self, train: Asset, now: datetime) -> None:
        entries = [
            record_last_service(
                id=uuid4(),
                asset=train,
                procedure=procedure,
                done_at=now - timedelta(days=days),
                since=Usage(Decimal(km // 35), Decimal(km)),
                basis=_("Made-up history"),
                author=self.register.people["admin"],
                now=now,
            )
            for procedure, days, km in EARLIER_SERVICE
        ]
        self.sign(entries, now, self.foreman)

    def sign(self, entries: list[Entry], now: datetime, *logins: str) -> None:
        for login in logins:
            seen = {entry: entry.hash for entry in entries}
            sign_entries(seen=seen, signer=self.register.signer(login), now=now)

    def record(self, procedure: str, readings: dict[Asset, Any], now: datetime) -> list[Entry]:
        gauge = self.register.gauges[self.key] if procedure == "wheelset.measurement" else None
        inspections = [
            Inspection(
                id=uuid4(), asset=asset, procedure=procedure, readings=read, instrument=gauge
            )
            for asset, read in readings.items()
        ]
        author = self.register.people[self.fitter]
        entries = record_inspections(inspections=inspections, author=author, now=now)
        self.sign(entries, now, self.fitter)
        return entries

    def measure(self, car: Asset, now: datetime, **on_second_axle: str) -> None:
        dice = random.Random(car.number)
        readings = {
            wheelset: {
                f"{name}_{side}_mm": f"{dice.uniform(low, high):.1f}"
                for name, low, high in (("flange_thickness", 27, 31), ("tread_wear", 0.5, 2))
                for side in ("left", "right")
            }
            for wheelset in car.fitted
        }
        readings[car.fitted[1]] |= on_second_axle
        self.sign(self.record("wheelset.measurement", readings, now), now, self.foreman)

    def to1(self, train: Asset, now: datetime, *faults: str, approved: bool = True) -> None:
        """`faults` are found on the first car."""
        readings = {car: {"faults": [*faults] if car.position == 1 else []} for car in train.fitted}
        entries = self.record("maintenance.to1", readings, now)
        if approved:
            self.sign(entries, now, self.foreman)

    def run(self, train: Asset, hours: int, now: datetime) -> None:
        usage, author = (
            Usage(Decimal(hours), Decimal(hours * 35)),
            self.register.people[self.fitter],
        )
        record_run(id=uuid4(), asset=train, usage=usage, author=author, now=now)

    def release(self, train: Asset, now: datetime) -> None:
        [status] = statuses([train], metro=Metro.objects.get(), now=now)
        signer = self.register.signer(self.foreman)
        release_train(id=uuid4(), train=train, seen=status.fingerprint, signer=signer, now=now)
