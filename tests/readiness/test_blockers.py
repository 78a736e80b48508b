"""Each blocking state, in and out again, and what does not lead out of it."""

from datetime import date, timedelta

import pytest

from inspections.approvals.instruments import save_instrument
from inspections.defects.faults import report_fault
from inspections.defects.models import Hold
from inspections.readiness.holds import lift_hold, place_hold
from inspections.readiness.permits import request_permit
from inspections.readiness.waivers import request_waiver
from inspections.repairs.orders import extend_repair_date
from tests.refusals import invalid, refused


def report(world, severity, by=None, **given):
    given |= {"asset": world.car, "description": "Door sticks", "severity": severity}
    return world.do(report_fault, by or world.driver, **given).findings.get().defect


class TestOpenDefect:
    def test_only_the_countersignature_closes_it(self, world):
        defect = world.thin_flange()
        reading = world.sign(world.measure())
        assert world.causes() == ["defect"], "a later good reading alone closes nothing"
        repair = world.sign(world.repair(defect, reading), world.fitter)
        assert world.causes() == ["defect"]
        world.sign(repair, world.foreman)
        assert world.causes() == []

    def test_the_repairer_cannot_countersign(self, world):
        repair = world.repair(report(world, "unfit"), by=world.foreman, crew=[world.fitter])
        world.sign(repair, world.fitter)
        with refused("own_work"):
            world.sign(repair, world.foreman)

    @pytest.mark.parametrize(
        ("remeasure", "why"),
        [
            (lambda w: None, "needs a passing re-measurement"),
            (lambda w: w.measure(flange_thickness_left_mm=None), "does not show this check"),
            (lambda w: w.measure(flange_thickness_left_mm="24.9"), "not dated after"),
            (lambda w: w.measure(performed_at=w.now - timedelta(hours=1)), "not dated after"),
            (lambda w: w.measure(performed_at=w.now + timedelta(days=1)), "future"),
            (lambda w: w.measure(instrument=None), "calibrated instrument"),
            (lambda w: w.measure(w.wheelsets[0]), "not an inspection of this asset"),
            (lambda w: w.sign(w.measure(), w.fitter, rejection="No"), "rejected"),
        ],
    )
    def test_a_measured_one_needs_a_sound_later_passing_reading(self, world, remeasure, why):
        defect = world.thin_flange()
        reading = remeasure(world)
        with invalid("remeasurement", why):
            world.repair(defect, reading)

    def test_an_instrument_out_of_calibration_clears_nothing(self, world):
        defect = world.thin_flange()
        world.save(save_instrument, world.gauge, calibrated_until=date(2026, 5, 11))
        reading = world.measure()
        with invalid("remeasurement", "calibrated instrument"):
            world.repair(defect, reading)

    def test_the_remeasurement_must_be_signed_before_the_countersignature(self, world):
        defect = world.thin_flange()
        repair = world.sign(world.repair(defect, world.measure()), world.fitter)
        with refused("remeasurement"):
            world.sign(repair, world.foreman)
        assert world.fresh(repair).state == "awaiting"

    def test_a_new_finding_spoils_a_repair_that_awaits_its_countersignature(self, world):
        defect = world.thin_flange()
        repair = world.sign(world.repair(defect, world.sign(world.measure())), world.fitter)
        world.thin_flange()
        with refused("found_again"):
            world.sign(repair, world.foreman)

    def test_a_test_of_another_brake_is_no_remeasurement(self, world):
        train = world.add("train", "9", design_distance_m=100)
        run = {"speed_kmh": 40, "gradient_permille": 0, "setting": "tunnel"}
        failed = world.inspect(train, "train.brake_test", run | {"mode": "ars", "distance_m": 101})
        other = world.inspect(train, "train.brake_test", run | {"mode": "service", "distance_m": 9})
        with invalid("remeasurement", "another procedure, place or mode"):
            world.repair(failed.findings.get().defect, other)

    def test_a_derailment_is_cleared_only_by_an_inspection_that_finds_the_car_fit(self, world):
        defect = world.sign(world.maintain("to1", "derailed")).findings.get().defect
        flawed = world.inspect(world.car, "car.inspection", {"faults": ["seal_missing"]})
        with invalid("remeasurement", "declares the asset fit"):
            world.repair(defect, flawed)
        sound = world.sign(world.inspect(world.car, "car.inspection", {"faults": []}), world.fitter)
        world.sign(world.repair(defect, sound))
        assert world.causes() == []

    def test_a_supervisor_voids_it_but_not_a_worker_nor_the_one_who_found_it(self, world):
        defect = world.thin_flange(by=world.foreman)
        with refused("forbidden"):
            world.void(defect, world.fitter)
        with refused("own_work"):
            world.void(defect, world.foreman)
        world.void(defect, world.deputy)
        assert world.causes() == []
        with refused("closed"):
            world.void(defect, world.deputy)

    def test_a_void_does_not_close_a_finding_that_the_supervisor_has_not_seen(self, world):
        typo = world.thin_flange()
        world.thin_flange(by=world.colleague)
        with refused("changed"):
            world.void(typo)

    def test_a_repair_stops_waiting_once_its_defect_is_voided(self, world):
        defect = report(world, "unfit")
        repair = world.repair(defect)
        world.void(defect)
        assert world.fresh(repair).state == "lapsed"

    def test_a_car_taken_out_of_an_unfit_train_is_held(self, world):
        given = {"description": "Stops long", "severity": "unfit"}
        world.do(report_fault, world.driver, asset=world.train, **given)
        removal = world.remove(world.car)
        assert world.causes(world.car) == ["hold"]
        lifting = world.order(lift_hold, world.foreman, hold=removal.hold, reason="It is sound")
        world.sign(lifting, world.deputy)
        assert world.causes(world.car) == []

    def test_scrapping_the_part_closes_it_and_leaves_the_position_to_fill(self, world):
        world.thin_flange()
        world.scrap(world.wheelset)
        assert (world.open_defects(), world.causes()) == ([], ["part_missing"])
        assert world.causes(world.wheelset) == ["out_of_service"]
        with refused("scrapped"):
            world.fit(world.wheelset, world.car, 2)
        world.fit(world.add_spare(), world.car, 2)
        assert world.causes() == []

    def test_a_removed_wheelset_takes_it_along_and_brings_it_back(self, world):
        world.thin_flange()
        world.remove(world.wheelset)
        spare = world.add_spare()
        world.fit(spare, world.car, 2)
        assert (world.causes(), world.causes(world.wheelset)) == ([], ["defect"])
        world.remove(spare)
        world.fit(world.wheelset, world.car, 2)
        assert world.causes() == ["defect"]

    def test_any_worker_reports_an_unlisted_fault_but_an_auditor_cannot(self, world):
        with refused("forbidden"):
            report(world, "unfit", world.auditor)
        defect = report(world, "unfit", world.driver)
        assert world.causes() == ["defect"]
        world.sign(world.repair(defect))
        assert world.causes() == []


