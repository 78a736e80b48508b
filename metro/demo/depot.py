"""One of the demo's depots: its rolling stock, and the work that its crew records."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import timedelta
from decimal import Decimal
from typing import Any, ClassVar
from uuid import uuid4

from django.utils.translation import gettext as _

from inspections.assets.new_stock import NewAsset, register_formed
from inspections.journal.models import Entry
from inspections.mileage.earlier_service import record_last_service
from inspections.mileage.runs import record_run
from inspections.procedures.batches import Inspection, record_inspections
from inspections.register.models import Asset, Metro
from inspections.rules.periods import Usage
from metro.demo.crew import Crew
from metro.demo.wheels import Wheels
from rollingstock.acceptance import accept_train
from rollingstock.models import Remark
from rollingstock.release import release_train
from rollingstock.remarks import answer_remark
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

    def add(self, new: NewAsset) -> Asset:
        where = {"unit": self.register.units[self.key], "line": self.register.lines[self.key]}
        whole = replace(new, values={**new.values, **where})
        asset = register_formed(whole=whole, by=self.register.people[self.foreman], now=self.now)
        wheelsets = (part for part in asset.with_parts() if part.kind == "wheelset")
        self.wheels |= {each.id: Wheels.usual(each.number) for each in wheelsets}
        return asset

    def add_train(self, number: int) -> Asset:
        train = self.add(new_train(number, CARS))
        self.enter_earlier_service(train, TRAIN_SERVICE)
        return train

    def enter_earlier_service(self, asset: Asset, work: Iterable[tuple[str, int, int]]) -> None:
        entries = [
            record_last_service(
                asset=asset,
                procedure=procedure,
                done_at=self.now - timedelta(days=days, hours=1),
                since=Usage(Decimal(km // KMH), Decimal(km)),
                basis=_("Made-up history"),
                id=uuid4(),
                author=self.register.people["admin"],
                now=self.now,
            )
            for procedure, days, km in work
        ]
        self.sign(entries, self.foreman)

    def sign(self, entries: list[Entry], *logins: str) -> None:
        for login in logins:
            # Only a car that has АЛС-АРС needs its technician.
            if own := [e for e in entries if login != "als" or "als_responsible" in e.signers]:
                super().sign(own, login)

    def record(
        self,
        procedure: str,
        readings: dict[Asset, Any],
        *signers: str,
        notes: dict[Asset, str] | None = None,
    ) -> list[Entry]:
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
                remark=(notes or {}).get(asset, ""),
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

    def answer(self, remark: Remark, text: str) -> None:
        answer = answer_remark(remark=remark, text=text, **self.signed_by(self.fitter))
        self.sign([answer], self.driver)

    def release(self, train: Asset, *, accepted: bool = True, **turn: Any) -> Entry:
        """With no turn given it leaves at once, so that the demo looks the same at any hour."""
        [status] = statuses([train], metro=Metro.objects.get(), now=self.now)
        by = self.signed_by(self.foreman)
        turn = turn or {"departs_at": self.now, "returns_at": self.now + TURN}
        release = release_train(train=train, seen=status.fingerprint, **turn, **by)
        if accepted:
            driver = self.register.signer(self.driver)
            accept_train(
                id=uuid4(), train=train, seen=status.fingerprint, signer=driver, now=self.now
            )
        return release


def new_asset(kind: str, number: str, *parts: NewAsset, **passport: Any) -> NewAsset:
    return NewAsset({"kind": kind, "number": number, "passport": passport}, parts)


def new_wheelset(number: str) -> NewAsset:
    return new_asset("wheelset", number, vehicle="car", back_to_back_mm=1440, opening_km=400_000)


def new_train(number: int, cars: int) -> NewAsset:
    def car(position: int) -> NewAsset:
        cab = {1: "first", cars: "last"}.get(position, "none")
        return new_asset(
            "car",
            f"{number}{position}",
            *(new_wheelset(f"{number}{position}-{axle}") for axle in range(1, 5)),
            type="81-714" if cab == "none" else "81-717",
            built_on="2004-09-01",
            opening_km=3_200_000 + number * 311,
            vehicle="car",
            als_fitted=cab != "none",
            trip_valve_axle=cab,
        )

    return new_asset("train", str(number), *map(car, range(1, cars + 1)))


def members(assets: Iterable[Asset], kind: str) -> list[Asset]:
    """Of these assets and their parts as they now stand."""
    assets = list(assets)
    trees = Asset.objects.trees(assets)
    return [part for asset in assets for part in trees[asset.id].with_parts() if part.kind == kind]


def find(number: str) -> Asset:
    return Asset.objects.exclude(kind="escalator").get(number=number)
