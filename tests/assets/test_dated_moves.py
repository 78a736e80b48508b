"""Moves that are dated back or annulled, with what was run and found since."""

from datetime import timedelta

import pytest

from inspections.defects.models import Hold
from inspections.journal.models import Entry
from inspections.readiness.holds import lift_hold
from tests.audit.forging import verify
from tests.importing import bring
from tests.refusals import invalid, refused
from tests.turns import at, lifetime

HOUR = timedelta(hours=1)
BRAKING = {"mode": "service", "speed_kmh": 60, "gradient_permille": 0, "setting": "tunnel"}


@pytest.fixture(autouse=True)
def _the_records_stay_whole(world):
    yield
    assert verify() == []


@pytest.fixture
def other(world):
    return world.add_train("2")


@pytest.fixture
def spare_car(world, other):
    world.remove(other.fitted[0])
    return world.fresh(other.fitted[0])


@pytest.fixture
def brake(world, clock):
    def test(train, metres, **given):
        if "design_distance_m" not in world.fresh(train).passport:
            world.sign(world.change_passport(train, design_distance_m=200), world.chief)
        clock.shift(HOUR)
        entry = world.inspect(train, "train.brake_test", BRAKING | {"distance_m": metres}, **given)
        clock.shift(HOUR)
        return entry

    return test


def a_days_run(world, clock):
    world.release()
    clock.move_to(at(13, "01:30"))
    world.run(18, 600)


def lift(world):
    hold = Hold.objects.get(lifted_by=None, entry__kind="removal")
    return world.order(lift_hold, world.foreman, hold=hold, reason="Sound")


class TestAnnullingAFitting:
    def fitting(self, world):
        return Entry.objects.get(kind="fitting", asset=world.car)

    def test_takes_two_once_the_part_has_run(self, world, clock):
        a_days_run(world, clock)
        assert world.fresh(world.annul(self.fitting(world))).state == "awaiting"
        assert lifetime(world) == (18, 600)

    def test_takes_two_while_its_train_has_a_defect(self, world, brake):
        brake(world.train, 900, by=world.foreman)
        world.annul(self.fitting(world))
        assert world.fresh(world.car).parent == world.train


class TestFindingsByPosition:
    def test_a_seized_wheelset_is_the_one_that_really_stood_there(self, world, clock):
        spare, really = world.add_spare(), world.now
        clock.shift(5 * HOUR)
        world.remark(topic="wheelset_seized", axle=2)
        swap = world.swap(world.wheelset, spare, moved_at=really)
        with refused("dated_move"):
            world.release()
        world.sign(swap, world.deputy)
        assert [defect.asset for defect in world.open_defects()] == [spare]

    def test_also_when_a_wrong_swap_is_annulled(self, world, clock):
        wrong = world.swap(world.wheelset, world.add_spare())
        clock.shift(5 * HOUR)
        world.remark(topic="wheelset_seized", axle=2)
        world.annul(wrong, world.deputy)
        assert [defect.asset for defect in world.open_defects()] == [world.wheelset]

    def test_a_collision_is_of_the_cars_that_really_ran(self, world, clock, spare_car):
        really = world.now
        clock.shift(5 * HOUR)
        world.remark(world.train, topic="collided")
        world.sign(world.swap(world.car, spare_car, moved_at=really), world.deputy)
        assert [defect.asset for defect in world.open_defects()] == [spare_car]


class TestRunning:
    def test_a_train_waits_for_the_signature_only_if_the_runs_since_would_block_it(
        self, world, clock, spare_car
    ):
        really = world.now
        a_days_run(world, clock)
        world.swap(world.car, spare_car, moved_at=really)
        with refused("dated_move"):
            world.release()
        world.sign(world.inspect(spare_car, "maintenance.to1", {"faults": []}))
        world.release()

    def test_each_car_keeps_its_own_figure_and_counts_the_day_once(self, world, clock, other):
        really = world.now
        world.release(train=other)
        world.release()
        clock.move_to(at(13, "02:00"))
        rows = "asset;date;km;hours\n101;12.05.2026;585;17.5\n201;12.05.2026;500;16"
        bring(world, rows, "mileage", "car", by=world.foreman)
        world.sign(world.swap(world.car, other.fitted[0], moved_at=really), world.deputy)
        assert (lifetime(world), lifetime(world, other.fitted[0])) == ((17.5, 585), (16, 500))

    def test_a_car_that_joined_during_a_turn_counts_it(self, world, clock, spare_car):
        a_days_run(world, clock)
        world.sign(world.swap(world.car, spare_car, moved_at=at(12, "05:45")), world.deputy)
        assert lifetime(world, spare_car) == lifetime(world) == (18, 600)

    def test_an_annulled_swap_can_be_entered_with_its_true_date(self, world, clock):
        spare, really = world.add_spare(), world.now
        a_days_run(world, clock)
        undated = world.swap(world.wheelset, spare)
        clock.shift(HOUR)
        world.annul(undated, world.deputy)
        clock.shift(HOUR)
        world.sign(world.swap(world.wheelset, spare, moved_at=really), world.deputy)
        assert (lifetime(world, spare), lifetime(world, world.wheelset)) == ((18, 600), (0, 0))


class TestCarsThatLeftAFailedTrain:
    @pytest.fixture
    def new(self, world):
        return world.add("train", "9")

    @pytest.mark.parametrize("proof", ["void", "retest"])
    def test_are_held_when_the_defect_opens_again(self, world, brake, new, proof):
        defect = brake(world.train, 900).findings.get().defect
        if proof == "void":
            wrong = world.void(defect)
        else:
            wrong = world.sign(brake(world.train, 150))
            world.sign(world.repair(defect, wrong))
        world.reform(new, [world.car])
        assert world.causes(new) == []
        world.annul(wrong, world.deputy)
        assert world.causes(new) == ["hold"]

    def test_are_held_again_when_their_own_retest_is_annulled(self, world, brake, new):
        brake(world.train, 900)
        world.reform(new, [world.car])
        retest = world.sign(brake(new, 150))
        lift(world)
        world.annul(retest, world.deputy)
        assert world.causes(new) == ["hold"]

    def test_need_a_full_test_if_the_first_could_not_be_judged(self, world, brake, new):
        world.inspect(world.train, "train.brake_test", BRAKING | {"distance_m": 900})
        world.reform(new, [world.car])
        with refused("incomplete"):
            lift(world)
        world.sign(brake(new, 150))
        lift(world)
        assert world.causes(new) == []

    def test_are_free_if_they_turn_out_to_have_left_before_it(self, world, brake, new):
        really = world.now
        brake(world.train, 900)
        move = world.reform(new, [world.car], moved_at=really)
        assert world.causes(new) == ["hold"]
        world.sign(move, world.deputy)
        assert world.causes(new) == []


def test_a_signer_cannot_exchange_the_numbers_of_two_cars(world, other):
    world.update(world.car, world.foreman, number="x")
    with invalid("number", "had this number"):
        world.update(other.fitted[0], world.foreman, number="101")
    assert world.update(other.fitted[0], number="101").number == "101"
