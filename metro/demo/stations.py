"""The demo's escalators and station equipment, with a month of made-up mornings."""

import random
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django.utils.translation import gettext as _

from escalators.hours import record_hours
from escalators.keys import BRAKE_TEST, DISTANCE, OVERHAUL, PRESTART
from escalators.modes import Mode, set_mode
from escalators.stops import clear_stop, record_stop
from inspections.assets.registration import register_asset
from inspections.defects.faults import report_fault
from inspections.duty.handover import hand_over
from inspections.duty.open_items import open_at
from inspections.duty.outages import request_outage, request_return
from inspections.journal.models import Entry
from inspections.mileage.earlier_service import record_last_service
from inspections.procedures.batches import Inspection, record_inspections
from inspections.register.access import access_of
from inspections.register.models import Asset, Station
from inspections.rules.periods import Usage
from metro.demo.crew import Crew
from metro.demo.register import Register

DAYS, BRIEF_FROM = 24, 8
CHECKED = {"emergency_brake_ready": True, "stop_switches_work": True, "idle_turns": 2}
EXAMINED = {"speed_ms": "0.74", "step_gap_mm": 5, "comb_gap_mm": 4}
EXAMINED |= {"skirt_gap_left_mm": 5, "skirt_gap_right_mm": 6}


@dataclass
class Stations(Crew):
    def add(self, kind: str, number: str, station: Station, unit: str, **passport: Any) -> Asset:
        values = {"kind": kind, "number": number, "unit": self.register.units[unit]}
        values |= {"line": station.line, "station": station, "passport": passport}
        return register_asset(values=values, by=self.register.people["admin"], now=self.now)

    def inspect(
        self, procedure: str, work: list[tuple[Asset, dict[str, Any]]], *signers: str
    ) -> list[Entry]:
        items = [Inspection(id=uuid4(), asset=a, procedure=procedure, readings=r) for a, r in work]
        author = self.register.people[signers[0]]
        entries = record_inspections(inspections=items, author=author, now=self.tick())
        self.sign(entries, *signers)
        return entries

    def check(self, distances: dict[Asset, float]) -> None:
        readings = CHECKED | {"magnet_gap_mm": 3}
        work = [
            (asset, readings | {DISTANCE: round(mm / 5) * 5}) for asset, mm in distances.items()
        ]
        self.inspect(PRESTART, work, "escalators")

    def served(self, asset: Asset, procedure: str, days_ago: int, km: int = 0) -> Entry:
        return record_last_service(
            asset=asset,
            procedure=procedure,
            done_at=self.now - timedelta(days=days_ago),
            since=Usage(km=Decimal(km)),
            basis=_("Made-up history"),
            **self.by("admin"),
        )


def load_stations(register: Register, now: datetime, *, is_brief: bool) -> None:
    crew = Stations(register, now - timedelta(days=DAYS + 1))
    central, riverside, harbour = register.stations[:3]
    places = [central] * 3 + [riverside] * 3
    machines = [
        crew.add(
            "escalator",
            str(number),
            station,
            "escalators",
            type="ЭТ-Демо",
            opening_km=180_000 + 9000 * number,
        )
        for number, station in enumerate(places, 1)
    ]
    bare = {"nominal_speed_ms": "0.75", "stopping_min_mm": 400, "stopping_max_mm": 900}
    new = crew.add("escalator", "7", harbour, "escalators", **bare)
    history = [
        crew.served(m, OVERHAUL, 1500, 41_000 + 9000 * n) for n, m in enumerate([*machines, new])
    ]
    history += [
        crew.served(m, "escalator.examination", 330 - 30 * n)
        for n, m in enumerate([*machines, new])
    ]
    history += [crew.served(machine, BRAKE_TEST, 60) for machine in [*machines, new]]
    crew.sign(history, "chief")
    _mornings(crew, machines, now, first=BRIEF_FROM if is_brief else 0)
    crew.now = now - timedelta(minutes=50)
    _overhaul(crew, machines[5])
    _signalling(crew, central, now)
    crew.now = now - timedelta(minutes=12)
    crew.check({machines[3]: 655, machines[4]: 690})
    set_mode(escalator=machines[3], mode=Mode.UP, **crew.by("escalators"))
    remark = _("Stopped going up, with a knock at the lower comb.")
    record_stop(escalator=machines[4], remark=remark, **crew.by("escalators"))


