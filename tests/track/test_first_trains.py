"""Which warnings count as the one for the first trains after work on the track."""

from datetime import timedelta

import pytest

from tests.refusals import refused
from track.warnings.ending import note_trains_passed


@pytest.mark.parametrize("place", ["ПК 2", "ПК 16"])
def test_a_rail_change_at_the_end_of_a_section_needs_its_warning(world, district, place):
    district.event("rail_change", place)
    with refused("unwarned"):
        district.report_ready()


def test_ending_yesterdays_warning_does_not_warn_of_tonights_work(world, district, clock):
    district.event("rail_change", "ПК 5 – ПК 6")
    old = district.warn(term="first_trains")
    clock.shift(timedelta(hours=22))  # 02:30, in the night break
    district.event("rail_change", "ПК 5+25 – ПК 5+50")
    clock.shift(timedelta(hours=1))
    world.order(note_trains_passed, world.dispatcher, warning=old)
    clock.shift(timedelta(hours=1))
    with refused("unwarned"):
        district.report_ready(1)


def test_a_warning_ended_before_the_work_does_not_count(world, district, clock):
    district.event("rail_change", "ПК 5 – ПК 6")
    old = district.warn(term="first_trains")
    clock.shift(timedelta(hours=21))
    world.order(note_trains_passed, world.dispatcher, warning=old)
    clock.shift(timedelta(hours=1))
    district.event("rail_change", "ПК 5+25 – ПК 5+50")
    clock.shift(timedelta(hours=2))
    with refused("unwarned"):
        district.report_ready(1)


def test_work_on_a_stretch_that_had_no_traffic_since_still_needs_its_warning(
    world, district, clock
):
    flaw = district.break_rail("ПК 6")
    district.event("rail_change", "ПК 5+90 – ПК 6+15")
    clock.shift(timedelta(hours=48))
    assert district.speed_at(600) == 0
    district.repair(flaw)
    with refused("unwarned"):
        district.report_ready(1)
