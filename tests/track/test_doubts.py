"""A recording clears nothing where its instrument is in doubt, or where it did not look."""

import os
from datetime import timedelta
from pathlib import Path
from random import Random

import numpy as np
import pytest

from inspections.rules.loading import load_rulebook
from metro.demo.track import LATEST_FAULTS, SAMPLE_FAULTS
from metro.demo.trolley import PROFILE, trolley_file
from tests.district import run_file
from tests.refusals import invalid
from track.models import Roughness
from track.recordings.doubts import find_doubts
from track.recordings.files import report_of
from track.recordings.vectors import SCALE

MINUTE = timedelta(minutes=1)
SAMPLE = os.environ.get("METRO_TEST_LEVEL_SAMPLE")


def live(gauge=lambda metre, value: value):
    """ПК 9 to ПК 18, as a sound instrument reads it, but for what `gauge` makes of that channel."""
    dice, metres = Random(1), np.arange(900, 1800.1, 0.25).tolist()
    rows = (f"{m},{gauge(m, dice.gauss(1522, 0.2)):.1f},{dice.gauss(0, 0.2):.1f}" for m in metres)
    return "\n".join(["m,gauge,cant", *rows]).encode()


def test_t5_a_frozen_run_is_not_fit_and_closes_no_defect(world, district, page, clock):
    district.by_hand("ПК 10", gauge_mm=1555)
    clock.shift(MINUTE)
    rows = "".join(f"\n{900 + n / 5};1520;0" for n in range(4000))
    entry = district.sign(district.record(f"m;gauge;cant{rows}".encode()))
    assert entry.verdict == "incomplete"
    assert "не меняется" in world.last_act()
    defect = world.defect_of("gauge_limit")
    with invalid("remeasurement", "in doubt"):
        district.repair(defect, world.fresh(entry))
    assert str(entry.uuid) not in page(district.worker).get(f"/defects/{defect.id}/repair/").text


def test_t5_a_recording_needs_its_date(world, district, page, clock):
    district.by_hand("ПК 10", gauge_mm=1555)
    clock.shift(MINUTE)
    entry = district.sign(district.record(live(), measured_at=None))
    with invalid("remeasurement"):
        district.repair(world.defect_of("gauge_limit"), world.fresh(entry))
    form = page(district.worker).get("/recordings/upload/").context["form"]
    assert next(each for each in form.controls if each.name == "measured_at").required


def scatter(metre):
    return Random(metre).gauss(0, 2.5)


@pytest.mark.parametrize(
    ("cause", "spoilt"),
    [
        ("frozen", lambda metre, value: 1521.7),
        ("spiky", lambda metre, value: value + 5.5 * (metre % 20 == 0)),
        ("noisy", lambda metre, value: value + scatter(metre)),
    ],
)
def test_only_the_doubted_stretch_is_left_overdue(world, district, page, cause, spoilt):
    entry = district.record(live(lambda m, value: spoilt(m, value) if 1200 <= m <= 1400 else value))
    [doubt] = [each for each in report_of(entry).doubts if each.cause == cause]
    assert doubt.channel == "gauge"
    assert doubt.span == pytest.approx((1_200_000, 1_400_000), abs=25_000)
    district.sign(entry)
    assert ("overdue", district.locator.text(doubt.span)) in district.owed()
    shown = page(district.worker).get(entry.recording.get_absolute_url()).text
    assert district.locator.text(doubt.span) in shown


def test_a_sharp_real_fault_and_a_single_leap_raise_no_doubt(district):
    def faulty(metre, value):
        return value + 30 * (1000 <= metre <= 1003) + 9 * (metre == 1500)

    report = district.report(live(faulty))
    assert (report.doubts, len({finding.span for finding in report.findings})) == ([], 2)


@pytest.mark.parametrize("faults", [(), LATEST_FAULTS, SAMPLE_FAULTS], ids=len)
def test_the_demos_trolley_raises_no_doubt(district, faults):
    layout = district.locator.layout
    content = trolley_file(district.locator, layout.extent, track=1, run=2, faults=faults, wear=3)
    assert district.report(content, PROFILE).doubts == []


@pytest.mark.skipif(not SAMPLE, reason="the real recording has no licence to be kept here")
def test_a_real_recording_raises_no_doubt():
    table = np.loadtxt(Path(SAMPLE), delimiter=",", skiprows=1, encoding="gbk")[::-1]
    distance = np.round((table[:, 0] * 1000 + table[:, 1]) * 1000).astype(np.int64)
    channels = {"level_left": table[:, 4] * SCALE, "level_right": table[:, 5] * SCALE}
    assert len(distance) > 7000
    assert find_doubts(distance, channels, load_rulebook("ru-model").settings) == []


@pytest.mark.skipif(not SAMPLE, reason="the real recording has no licence to be kept here")
def test_a_real_recording_gives_the_deviations_worked_out_apart(district):
    district.lay_out(end="101 km")
    columns = {"kilometres": "里程", "metres": "Meters"}
    columns |= {"level_left": "左高程(mm)", "level_right": "右高程(mm)"}
    district.record(Path(SAMPLE).read_bytes(), columns, encoding="gbk")
    found = [by_channel["level_left"] for *_span, by_channel in Roughness.objects.get().sections]
    assert found == [0.366, 0.525, 0.535, 0.402, 0.466, 0.384, 0.439, 0.506, 0.441, 0.471]


def test_a_short_frozen_run_clears_nothing(world, district, clock):
    district.by_hand("ПК 10", gauge_mm=1555)
    clock.shift(MINUTE)
    rows = "\n".join(f"{982 + 2 * n},1520,0" for n in range(19))
    recording = district.sign(district.record(f"m,gauge,cant\n{rows}".encode()))
    with invalid("remeasurement"):
        district.repair(world.defect_of("gauge_limit"), world.fresh(recording))
    assert district.speed_at(1000) == 0


@pytest.mark.parametrize(
    "run",
    [{"start": 1008, "end": 1200}, {"start": 900, "end": 1200, "skip": lambda m: 996 < m < 1004}],
    ids=["starts_8_m_past_it", "gap_of_8_m_over_it"],
)
def test_a_recording_with_no_sample_at_an_unfit_twist_does_not_clear_it(
    world, district, clock, run
):
    district.by_hand("ПК 10", twist_mm=60)
    assert district.speed_at(1000) == 0
    clock.shift(MINUTE)
    recording = district.sign(district.record(run_file(**run)))
    with invalid("remeasurement"):
        district.repair(world.defect_of("twist_speed"), world.fresh(recording))
    assert district.speed_at(1000) == 0