class TestRepairDatePassed:
    @pytest.fixture
    def late(self, world, clock):
        defect = report(world, "defect")
        clock.shift(timedelta(days=10, hours=19))  # 23:30 on its last day
        assert world.causes() == []
        clock.shift(timedelta(hours=1))
        assert world.causes() == ["repair_overdue"]
        return defect

    def test_the_repair_ends_it(self, world, late):
        world.sign(world.repair(late))
        assert world.causes() == []

    def test_a_supervisors_extension_ends_it_until_the_new_date(self, world, late, clock):
        given = {"defect": late, "reason": "No spare", "repair_by": date(2026, 5, 23)}
        with refused("forbidden"):
            world.order(extend_repair_date, world.fitter, **given)
        world.order(extend_repair_date, world.foreman, **given)
        assert world.causes() == []
        clock.shift(timedelta(days=1))
        assert world.causes() == ["repair_overdue"]

    def test_an_extension_does_not_free_what_is_unfit(self, world):
        given = {"defect": world.thin_flange(), "reason": "Later", "repair_by": date(2026, 6, 1)}
        world.order(extend_repair_date, world.foreman, **given)
        assert world.causes() == ["defect"]


class TestIncomplete:
    def test_a_later_complete_entry_ends_it_once_signed(self, world):
        world.measure(tread_wear_right_mm=None)
        complete = world.measure()
        assert world.causes() == ["incomplete"]
        world.sign(complete)
        assert world.causes() == []

    def test_an_earlier_or_uncalibrated_entry_or_a_supervisor_does_not(self, world):
        world.measure(tread_wear_right_mm=None)
        world.sign(world.measure(performed_at=world.now - timedelta(hours=1)))
        world.sign(world.measure(instrument=None))
        with refused("incomplete"):
            world.order(lift_hold, world.foreman, hold=Hold.objects.get(), reason="Hurry")
        assert world.causes() == ["incomplete"]

    def test_one_that_arrives_after_a_later_complete_entry_blocks_nothing(self, world):
        world.sign(world.measure())
        world.measure(tread_wear_right_mm=None, performed_at=world.now - timedelta(hours=1))
        assert world.causes() == []

    def test_a_lesser_procedure_does_not_make_good_a_heavy_repair(self, world):
        world.maintain("sr")  # without the works' act
        world.sign(world.maintain("to1"))
        assert world.causes()[0] == "incomplete"

    def test_it_outlasts_the_voiding_of_a_failure_in_the_same_entry(self, world):
        world.void(world.thin_flange(tread_wear_right_mm=None))
        assert world.causes() == ["incomplete"]


