"""A finding has the same consequences by every route, and only what it needs clears it."""

from datetime import timedelta
from uuid import uuid4

import pytest

from inspections.defects.faults import report_fault
from inspections.defects.models import Hold
from inspections.journal.models import Entry
from inspections.mail.models import Message
from inspections.readiness.holds import lift_hold
from rollingstock.wear.history import wear_of
from tests.importing import WHEELS, bring, check, problems
from tests.refusals import invalid, refused
from tests.turns import used
from tests.world import GOOD_WHEELS, PASSWORD

HOUR = timedelta(hours=1)
BRAKING = {"mode": "emergency", "gradient_permille": 0, "setting": "tunnel"}


def import_readings(world, procedure, head, *rows, mode="history"):
    return bring(world, "\n".join([head, *rows]), "readings", procedure, mode=mode).entry


def local(world, ago=timedelta()):
    return f"{(world.now - ago).astimezone(world.metro.calendar.zone):%Y-%m-%d %H:%M}"


def lift(world, asset, by):
    hold = Hold.objects.get(asset=asset, lifted_by=None)
    return world.order(lift_hold, by, hold=hold, reason="Sound")


class TestImports:
    def test_r1_an_import_credits_no_work_since_the_records_began(self, world, clock):
        clock.shift(timedelta(days=1))
        world.run(hours=5, km=100)
        clock.shift(timedelta(days=40))
        overdue = world.causes()
        summary = import_readings(
            world, "maintenance.tr3", "asset;date;faults", f"101;{local(world)};none"
        )
        world.sign(summary, world.foreman)
        assert world.causes() == [*overdue, *["follow_up"] * 3]
        world.annul(summary)
        assert world.causes() == overdue == ["overdue"] * 2

    def test_r1_nor_does_earlier_service_on_a_car_that_has_only_stood(self, world, clock):
        clock.shift(timedelta(days=40))
        with invalid("done_at", "Records were already kept"):
            world.earlier_service(world.car, "maintenance.tr3", days_ago=0)

    @pytest.mark.parametrize("row", ["4000;", "4000;0"])
    def test_r10_unknown_hours_are_not_zero(self, world, row):
        car = world.add_car("7")
        rows = f"asset;date;work;km;hours\n7;2026-05-02;ТО-3;{row}"
        bring(world, rows, "last-service", "car")
        world.sign(Entry.objects.get(kind="last_service", asset=car), world.foreman)
        assert car.deadline_set.get(period="to1").done_at is None
        assert car.deadline_set.get(period="to3").km == 4000

    def test_r10_nor_is_an_unknown_distance(self, world):
        car = world.add_car("7")
        bring(world, "asset;date;work\n7;2026-05-02;ТР-1", "last-service", "car")
        world.sign(Entry.objects.get(kind="last_service", asset=car), world.foreman)
        met = car.deadline_set.exclude(done_at=None).values_list("period", flat=True)
        assert list(met) == ["tr1"]

    @pytest.mark.parametrize("way", ["annul", "reject"])
    def test_r12_a_crack_opens_when_the_import_that_hid_it_is_taken_back(self, world, way):
        head, good = f"{WHEELS};faults", "101-2;2026-03-01;29;29;1;1;none"
        later = import_readings(world, "wheelset.measurement", head, good)
        import_readings(
            world, "wheelset.measurement", head, "101-2;2026-02-01;29;29;1;1;axle_crack"
        )
        assert world.causes() == []
        if way == "annul":
            world.annul(later)
        else:
            world.sign(later, world.foreman, rejection="Another depot's")
        assert [defect.check_key for defect in world.open_defects()] == ["axle_crack"]

    def test_an_imported_pass_hides_no_failure_since_the_records_began(self, world, clock):
        clock.shift(timedelta(days=9))
        rows = ["101-2;2026-05-14;24;29;1;1", "101-2;2026-05-18;29;29;1;1"]
        import_readings(world, "wheelset.measurement", WHEELS, *rows)
        assert world.causes() == ["defect"]

    def test_nor_does_a_signed_one(self, world, clock):
        clock.shift(timedelta(days=9))
        world.sign(world.measure())
        import_readings(world, "wheelset.measurement", WHEELS, "101-2;2026-05-14;24;29;1;1")
        assert world.causes() == ["defect"]

    def test_a_mileage_file_can_be_brought_again_once_it_is_annulled(self, world, clock):
        clock.shift(timedelta(days=1))
        rows = "asset;date;km;hours\n1;12.05.2026;410;12"
        bring(world, rows, "mileage", "train", by=world.fitter)
        world.annul(Entry.objects.get(kind="run"))
        assert problems(check(world, rows, "mileage", "train", by=world.fitter)) == []
        bring(world, rows, "mileage", "train", by=world.fitter)
        assert used(world) == (12, 410)

    def test_earlier_service_corrected_upwards_counts_at_once(self, world):
        first = world.sign(world.earlier_service(world.car, "maintenance.to2", 0.5), world.chief)
        raised = world.earlier_service(world.car, "maintenance.to2", 0.5, 5000, corrects=first)
        assert "overdue" in world.causes()
        world.sign(raised, world.chief, rejection="No")
        assert world.causes() == []


