"""One of the demo's depots: its rolling stock, and the work that its crew records."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from typing import Any, ClassVar
from uuid import uuid4

from django.utils.translation import gettext as _

from inspections.assets.fitting import fit_part
from inspections.assets.registration import register_asset
from inspections.journal.models import Entry
from inspections.mileage.earlier_service import record_last_service
from inspections.mileage.runs import record_run
from inspections.procedures.batches import Inspection, record_inspections
from inspections.register.models import Asset, Metro
from inspections.rules.periods import Usage
from metro.demo.crew import Crew
from metro.demo.wheels import Wheels
from rollingstock.acceptance import accept_train
from rollingstock.release import release_train
from rollingstock.train_status import statuses

CARS, KMH = 4, 33
# Procedure, days before the records began, distance since.
WHEELSET_SERVICE = (("wheelset.full_examination", 200, 90_000),)
TRAIN_SERVICE = (
    ("maintenance.kr", 900, 400_000),
    ("car.reservoir_test", 900, 400_000),
    ("maintenance.tr2", 200, 90_000),
    ("car.device_overhaul", 200, 90_000),
    *WHEELSET_SERVICE,
)
STEP, TURN = timedelta(minutes=5), timedelta(hours=18)


@dataclass
class Depot(Crew):
    STEP: ClassVar[timedelta] = STEP

    key: str
    fitter: str
    foreman: str
    driver: str
    wheels: dict[int, Wheels] = field(default_factory=dict)

    def add(
        self,
        kind: str,
        number: str,
        parent: Asset | None = None,
        position: int = 0,
        **passport: Any,
    ) -> Asset:
        where = {"unit": self.register.units[self.key], "line": self.register.lines[self.key]}
        values = {"kind": kind, "number": number, "passport": passport, **where}
        foreman = self.register.people[self.foreman]
        asset = register_asset(values=values, by=foreman, now=self.now)
        if parent:
            fit_part(
                id=uuid4(),
                part=asset,
                parent=parent,
                position=position,
                author=foreman,
                now=self.now,
            )
        return asset

    def add_wheelset(self, number: str, parent: Asset | None = None, position: int = 0) -> Asset:
        passport = {"vehicle": "car", "back_to_back_mm": 1440, "opening_km": 400_000}
        wheelset = self.add("wheelset", number, parent, position, **passport)
        self.wheels[wheelset.id] = Wheels.usual(number)
        return wheelset

    def add_train(self, number: int) -> Asset:
        train = self.add("train", str(number))
        for position in range(1, CARS + 1):
            cab = {1: "first", CARS: "last"}.get(position, "none")
            car = self.add(
                "car",
                f"{number}{position}",
                train,
                position,
                type="81-714" if cab == "none" else "81-717",
                built_on="2004-09-01",
                opening_km=3_200_000 + number * 311,
                vehicle="car",
                als_fitted=cab != "none",
                trip_valve_axle=cab,
            )
            for axle in range(1, 5):
                self.add_wheelset(f"{car.number}-{axle}", car, axle)
        self.enter_earlier_service(train, TRAIN_SERVICE)
        return train

    def enter_earlier_service(self, asset: Asset, work: Iterable[tuple[str, int, int]]) -> None:
        entries = [
            record_last_service(
                asset=asset,
                procedure=procedure,
                done_at=self.now - timedelta(days=days),
                since=Usage(Decimal(km // KMH), Decimal(km)),
                basis=_("Made-up history"),
                **self.by("admin"),
            )
            for procedure, days, km in work
        ]
        self.sign(entries, self.foreman)

    def sign(self, entries: list[Entry], *logins: str) -> None:
        for login in logins:
            # Only a car that has АЛС-АРС needs its technician.
            if own := [e for e in entries if login != "als" or "als_responsible" in e.signers]:
                super().sign(own, login)

    def record(self, procedure: str, readings: dict[Asset, Any], *signers: str) -> list[Entry]:
        """The first of them records it, and all sign."""
        takes_gauge = Metro.objects.get().rulebook.procedures[procedure].spec.instrument
        gauge = self.register.gauges[self.key] if takes_gauge else None
        inspections = [
            Inspection(
                id=uuid4(),
                asset=asset,
                procedure=procedure,
                readings=read,
                instrument=gauge,
                confirmed=True,
            )
            for asset, read in readings.items()
        ]
        author = self.register.people[signers[0]]
        entries = record_inspections(inspections=inspections, author=author, now=self.tick())
        self.sign(entries, *signers)
        return entries

    def measure(self, assets: Iterable[Asset], **changed: dict[str, str]) -> list[Entry]:
        """`changed` gives, by wheelset number, readings in place of the simulated ones."""
        readings = {
            part: self.wheels[part.id].readings() | changed.get(part.number, {})
            for part in members(assets, "wheelset")
        }
        return self.record("wheelset.measurement", readings, self.fitter, self.foreman)

    def maintain(
        self, level: str, assets: Iterable[Asset], *faults: str, approved: bool = True
    ) -> None:
        """`faults` are found on the first car."""
        cars = members(assets, "car")
        readings = {car: {"faults": [*faults] if car == cars[0] else []} for car in cars}
        signers = [self.fitter, "als", *([self.foreman] if approved else [])]
        self.record(f"maintenance.{level}", readings, *signers)
        if level.startswith("tr"):
            sound = {car: {"passed": True} for car in cars}
            self.record("car.brake_trial", sound, self.fitter, self.foreman)

    def run(self, train: Asset, hours: int, release: Entry | None = None, remark: str = "") -> None:
        usage = Usage(Decimal(hours), Decimal(hours * KMH))
        by = self.by(self.fitter)
        ended_at = None if release else self.now
        entry = record_run(
            asset=train, usage=usage, planned_in=release, ended_at=ended_at, remark=remark, **by
        )
        for asset in self.wheels.keys() & entry.typed_details.assets:
            self.wheels[asset].km += hours * KMH

    def release(self, train: Asset, *, accepted: bool = True) -> Entry:
        [status] = statuses([train], metro=Metro.objects.get(), now=self.now)
        # It leaves at once for a full turn, so that the demo looks the same at any hour.
        by = self.signed_by(self.foreman)
        turn: dict[str, Any] = {"departs_at": self.now, "returns_at": self.now + TURN}
        release = release_train(train=train, seen=status.fingerprint, **turn, **by)
        if accepted:
            driver = self.register.signer(self.driver)
            accept_train(
                id=uuid4(), train=train, seen=status.fingerprint, signer=driver, now=self.now
            )
        return release


def members(assets: Iterable[Asset], kind: str) -> list[Asset]:
    """Of these assets and their parts as they now stand."""
    assets = [Asset.objects.get(id=asset.id) for asset in assets]
    trees = Asset.objects.trees(assets)
    return [part for asset in assets for part in trees[asset.id].with_parts() if part.kind == kind]
