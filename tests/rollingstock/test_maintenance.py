from datetime import timedelta
from uuid import uuid4

import pytest

from inspections.acts.models import Act
from inspections.acts.rendering import act_html, render_pdf
from inspections.deadlines.models import Deadline
from inspections.procedures.batches import Inspection, record_inspections
from inspections.readiness.labels import explain_blocker
from inspections.readiness.permits import request_permit
from tests.pdfs import text_of
from tests.refusals import invalid, refused
from tests.world import GOOD_WHEELS, PASSWORD

HOUR = timedelta(hours=1)
SOUND = {"faults": []}
WORKS_ACT = {
    "works_act": "Test Works, № 7 of 02.05.2026",
    "works_manager": "Test manager",
    "quality_head": "Test controller",
    "senior_inspector": "Test inspector",
}


def sign_in_full(world, entry):
    return world.sign(entry, world.fitter, world.als, world.foreman)


def owed(world, asset=None):
    blockers = world.status(asset).readiness.blockers
    return [blocker.follow_up.procedure for blocker in blockers if blocker.cause == "follow_up"]


def last_act_text():
    return text_of(render_pdf(act_html(Act.objects.latest("id"))))


class TestSignatures:
    def test_work_that_is_not_yet_due_still_blocks_until_all_have_signed_in_order(self, world):
        entry, awaited = world.maintain("to2"), []
        for person in (world.fitter, world.als, world.foreman):
            status = world.status()
            awaited.append((status.state, status.awaiting[0].next_role))
            with refused("not_ready"):
                world.release()
            world.sign(entry, person)
        roles = ["inspecting_fitter", "als_responsible", "depot_foreman"]
        assert awaited == [("awaiting_signature", role) for role in roles]
        assert world.causes() == []

    def test_rejected_work_blocks_with_its_reason_until_it_or_heavier_work_is_done(self, world):
        entry = world.sign(world.maintain("to2"), world.fitter)
        world.sign(entry, world.als, rejection="Coils not tested")
        [blocker] = world.status().readiness.blockers
        text = explain_blocker(blocker, world.metro.rulebook)["text"]
        assert text.endswith("rejected by Test als: Coils not tested")
        world.sign(world.maintain("to1"))
        assert world.causes() == ["unsigned"]
        heavier = sign_in_full(world, world.maintain("to3"))
        assert world.causes() == []
        world.annul(heavier, world.deputy)
        assert world.causes() == ["unsigned"]

    def test_a_correction_takes_over_the_wait_and_an_annulment_ends_it(self, world):
        first = world.maintain()
        correction = world.maintain(corrects=first, remark="Time")
        assert world.status().awaiting == [correction]
        world.sign(correction)
        assert world.causes() == []
        world.annul(world.maintain())
        assert world.causes() == []

    def test_its_author_cannot_annul_work_that_was_rejected(self, world):
        entry = world.sign(
            world.maintain("to2", by=world.foreman, crew=[world.fitter]), world.fitter
        )
        world.sign(entry, world.als, rejection="Coils not tested")
        with refused("own_work"):
            world.annul(entry, world.foreman)

    def test_correcting_signed_work_does_not_take_a_train_off_the_line(self, world):
        signed = world.sign(world.maintain())
        world.release()
        world.maintain(corrects=signed, remark="A note")
        assert world.status().state == "ready"

    def test_a_whole_train_is_signed_in_one_action_and_one_car_can_be_rejected(self, world, page):
        train = world.add_train("2", cars=2)
        cars = [world.inspect(car, "maintenance.to1", SOUND) for car in train.fitted]
        work = world.sign([*cars, world.measure(train.fitted[1].fitted[0])], world.fitter)
        client, address = page(world.foreman), f"/assets/{train.id}/sign/"
        assert address in client.get(f"/board/?open={train.id}").text
        typed = {"entries": [f"{e.uuid}:{e.hash}" for e in work], "secret": PASSWORD}
        assert all(seen in client.get(address).text for seen in typed["entries"])
        rejection = typed | {"decision": "reject", "reason": "Doors"}
        assert "Tick the entries" in client.post(address, rejection).text
        assert client.post(address, rejection | {"decision": "sign"}).status_code == 400
        client.post(address, rejection | {"rejected": cars[0].uuid})
        client.post(address, typed | {"decision": "sign", "entries": typed["entries"][1:]})
        assert [world.fresh(entry).state for entry in work] == ["rejected", "signed", "signed"]