class TestAnUnknownAxle:
    @pytest.fixture(autouse=True)
    def _blank(self, world):
        world.sign(world.change_passport(world.car, trip_valve_axle=None), world.chief)

    def test_r4_wear_past_every_limit_is_unfit(self, world):
        assert world.measure(uneven_wear_left_mm="2.5").verdict == "unfit"
        world.sign(world.measure())
        assert world.causes() == ["defect"]

    @pytest.mark.parametrize(("axle", "left"), [("last", []), ("first", ["defect"])])
    def test_r4_a_hold_lasts_until_its_reading_is_judged(self, world, axle, left):
        wheelset = world.wheelsets[0]
        assert world.measure(wheelset, uneven_wear_left_mm="0.6").verdict == "incomplete"
        world.sign(world.measure(wheelset))
        assert world.causes() == ["incomplete"]
        world.sign(world.change_passport(world.car, trip_valve_axle=axle), world.chief)
        assert world.causes() == left


class TestRemarks:
    def test_r5_a_collision_of_the_whole_train_needs_each_car_inspected(self, world):
        train = world.add_train("2", cars=2)
        world.remark(train, topic="collided")
        assert [defect.asset for defect in world.open_defects()] == train.fitted
        for defect in world.open_defects():
            with invalid("remeasurement"):
                world.repair(defect)
            declared = world.inspect(defect.asset, "car.inspection", {"faults": []})
            world.sign(world.repair(defect, world.sign(declared, world.fitter)))
        assert world.causes(train) == []

    def test_r5_a_fault_is_as_grave_on_the_train_as_on_a_car(self, world):
        verdicts = [
            world.remark(on, topic="als_ars").entry.verdict for on in (world.car, world.train)
        ]
        assert verdicts == ["restricted"] * 2


class TestASeizedWheelset:
    @pytest.fixture
    def other(self, world):
        return world.add_train("2")

    @pytest.mark.parametrize("route", ["inspection", "remark"])
    def test_r8_the_fault_names_its_wheelset_and_goes_with_it(self, world, other, route):
        if route == "remark":
            world.remark(topic="wheelset_seized", axle=2)
        else:
            world.inspect(
                world.car, "car.inspection", {"faults": ["wheelset_seized"], "seized_axle": 2}
            )
        world.swap(world.wheelset, other.fitted[0].fitted[0])
        assert (world.causes(), world.causes(other)) == ([], ["defect"])

    @pytest.mark.parametrize("level", ["car", "train"])
    def test_r8_if_it_names_none_each_that_leaves_is_held(self, world, other, level):
        world.remark(getattr(world, level), topic="wheelset_seized")
        world.swap(world.wheelset, other.fitted[0].fitted[0])
        assert world.causes(other) == ["hold"]
        lifting = lift(world, world.wheelset, world.foreman)
        assert world.causes(other) == ["hold"]
        world.sign(lifting, world.deputy)
        assert world.causes(other) == []

    @pytest.mark.parametrize(("axle", "cause"), [({"seized_axle": 2}, "defect"), ({}, "hold")])
    def test_r8_a_late_report_follows_it_and_tells_its_dispatcher(
        self, world, other, clock, axle, cause
    ):
        seen = world.now
        clock.shift(HOUR / 2)
        world.swap(world.wheelset, other.fitted[0].fitted[0])
        world.release(train=other)
        readings = {"faults": ["wheelset_seized"], **axle}
        world.inspect(world.car, "car.inspection", readings, performed_at=seen)
        assert world.causes(other) == [cause]
        assert Message.objects.filter(person=world.dispatcher).count() == 1