def _mornings(crew: Stations, machines: list[Asset], now: datetime, *, first: int) -> None:
    """The third machine's brake is wearing."""
    noise = random.Random(8)
    for day in range(first, DAYS):
        crew.now = now - timedelta(days=DAYS - day, hours=2)
        usual = {machine: noise.gauss(630 + 12 * n, 14) for n, machine in enumerate(machines)}
        usual[machines[2]] += 7.5 * day
        crew.check(usual)
        if day == 9:
            _brake_tests(crew, machines, usual)
        if cause := {5: "object", 12: "stop_switch", 19: "object"}.get(day):
            machine = machines[day % 2 * 3]
            stop = record_stop(escalator=machine, **crew.by("escalators")).outage
            crew.now += timedelta(minutes=20 + day)
            remedy = _("Inspected, and the comb cleared.")
            clear_stop(stop=stop, cause=cause, remedy=remedy, **crew.signed_by("escalators"))
            crew.check({machine: usual[machine]})
        for machine in machines if day % 6 == 5 else []:
            record_hours(escalator=machine, hours=Decimal(19 * 6), **crew.by("escalators"))


def _brake_tests(crew: Stations, machines: list[Asset], usual: dict[Asset, float]) -> None:
    runs = [
        (machine, {"brake": brake, "direction": way, "speed_ms": "0.75", DISTANCE: round(mm)})
        for machine in machines
        for brake, base in (("service", usual[machine]), ("emergency", 480))
        for way, mm in (("down", base + 20), ("up", base - 25))
    ]
    crew.inspect(BRAKE_TEST, runs, "escalators", "escalator-foreman")


def _overhaul(crew: Stations, machine: Asset) -> None:
    """It now awaits the inspector's permit."""
    asked = request_outage(asset=machine, reason=_("Overhaul"), **crew.signed_by("escalators"))
    crew.sign([asked], "dispatcher")
    staff = ("escalators", "escalator-foreman")
    crew.inspect(OVERHAUL, [(machine, {"order": "17"})], *staff)
    crew.inspect("escalator.acceptance", [(machine, {"passed": True})], staff[1], "escalator-head")
    outside = {"outsider": _("Demo Expert"), "body": _("Demo Testing Centre"), "document": "44"}
    readings = EXAMINED | outside | {"stage": "overhauled"}
    crew.inspect("escalator.overhaul_examination", [(machine, readings)], *staff)


def _signalling(crew: Stations, station: Station, now: datetime) -> None:
    crew.now = now - timedelta(hours=14)
    stop = crew.add("train_stop", "12", station, "signals")
    supply = crew.add("signalling_supply", "1", station, "signals", nominal_v=220)
    doors = crew.add("station_doors", "1", station, "signals")
    arm = {"arm_offset_mm": 305, "arm_height_mm": 87}
    crew.inspect("train_stop.inspection", [(stop, arm)], "signals")
    crew.inspect("signalling.supply", [(supply, {"voltage_v": 224})], "signals")
    asked = request_outage(asset=supply, reason=_("Changing a relay"), **crew.signed_by("signals"))
    crew.sign([asked], "duty")
    request_return(
        outage=asked.outage,
        work_done=_("Changing a relay"),
        test=_("Switched between both feeders."),
        sender=crew.register.people["signals"],
        **crew.signed_by("duty"),
    )
    fault = {"description": _("The left door does not close fully."), "severity": "defect"}
    report_fault(asset=doors, **dict[str, Any](fault), **crew.by("duty"))
    seen = open_at(station, access_of(crew.register.people["duty"], crew.now)).fingerprint
    relief = crew.register.people["duty2"]
    crew.sign(
        [hand_over(station=station, relief=relief, seen=seen, **crew.signed_by("duty"))], "duty2"
    )