class TestTurning:
    TESTS = ["wheelset.axle_box_check", "wheelset.axle_ultrasound"]

    def turn(self, world, lathe, **given):
        readings = GOOD_WHEELS | {"lathe": lathe}
        return world.inspect(
            world.wheelset, "wheelset.turning", readings, instrument=world.gauge, **given
        )

    def check(self, world, procedure, passed=True, **given):
        return world.sign(
            world.inspect(world.wheelset, procedure, {"passed": passed}, **given), world.fitter
        )

    @pytest.mark.parametrize(("lathe", "tests"), [("kzh_20", TESTS), ("a_41", []), (None, TESTS)])
    def test_one_lathe_calls_for_axle_tests_and_so_does_an_unnamed_one(self, world, lathe, tests):
        world.sign(self.turn(world, lathe))
        assert owed(world) == tests

    def test_each_test_must_follow_the_turning_pass_and_be_signed_by_appointed_staff(self, world):
        world.sign(self.turn(world, "kzh_20"))
        self.check(world, self.TESTS[0], performed_at=world.now - HOUR)
        flawed = self.check(world, self.TESTS[1], passed=False)
        assert owed(world) == self.TESTS
        world.annul(flawed)
        with refused("no_certificate"):
            world.sign(world.inspect(world.wheelset, self.TESTS[0], {"passed": True}), world.als)
        done = [self.check(world, procedure) for procedure in self.TESTS]
        assert world.causes() == []
        world.annul(done[1])
        assert owed(world) == self.TESTS[1:]

    def test_a_correction_of_the_lathe_lifts_the_tests_only_once_it_is_signed(self, world):
        correction = self.turn(
            world, "a_41", corrects=world.sign(self.turn(world, "kzh_20")), remark="Lathe"
        )
        assert owed(world) == self.TESTS
        world.sign(correction)
        assert world.causes() == []

    def test_the_tests_follow_the_wheelset_to_another_car(self, world):
        world.sign(self.turn(world, "kzh_20"))
        other = world.add_train("2")
        world.swap(world.wheelset, other.fitted[0].fitted[3])
        assert (owed(world), owed(world, other)) == ([], self.TESTS)

    def test_it_repairs_a_worn_wheel_and_counts_as_its_measurement(self, world):
        world.run_far(3000)
        defect = world.thin_flange()
        world.sign(world.repair(defect, world.sign(self.turn(world, "a_41"))))
        deadline = Deadline.objects.get(asset=world.wheelset, period="wheelset_measurement")
        assert (world.causes(), deadline.km) == ([], 0)