class TestAFailedBrakeTest:
    @pytest.fixture
    def other(self, world):
        other = world.add_train("2")
        for train in (world.train, other):
            world.sign(world.change_passport(train, design_distance_m=150), world.chief)
        return other

    def brake(self, world, train, distance, speed=60, **given):
        readings = BRAKING | {"speed_kmh": speed, "distance_m": distance}
        return world.inspect(train, "train.brake_test", readings, **given)

    def test_r6_a_hold_that_stands_for_it_needs_a_retest(self, world, other, clock):
        self.brake(world, world.train, 190, by=world.foreman)
        world.reform(other, [world.car])
        for supervisor in (world.foreman, world.deputy):
            with refused("remeasurement"):
                lift(world, world.car, supervisor)
        world.sign(self.brake(world, other, 140))
        lift(world, world.car, world.foreman)
        assert world.causes(other) == []

    def test_r6_or_that_the_defect_was_never_there(self, world, other):
        defect = self.brake(world, world.train, 190).findings.get().defect
        world.reform(other, [world.car])
        world.void(defect)
        lift(world, world.car, world.foreman)
        assert world.causes(other) == []

    def test_r6_nor_is_it_escaped_by_leaving_a_reading_out(self, world, other):
        self.brake(world, world.train, None, by=world.foreman)
        world.reform(other, [world.car])
        with refused("incomplete"):
            lift(world, world.car, world.foreman)

    def test_r11_a_retest_is_no_slower(self, world, other):
        defect = self.brake(world, world.train, 190).findings.get().defect
        with invalid("remeasurement", "60"):
            world.repair(defect, world.sign(self.brake(world, world.train, 8, speed=10)))
        world.sign(world.repair(defect, world.sign(self.brake(world, world.train, 140))))
        assert world.causes() == []

    @pytest.mark.parametrize("route", ["import", "second judging", "fault"])
    def test_a_car_that_has_left_since_is_held_by_every_route(self, world, other, clock, route):
        clock.shift(HOUR)
        if route == "second judging":
            world.sign(self.brake(world, world.train, 140))
        clock.shift(HOUR)
        world.reform(other, [world.car])
        if route == "import":
            head = "asset;date;mode;speed_kmh;gradient_permille;setting;distance_m"
            row = f"1;{local(world, HOUR)};emergency;60;0;tunnel;190"
            import_readings(world, "train.brake_test", head, row, mode="current")
        elif route == "fault":
            seen = {
                "description": "Weak brakes",
                "severity": "unfit",
                "performed_at": world.now - HOUR,
            }
            world.do(report_fault, world.driver, asset=world.train, **seen)
        else:
            world.change_passport(world.train, design_distance_m=130)
        assert world.causes(other) == ["hold"]


def test_r9_a_defect_voided_on_a_spare_is_judged_again_on_fitting(world):
    wheelset, spare = world.wheelsets[0], world.add_spare()
    defect = world.measure(wheelset, uneven_wear_left_mm="0.6").findings.get().defect
    world.swap(wheelset, spare)
    world.void(defect)
    world.swap(spare, wheelset)
    assert world.causes() == ["defect"]


def test_r9_but_a_typo_stays_void(world):
    spare = world.add_spare()
    defect = world.thin_flange()
    world.swap(world.wheelset, spare)
    world.void(defect)
    world.swap(spare, world.wheelset)
    assert world.causes() == []