class TestHold:
    def test_any_worker_places_it_and_only_a_supervisor_lifts_it(self, world):
        entry = world.do(place_hold, world.driver, asset=world.car, reason="Smell of burning")
        assert world.causes() == ["hold"]
        with refused("forbidden"):
            world.order(lift_hold, world.fitter, hold=entry.hold, reason="Fine")
        world.order(lift_hold, world.foreman, hold=entry.hold, reason="Brake dust")
        assert world.causes() == []


class TestOverdue:
    def test_the_work_ends_it_once_signed_and_twenty_hours_are_still_in_time(self, world):
        world.run(hours=20)
        assert world.causes() == []
        world.run(hours="0.01")
        entry = world.sign(world.maintain(), world.fitter)
        assert world.causes() == ["overdue"]
        world.sign(entry, world.foreman)
        assert world.causes() == []

    def test_work_that_is_dated_tomorrow_or_fails_does_not(self, world):
        world.run(hours=21)
        world.sign(world.maintain(performed_at=world.now + timedelta(days=1)))
        world.void(world.sign(world.maintain("to1", "coupler")).findings.get().defect)
        assert world.causes() == ["overdue"]

    def test_work_can_be_signed_whatever_else_blocks_and_clears_its_own_deadline(self, world):
        world.run(hours=21)
        world.run_far(4751)
        world.thin_flange()
        assert world.causes() == ["defect", "overdue", "overdue"]
        world.sign(world.maintain("to1"))
        assert world.causes() == ["defect", "overdue"]
        world.sign(world.maintain("to2"), world.fitter, world.als, world.foreman)
        assert world.causes() == ["defect"]

    def test_an_asset_with_no_history_is_overdue_at_once(self, world):
        assert set(world.causes(world.add("wheelset", "new"))) == {"overdue"}


class TestPeriodWithoutAFigure:
    def waive(self, world, period, unit="north"):
        given = {"period": period, "unit": world.units[unit], "last_day": date(2026, 5, 13)}
        return world.do(request_waiver, world.admin, reason="Order awaited", **given)

    @pytest.fixture(autouse=True)
    def _unset(self, world):
        world.adopt_rules(periods={"wheelset_full_examination": {"months": "48"}})
        assert world.causes() == ["period_unset"] * 4

    def test_setting_it_ends_it(self, world):
        world.adopt_rules()
        assert world.causes() == []

    def test_a_signed_waiver_ends_it_in_its_unit_until_it_expires(self, world, clock):
        world.sign(self.waive(world, "wheelset_ordinary_examination", "south"), world.chief)
        waiver = self.waive(world, "wheelset_ordinary_examination")
        assert world.causes() == ["period_unset"] * 4
        world.sign(waiver, world.foreman)
        assert world.causes() == []
        clock.shift(timedelta(days=2))
        assert world.causes() == ["period_unset"] * 4

    def test_a_period_that_has_a_figure_cannot_be_waived(self, world):
        with invalid("period"):
            self.waive(world, "to1")


class TestMustMoveWhileBlocked:
    def test_a_signed_permit_expires_and_never_makes_it_ready(self, world, clock):
        world.thin_flange()
        given = {"asset": world.train, "purpose": "transfer", "conditions": "Empty, at night"}
        given["expires_at"] = world.now + timedelta(hours=2)
        entry = world.do(request_permit, world.foreman, **given)
        with refused("own_work"):
            world.sign(entry, world.foreman)
        assert world.status().readiness.permit is None
        world.sign(entry, world.deputy)
        assert (world.status().readiness.permit.purpose, world.status().state) == (
            "transfer",
            "blocked",
        )
        with refused("not_ready"):
            world.release()
        clock.shift(timedelta(hours=2))
        assert world.status().readiness.permit is None


class TestMakeUp:
    def test_a_stored_car_blocks_its_train_until_it_is_back_in_service(self, world):
        world.update(world.car, status="stored")
        assert world.causes() == ["out_of_service"]
        world.update(world.car, status="in_service")
        assert world.causes() == []

    def test_a_train_without_cars_is_not_ready(self, world):
        world.remove(world.car)
        assert world.causes() == ["part_missing"]