class TestHeavyRepair:
    @pytest.fixture
    def train(self, world):
        world.train = world.add_train("2", cars=3)
        world.car = world.train.fitted[0]
        return world.train

    def ask(self, world, asset=None):
        given = {"purpose": "running_in", "expires_at": world.now + 3 * HOUR, "conditions": "Empty"}
        return world.do(request_permit, world.fitter, asset=asset or world.train, **given)

    def run_in(self, world, km=14, car=None, **given):
        return world.inspect(
            car or world.car, "car.running_in", SOUND | {"running_in_km": km}, **given
        )

    def test_a_car_is_ready_only_after_running_in_under_a_permit_and_acceptance(self, world, train):
        repair = world.inspect(world.car, "maintenance.kr", SOUND | WORKS_ACT)
        assert owed(world) == ["car.brake_trial", "car.running_in", "car.acceptance"]
        with refused("running_in"):
            self.ask(world)
        sign_in_full(world, repair)
        world.try_brakes()
        permit = self.ask(world)
        with invalid("0.performed_at", "No signed permit"):
            self.run_in(world)
        world.sign(permit, world.foreman)
        with refused("not_ready"):
            world.release()
        ran = self.run_in(world)
        with invalid("0.procedure", "after “Running-in”"):
            world.inspect(world.car, "car.acceptance", SOUND)
        world.sign(ran)
        acceptance = world.inspect(world.car, "car.acceptance", SOUND, world.acceptor)
        with refused("wrong_post"):
            world.sign(acceptance, world.foreman)
        world.sign(acceptance, world.acceptor)
        assert world.causes() == []
        text = last_act_text()
        for expected in ("Акт приёмки вагона", "Test inspector", "14 км ≥ 14 км", "Test acceptor"):
            assert expected in text
        world.annul(ran, world.deputy)
        assert owed(world) == ["car.running_in", "car.acceptance"]

    def test_a_works_repair_without_the_works_act_gets_no_permit(self, world, train):
        sign_in_full(world, world.maintain("sr"))
        with refused("running_in"):
            self.ask(world)

    def test_each_repaired_car_needs_two_working_ones(self, world, train):
        sign_in_full(world, world.maintain("tr3"))
        with refused("running_in"):
            self.ask(world, world.car)
        permit = self.ask(world)
        world.thin_flange(train.fitted[2].fitted[0])
        with refused("running_in") as caught:
            world.sign(permit, world.foreman)
        assert "Working cars: 1 (limit: ≥ 2)" in caught.value.message.replace("\xa0", " ")

    def test_a_permit_covers_only_the_cars_and_formation_that_it_was_given_for(
        self, world, train, clock
    ):
        sign_in_full(world, world.maintain("tr3"))
        world.sign(self.ask(world), world.foreman)
        sign_in_full(world, world.inspect(train.fitted[1], "maintenance.tr3", SOUND))
        with invalid("0.performed_at"):
            self.run_in(world, car=train.fitted[1])
        clock.shift(HOUR)
        world.reform(train, train.fitted[:2])
        with invalid("0.performed_at"):
            self.run_in(world)
        assert self.run_in(world, performed_at=world.now - HOUR / 2).flags == []

    def test_a_rejected_correction_of_the_repair_changes_nothing(self, world, train):
        repair = sign_in_full(world, world.maintain("tr3"))
        world.sign(
            world.maintain("tr3", corrects=repair, remark="Time"), world.fitter, rejection="No"
        )
        assert self.ask(world).details["permitted"] == [world.car.id]
        world.annul(repair)
        assert world.causes() == []

    def test_a_fault_is_kept_though_the_rest_of_its_batch_could_never_count(self, world, train):
        sign_in_full(world, world.maintain("tr3"))
        batch = [
            Inspection(
                id=uuid4(), asset=car, procedure="car.acceptance", readings={"faults": faults}
            )
            for car, faults in zip(train.fitted, ([], ["air_brake"]), strict=False)
        ]
        early, failing = record_inspections(inspections=batch, author=world.fitter, now=world.now)
        assert (early.flags, failing.verdict) == (["out_of_turn"], "unfit")

    def test_acceptance_does_not_wait_for_a_step_that_the_rules_have_dropped(self, world, train):
        sign_in_full(world, world.maintain("tr3"))
        world.try_brakes()
        steps = "{followed_by: {car.running_in: null, car.acceptance: {after: null}}}"
        repairs = ", ".join(f"maintenance.{kind}: {steps}" for kind in ("tr3", "sr", "kr"))
        world.adopt_rules(f"procedures: {{car.running_in: null, {repairs}}}")
        world.sign(
            world.inspect(world.car, "car.acceptance", SOUND, world.acceptor), world.acceptor
        )
        assert world.causes() == []

    def test_a_permit_ends_at_a_new_fault_and_a_faulty_car_is_not_accepted(self, world, train):
        sign_in_full(world, world.maintain("tr3"))
        world.sign(self.ask(world), world.foreman)
        world.sign(self.run_in(world))
        assert world.status().readiness.permit
        world.thin_flange(world.car.fitted[0])
        assert world.status().readiness.permit is None
        with invalid("0.procedure", "must be repaired first"):
            world.inspect(world.car, "car.acceptance", SOUND)

    def test_the_acceptor_is_shown_the_acceptance_once_its_turn_has_come(self, world, train, page):
        sign_in_full(world, world.maintain("tr3"))
        world.sign(self.ask(world), world.foreman)
        form = f"/assets/{train.id}/record/car.acceptance/?only={world.car.id}"
        assert form not in page(world.acceptor).get("/").text
        world.sign(self.run_in(world))
        assert form in page(world.acceptor).get("/").text

    def test_too_short_a_run_is_a_defect_that_only_running_in_again_clears(self, world, train):
        sign_in_full(world, world.maintain("tr3"))
        world.try_brakes()
        short = self.run_in(world, km="13.9")  # a failure is kept even with no permit
        assert (short.verdict, short.flags) == ("unfit", ["no_permit"])
        world.sign(self.ask(world), world.foreman)
        world.sign(world.repair(short.findings.get().defect, world.sign(self.run_in(world))))
        assert owed(world) == ["car.acceptance"]


