"""A station with two examined escalators and a signalling supply, and its people's work."""

from uuid import uuid4

from escalators.board import statuses
from escalators.modes import set_mode
from escalators.stops import clear_stop, record_stop
from inspections.assets.registration import register_asset
from inspections.duty.handover import hand_over
from inspections.duty.open_items import open_at
from inspections.duty.outages import request_outage, request_return
from inspections.procedures.batches import Inspection, record_inspections
from inspections.register.access import access_of
from inspections.register.changes import save_shared, save_unit
from inspections.register.models import Station, Unit

PASSPORT = {"nominal_speed_ms": "0.75", "emergency_brake": "rising_torque"}
PASSPORT |= {"stopping_min_mm": 470, "stopping_max_mm": 900}
PASSPORT |= {"emergency_stopping_min_mm": 250, "emergency_stopping_max_mm": 700}
PASSPORT |= {"magnet_gap_min_mm": 2, "magnet_gap_max_mm": 4}
SOUND = {"magnet_gap_mm": 3, "stopping_distance_mm": 600, "idle_turns": 2}
SOUND |= {"emergency_brake_ready": True, "stop_switches_work": True}
EXAMINED = {"speed_ms": "0.74", "step_gap_mm": 5, "comb_gap_mm": 4}
EXAMINED |= {"skirt_gap_left_mm": 5, "skirt_gap_right_mm": 6}
ALL_RUNS = [(brake, way, 600) for brake in ("service", "emergency") for way in ("up", "down")]


class Hall:
    def __init__(self, world):
        self.world = world
        for name in ("escalators", "plant"):
            values = {"name": f"{name.title()} unit", "parent": world.units["metro"]}
            world.units[name] = world.save(save_unit, Unit(), **values)
        self.station = world.save(save_shared, Station(), name="Central", line=world.line)
        self.operator = world.hire("operator", "escalator_operator", "escalators")
        self.foreman = world.hire("master", "escalator_foreman", "escalators")
        self.head = world.hire("head", "district_head", "escalators")
        self.mechanic = world.hire("mechanic", "electromechanic", "plant")
        self.officer, self.relief = (
            world.hire(login, "duty_officer", "traffic", station=self.station)
            for login in ("officer", "relief")
        )
        self.dispatcher = world.hire("controller", "dispatcher", "traffic", line=world.line)
        self.first, self.second = (self.add_escalator(number) for number in "12")
        self.supply = self.add("signalling_supply", "1", "plant", nominal_v=220)

    def add(self, kind, number, unit, **passport):
        world = self.world
        values = {"kind": kind, "number": number, "unit": world.units[unit], "line": world.line}
        values |= {"station": self.station, "passport": passport}
        return register_asset(values=values, by=world.admin, now=world.now)

    def add_escalator(self, number, passport=PASSPORT):
        escalator = self.add("escalator", number, "escalators", **passport)
        self.world.serviced(escalator, "escalator.examination", "escalator.brake_test")
        return escalator

    def status(self, escalator=None):
        rows = [self.world.fresh(escalator or self.first)]
        return statuses(rows, metro=self.world.metro, now=self.world.now)[0]

    def state(self, escalator=None):
        return self.status(escalator).state

    def check(self, escalator=None, /, *, signed=True, at=None, **readings):
        entry = self.world.inspect(
            escalator or self.first,
            "escalator.prestart",
            SOUND | readings,
            self.operator,
            performed_at=at,
        )
        return self.world.sign(entry, self.operator) if signed else entry

    def work(self, procedure, readings, *signers):
        signers = signers or (self.operator, self.foreman)
        entry = self.world.inspect(self.first, f"escalator.{procedure}", readings, signers[0])
        return self.world.sign(entry, *signers)

    def test_brakes(self, runs=ALL_RUNS, **more):
        items = [
            Inspection(
                id=uuid4(),
                asset=self.first,
                procedure="escalator.brake_test",
                readings={"brake": brake, "direction": way, "stopping_distance_mm": mm}
                | {"speed_ms": "0.75", **more},
            )
            for brake, way, mm in runs
        ]
        entries = record_inspections(inspections=items, author=self.operator, now=self.world.now)
        return self.world.sign(entries, self.operator, self.foreman)

    def mend(self, defect, remeasurement=None):
        repair = self.world.repair(defect, remeasurement, self.operator)
        return self.world.sign(repair, self.operator, self.foreman)

    def set_mode(self, mode, by=None):
        return self.world.do(set_mode, by or self.operator, escalator=self.first, mode=mode)

    def stop(self, by=None, **given):
        return self.world.do(record_stop, by or self.officer, escalator=self.first, **given).outage

    def clear(self, stop, cause="object", by=None, **given):
        given.setdefault("remedy", "" if given.get("restart") else "Removed")
        return self.world.order(clear_stop, by or self.operator, stop=stop, cause=cause, **given)

    def take_out(self, asset, by, *consent, **given):
        entry = self.world.order(request_outage, by, asset=asset, reason="A relay", **given)
        return (self.world.sign(entry, *consent) if consent else entry).outage

    def put_back(self, outage, by, *consent, **given):
        given = {"outage": outage, "work_done": "Changed", "test": "Tried twice"} | given
        entry = self.world.order(request_return, by, **given)
        return self.world.sign(entry, *consent) if consent else entry

    def open_items(self):
        return open_at(self.station, access_of(self.officer, self.world.now))

    def hand_over(self, by=None, **given):
        usual = {"relief": self.relief, "seen": self.open_items().fingerprint}
        return self.world.order(
            hand_over, by or self.officer, station=self.station, **usual | given
        )