class TestAfterAMoveToAnotherDepot:
    @pytest.fixture
    def then(self, world, clock):
        then = world.now
        clock.shift(HOUR)
        world.update(world.train, unit=world.units["south"])
        return then

    def send(self, world, client, when, **readings):
        entry = {"id": uuid4(), "asset": world.wheelset.id, "procedure": "wheelset.measurement"}
        entry |= {"readings": GOOD_WHEELS | readings, "instrument": world.gauge.id}
        return client.post("/api/v1/entries/batch/", {"entries": [entry | {"performed_at": when}]})

    def test_r7_a_reading_taken_before_it_is_accepted(self, world, api, then):
        reply = self.send(world, api(world.fitter), then, flange_thickness_left_mm="24.8")
        assert (reply.status_code, world.causes()) == (201, ["defect"])
        assert Message.objects.filter(person=world.outsider).exists()

    def test_r7_so_is_a_fault(self, world, api, then):
        seen = {"id": uuid4(), "description": "A crack", "severity": "unfit"}
        address, client = f"/api/v1/assets/{world.car.id}/fault/", api(world.fitter)
        assert client.post(address, seen).status_code == 403
        assert client.post(address, seen | {"performed_at": then}).status_code == 201

    def test_r7_and_those_who_did_the_work_sign_it(self, world, api, page, then):
        [entry] = self.send(world, api(world.fitter), then).json()
        for person in (world.fitter, world.foreman):
            assert f"/journal/{entry['sheet']}/" in page(person).get("/").text
            signing = {"entries": f"{entry['id']}:{entry['hash']}", "secret": PASSWORD}
            reply = page(person).post(
                f"/journal/{entry['sheet']}/", signing | {"decision": "sign"}, follow=True
            )
            assert reply.status_code == 200
        assert world.fresh(Entry.objects.get(uuid=entry["id"])).stands

    def test_r7_but_not_one_taken_after_it(self, world, api, then):
        assert self.send(world, api(world.fitter), world.now).status_code == 403


class TestPerformers:
    def test_r15_a_colleague_cannot_sign_for_work_that_does_not_name_them(self, world):
        entry = world.maintain(by=world.als)
        with refused("not_the_performer"):
            world.sign(entry, world.fitter)

    def test_r15_one_who_is_named_can(self, world):
        world.run(hours=21)
        entry = world.maintain(by=world.deputy, crew=[world.fitter])
        with refused("not_the_performer"):
            world.sign(entry, world.colleague)
        world.sign(entry)
        assert world.causes() == []

    def test_a_correction_names_the_one_who_was_left_out(self, world):
        entry = world.maintain(by=world.deputy)
        world.sign(
            world.maintain(by=world.deputy, crew=[world.fitter], corrects=entry, remark="Crew")
        )
        assert world.causes() == []

    def test_r15_holds_for_a_repair_too(self, world):
        defect = world.remark(unsafe=True).entry.findings.get().defect
        with refused("not_the_performer"):
            world.sign(world.repair(defect), world.colleague)


class TestAWheelThatGrewBack:
    def turnings(self, world):
        [wear] = wear_of([world.wheelset], metro=world.metro, now=world.now)
        return [measurement.is_turning for measurement in wear.measurements]

    def test_r16_the_countersigner_is_told_and_no_turning_is_drawn(self, world, page):
        repair = world.repair(world.thin_flange(), world.sign(world.measure()))
        world.sign(repair, world.fitter)
        assert "is on record" in page(world.foreman).get(repair.get_absolute_url()).text
        world.sign(repair, world.foreman)
        assert self.turnings(world) == [False, False]

    def test_r16_a_recorded_turning_explains_it(self, world, page):
        defect, readings = world.thin_flange(), GOOD_WHEELS | {"lathe": "a_41"}
        turning = world.inspect(
            world.wheelset, "wheelset.turning", readings, instrument=world.gauge
        )
        repair = world.repair(defect, world.sign(turning))
        assert "is on record" not in page(world.foreman).get(repair.get_absolute_url()).text
        assert self.turnings(world) == [False, True]