class TestNewCar:
    def accept(self, world, car):
        return world.inspect(
            car, "car.commissioning", SOUND | {"makers_representative": "Test maker"}
        )

    def test_its_acceptance_starts_every_maintenance_period(self, world):
        car = world.add_car("9")
        entry = world.sign(
            self.accept(world, car), world.fitter, world.als, world.acceptor, world.foreman
        )
        started = Deadline.objects.filter(asset=car, done_at=entry.performed_at)
        assert {deadline.period for deadline in started} == {
            "to1",
            "to2",
            "to3",
            "tr1",
            "tr2",
            "tr3",
            "sr",
            "kr",
        }

    def test_a_used_car_cannot_be_accepted_as_new(self, world):
        with invalid("0.procedure", "not new"):
            self.accept(world, world.car)
        with invalid("0.procedure", "not new"):
            self.accept(world, world.add_car("8", opening_km=3751))
        car = world.add_car("9")
        entry = world.sign(self.accept(world, car), world.fitter, world.als, world.acceptor)
        world.serviced(car, "maintenance.tr1")
        with refused("not_new"):
            world.sign(entry, world.foreman)


def test_a_brake_test_is_judged_by_the_operators_table_and_printed(world):
    rows = "[[emergency, 40, 0, 70], [emergency, 60, 0, 150]]"
    world.adopt_rules(
        f"procedures: {{train.brake_test: {{tables: {{design_distances: {{rows: {rows}}}}}}}}}"
    )
    stop = {"mode": "emergency", "speed_kmh": 60, "gradient_permille": 0, "setting": "tunnel"}
    world.sign(world.inspect(world.train, "train.brake_test", stop | {"distance_m": "150,5"}))
    assert world.causes() == ["defect"]
    text = last_act_text()
    assert ("Акт проверки тормозного пути" in text, "150,5 м ≤ 150 м" in text) == (True, True)


def test_an_examination_is_signed_only_by_a_certified_examiner_and_printed(world):
    entry = world.inspect(
        world.wheelset, "wheelset.full_examination", GOOD_WHEELS | SOUND, instrument=world.gauge
    )
    with refused("no_certificate"):
        world.sign(entry, world.fitter)
    world.certify(world.fitter, "wheelset_examination")
    world.sign(entry, world.fitter)
    assert "Акт полного освидетельствования колёсной пары" in last_act_text()
