"""Recordings are judged again when their limits move."""

from datetime import timedelta

from tests.district import DESIGN, run_file, wide

MINUTE = timedelta(minutes=1)


TIGHTER = """
procedures:
  track.geometry:
    checks:
      cross_level_speed:
        limits: [{max: 15, bands: [{max: 50, speed_limit_kmh: 25}]}]
"""


def hump(middle, height, half=12):
    def off(metre):
        wobble = 0.01 * (round(metre * 2) % 2)  # or the gauge would be taken for frozen
        return 2 + wobble, max(0, height * (1 - abs(metre - middle) / half)) + wobble

    return off


def with_curve(cant):
    return [*DESIGN[:2], DESIGN[2] | {"cant_mm": cant}, *DESIGN[3:]]


def test_tighter_rules_judge_a_recording_again(world, district, clock):
    district.sign(district.record(run_file(900, 1200, off=hump(1000, 22, 30))))
    world.adopt_rules(TIGHTER)
    district.work_through()
    assert district.speed_at(1000) == 25


def test_the_recording_that_proved_a_repair_is_judged_again_there(world, district, clock):
    district.sign(district.record(run_file(900, 1200, off=hump(1000, 45, 40))))
    assert district.speed_at(1000) == 15
    clock.shift(timedelta(hours=1))
    again = district.sign(district.record(run_file(900, 1200, off=hump(1000, 22, 30))))
    clock.shift(MINUTE)
    district.repair(world.defect_of("cross_level_speed"), world.fresh(again))
    world.adopt_rules(TIGHTER)
    district.work_through()
    assert district.speed_at(1000) == 25


def test_annulling_a_newer_recording_has_the_older_one_judged_by_todays_limits(
    world, district, clock
):
    district.sign(district.record(run_file(900, 1500, off=hump(1000, 22, 30))))
    clock.shift(timedelta(hours=1))
    wrong_track = district.sign(district.record(run_file(900, 1200)))
    world.adopt_rules(TIGHTER)
    district.work_through()
    world.annul(world.fresh(wrong_track), by=district.district_head)
    district.work_through()
    assert district.speed_at(1000) == 25


def test_a_recording_fails_again_when_a_mistaken_layout_is_taken_back(world, district, clock):
    district.lay_out(design=with_curve(40))
    district.sign(district.record(run_file(550, 750)))  # cant 80, where the design says 40
    assert district.speed_at(650) == 15
    district.lay_out(design=with_curve(80))
    district.work_through()
    for defect in world.open_defects():
        world.void(defect, by=district.district_head)
    district.lay_out(design=with_curve(40))
    district.work_through()
    assert district.speed_at(650) == 15


def test_a_voided_finding_stays_void_while_its_limits_stand(world, district):
    district.sign(district.record(run_file(900, 1200, off=wide(1000, 1003))))
    world.void(world.defect_of("gauge"), by=district.district_head)
    world.adopt_rules("settings: {twist_base_m: 4}")
    district.work_through()
    assert world.open_defects() == []
