"""A few nights in which every kind of entry is written, with the same ids and times on each run."""

import random
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from types import SimpleNamespace
from unittest.mock import patch

import time_machine

from inspections.approvals.instruments import save_instrument
from inspections.assets.incidents import report_incident
from inspections.defects.faults import report_fault
from inspections.defects.models import Defect
from inspections.defects.seen_again import confirm_defect
from inspections.job_cards.models import JobCard
from inspections.journal.models import Entry
from inspections.mileage.extensions import request_mileage_extension
from inspections.mileage.meters import Meter, record_meter_reading
from inspections.readiness.holds import lift_hold, place_hold
from inspections.readiness.permits import request_permit
from inspections.readiness.waivers import request_waiver
from inspections.repairs.orders import extend_repair_date, scrap_asset
from inspections.rule_changes.proposals import propose_period, propose_plan, propose_plan_end
from inspections.work_orders.orders import raise_campaign
from tests.district import GEOMETRY_LIMITS, District, run_file, wide
from tests.importing import WHEELS, bring
from tests.night import Night
from tests.photos import attach
from tests.station import Hall
from tests.world import START, World
from track.warnings.ending import note_trains_passed
from track.window.nights import usual_break

HOUR = timedelta(hours=1)


class SeededWorld(World):
    """Each look at the clock moves it on by a second, and seeds the next UUIDs from that time."""

    def __init__(self, clock, dice):
        self.clock, self.dice = clock, dice
        super().__init__()

    @property
    def now(self):
        self.clock.shift(1)
        self.dice.seed(super().now.isoformat())
        return super().now


def play(after_each_story=lambda _world: None):
    """Needs an empty database, since the ids of rows are hashed too."""
    dice = random.Random(0)
    with (
        time_machine.travel(START, tick=False) as clock,
        patch("uuid.os", SimpleNamespace(urandom=dice.randbytes)),
    ):
        world = SeededWorld(clock, dice)
        for story in (
            _release,
            _defects,
            _mileage,
            _parts,
            _import,
            _track,
            _station,
            _rules,
            _plan,
            _rails,
            _night,
        ):
            story(world)
            after_each_story(world)
            clock.shift(HOUR)
        return world


def _release(world):
    world.sign(world.maintain("to1", "seal_missing"))
    release = world.release(hours=Decimal("10.5"))
    world.accept(remark="Taken over")
    world.sign(world.answer(world.remark(topic="doors", again=True)), world.driver)
    world.clock.shift(11 * HOUR)
    world.run(hours="10.25", km=300, planned_in=release)
    world.void(world.remark(world.train, unsafe=True).entry.findings.get().defect)


def _defects(world):
    first = world.sign(world.measure())
    attach(world, b"%PDF-1.4 made up %%EOF", "report.pdf", entry=first)
    world.sign(world.measure(corrects=first, remark="Misread", tread_wear_left_mm="1.3"))
    world.sign(world.measure(flange_thickness_left_mm="26", confirmed=True))
    defect = world.thin_flange()
    world.sign(world.repair(defect, world.sign(world.measure())))
    world.annul(world.measure(tread_wear_left_mm=None))
    world.void(world.thin_flange(performed_at=datetime(26, 5, 1, tzinfo=UTC)))

    seen = {"description": "A loose handrail", "severity": "restricted", "speed_limit_kmh": 40}
    fault = world.do(report_fault, world.driver, asset=world.car, remedy="Weld", **seen)
    later = {"repair_by": (world.now + 90 * 24 * HOUR).date(), "reason": "No parts"}
    world.order(extend_repair_date, world.foreman, defect=fault.findings.get().defect, **later)

    hold = world.do(place_hold, world.driver, asset=world.car, reason="A smell").hold
    move = {"purpose": "transfer", "expires_at": world.now + HOUR, "conditions": "Empty"}
    permit = world.do(request_permit, world.fitter, asset=world.train, **move)
    world.sign(permit, world.foreman)
    world.order(lift_hold, world.foreman, hold=hold, reason="Nothing found")
    world.annul(world.do(report_incident, world.driver, asset=world.train, event="brake_suspect"))


def _mileage(world):
    run = world.run(hours=2, km="80.50", remark="Shunting", is_extra=True)
    world.sign(world.run(hours=2, km=70, corrects=run, remark="Misread"), world.foreman)
    meters = [
        Meter(Decimal(999_900)),
        Meter(Decimal(50), rolled_over_at=Decimal(1_000_000)),
        Meter(Decimal(30), old_final=Decimal(100), new_start=Decimal(0)),
    ]
    for meter in meters:
        world.clock.shift(3 * HOUR)
        world.run(km=20, is_extra=True)
        world.do(record_meter_reading, world.fitter, asset=world.car, meter=meter, hours=Decimal(0))
    asked = {"period": "to2", "limit_km": Decimal(5500), "agreement": "Letter 12", "reason": "Full"}
    extension = world.do(request_mileage_extension, world.foreman, asset=world.train, **asked)
    world.sign(extension, world.chief)


def _parts(world):
    spare = world.add_spare()
    world.sign(world.measure(spare, uneven_wear_left_mm="0.6"))
    world.swap(world.wheelsets[0], spare)  # the trip-valve axle has a tighter limit
    scrapping = world.order(scrap_asset, world.foreman, asset=world.wheelsets[0], reason="Cracked")
    world.sign(scrapping, world.deputy)
    other = world.add_train("2")
    world.reform(world.train, [*other.fitted, world.car])
    world.remove(other.fitted[0])
    world.update(other.fitted[0], unit=world.units["south"])
    world.sign(world.change_passport(world.car, trip_valve_axle="last"), world.chief)


def _import(world):
    rows = [
        f"{WHEELS};mileage_km",
        "101-3;2026-01-10;29;29;1;1;1200,5",
        "101-4;2026-01-10;24;29;1;1;",
    ]
    job = bring(world, "\n".join(rows), "readings", "wheelset.measurement", mode="current")
    world.annul(world.sign(job.entry, world.foreman), world.deputy)


def _track(world):
    district = world.district = District(world)
    district.sign(district.record(run_file(end=200, off=wide(50, 55))))
    world.sign(district.measure({"ПК 3": (1522, 0)}), district.worker)
    district.event("rail_change", "ПК 1 – ПК 2")
    district.event("line_or_level", "ПК 8 – ПК 9")
    first_trains = district.warn(term="first_trains", place="ПК 1 – ПК 2")
    world.order(note_trains_passed, world.dispatcher, warning=first_trains)
    about = {"asset": district.turnout, "delegate": district.neighbour, "precautions": "Whistle"}
    world.sign(district.cancel(district.warn(hours=2, **about)), world.dispatcher)
    district.request(world.dispatcher, sender=district.assistant)
    opening = district.open(district.closed())
    world.sign(opening, district.roadmaster, world.dispatcher)
    district.take_out_of_use(district.turnout)
    district.report_ready(1)
    seen = {"description": "Water", "severity": "defect", "place": "ПК 7"}
    world.do(report_fault, district.worker, asset=district.track, **seen)
    world.adopt_rules(GEOMETRY_LIMITS.replace("{max: 3}", "{max: 1}"))
    district.work_through()


def _station(world):
    world.adopt_rules("stop_causes: {overload: {one_restart: true}}")
    hall = Hall(world)
    hall.check()
    hall.set_mode("up")
    hall.clear(hall.stop(), cause="overload", restart=True)
    hall.clear(hall.stop(remark="A coin in the comb"))
    world.annul(hall.stop().entry, hall.foreman)
    hall.test_brakes()
    until = world.now + 2 * HOUR
    maintenance = hall.take_out(hall.first, hall.operator, hall.dispatcher, planned_until=until)
    hall.check()
    hall.put_back(maintenance, hall.operator, hall.dispatcher, adjusted=True)
    isolation = hall.take_out(hall.supply, hall.mechanic, hall.officer)
    ending = hall.put_back(isolation, hall.officer, sender=hall.mechanic)
    world.sign(hall.hand_over(), hall.relief)
    message = Entry.objects.get(kind="phoned_message", refers_to=ending)
    world.sign(message, hall.mechanic, rejection="I did not call")


def _rules(world):
    def adopt(write, **given):
        return world.sign(world.do(write, world.admin, reason="Order 5", **given), world.chief)

    world.save(save_instrument, world.gauge, calibrated_until=date(2027, 6, 1))
    world.sign(world.change_passport(world.line, dispatcher_control=True), world.chief)
    adopt(propose_period, period="wheelset_full_examination", every={})
    last_day = (world.now + 48 * HOUR).date()
    unset = {"unit": world.units["north"], "period": "wheelset_full_examination"}
    adopt(request_waiver, last_day=last_day, **unset)
    adopt(propose_period, period="wheelset_full_examination", every={"months": "36"})
    washing = {"label": "Washing", "procedure": "car.inspection", "asset": world.car}
    adopt(propose_plan, every={"days": "10"}, **washing)
    [plan] = world.metro.rulebook_origin["plans"]
    adopt(propose_plan_end, plan=plan)


def _plan(world):
    world.job_card("Drain the reservoirs", procedure="car.inspection")
    world.add_document(for_type=False)
    world.fit_component("B-1")
    order = world.raise_order("car.inspection", days_ahead=1, crew=world.form_crew())
    asked = {"name": "Brakes", "procedure": "train.brake_test", "assets": [world.train]}
    world.do(raise_campaign, world.foreman, day=order.day, shift="day", **asked)
    world.approve_month()
    world.move(order, shift="day")
    world.approve_month(reason="No pit is free")
    [key] = (line["key"] for line in JobCard.objects.get().operations)
    card = {"operations": {key: world.colleague}, "labour_hours": Decimal("0.5")}
    work = world.inspect(world.car, "car.inspection", {"faults": ["seal_missing"]}, **card)
    world.sign(work, world.fitter)
    defect = Defect.objects.filter(asset=world.car, closed_by=None).latest("id")
    world.raise_order(defect=defect, days_ahead=1)
    used = [{"name": "Seal", "quantity": Decimal(2)}]
    world.sign(world.repair(defect, cause="outside", action="replaced", parts=used))


def _rails(world):
    district = world.district
    district.lay_rails({"place": "ПК 10 – ПК 11", "laid_on": date(2019, 6, 1)})
    flaw = district.flaw("ПК 10+30").findings.get().defect
    world.do(confirm_defect, district.worker, defect=flaw)
    world.clock.shift(HOUR)
    replacement = district.replace_rail("ПК 10+25 – ПК 10+50")
    district.sign(list(Entry.objects.filter(sheet=replacement.sheet, pending__isnull=False)))


def _night(world):
    district, night = world.district, Night(world.district)
    world.clock.move_to(usual_break(night.window.day + 24 * HOUR, world.metro)[0])
    night.withdraw(night.ask("ПК 3 – ПК 4"))
    gang, train = night.ask(), night.ask_for_train("ПК 10 – ПК 20")
    night.power_off()
    earth = night.earth()
    night.go_in(gang, by=world.dispatcher, sender=district.assistant)
    night.go_in(train)
    night.come_out(train)
    night.come_out(gang)
    night.unearth(earth)
    ready = [n for n, state in enumerate(district.states()) if state == "unreported"]
    district.report_ready(*ready)
    night.clear(with_shut_sections=True)
    night.power_on()
