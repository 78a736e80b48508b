"""Drift and the roughness trend, on simulated runs."""

from datetime import timedelta
from uuid import uuid4

import numpy as np
import pytest

from inspections.work_orders.models import WorkOrder
from tests.benchmarks import roughness as simulated
from tests.district import as_designed
from track.recordings.trend import histories_of, since_smoothed

COLUMNS = {
    "metres": "m",
    "gauge": "gauge",
    "cant": "cant",
    "level_left": "left",
    "level_right": "right",
}
LIMIT = "roughness: {level: {limit_mm: 2}}"
MONTH = timedelta(days=30)


@pytest.mark.parametrize("name", simulated.ODOMETERS)
def test_a_drifting_odometer_is_followed(name):
    before, after = simulated.drift_errors(simulated.ODOMETERS[name], trials=2, length=6_000_000)
    assert np.percentile(before, 95) > 7
    assert np.percentile(after, 95) < 1


def test_runs_of_different_tracks_are_not_matched():
    assert simulated.false_matches(trials=15) == 0


def test_the_forecasts_range_holds_the_day_of_steady_growth():
    figures = simulated.forecast_errors(simulated.GROWTHS["steady"], runs=6, stretches=80)
    assert figures["held"] >= 0.85
    assert figures["error"] < 0.2 * figures["ahead"]


def test_a_lasting_fall_starts_the_trend_anew_and_one_low_run_does_not():
    smoothed, wrong = ([*enumerate(each)] for each in ((1.5, 1.6, 0.7, 0.8), (1.5, 1.6, 0.7, 1.8)))
    assert (since_smoothed(smoothed), since_smoothed(wrong)) == (smoothed[2:], wrong)


class Trolley:
    """The stretch from ПК 10 to ПК 12 grows rougher by 0.2 mm a month, and the rest stays."""

    def __init__(self, district, clock):
        self.district, self.clock, self.dice = district, clock, np.random.default_rng(5)
        self.track = simulated.new_track(self.dice, 1_750_000)

    def run(self, month, stretch=0.0):
        traces, true = simulated.run_over(self.dice, self.track, lambda at: stretch * at, 0.5, 0.05)
        metres, read = ((each - simulated.KM) / 1000 for each in (true, traces.distance))
        weak = np.where((metres >= 1000) & (metres < 1200), (0.8 + 0.2 * month) / 0.5, 1)
        noise = self.dice.normal(0, 0.1, (len(metres), 2))
        design = np.array([as_designed(metre) for metre in read]) + noise
        rows = np.column_stack([read, design, *(each * weak for each in traces.channels.values())])
        lines = [f"Run {uuid4()}", "m,gauge,cant,left,right"]
        lines += (",".join(f"{value:.2f}" for value in row) for row in rows)
        entry = self.district.record("\n".join(lines).encode(), COLUMNS)
        self.clock.shift(MONTH)
        return entry


def worst(district):
    return min(histories_of([district.track], district.world.metro), key=lambda each: each.rank)


def test_from_drifting_runs_to_the_ranking_the_plan_and_the_work(world, district, clock, page, api):
    trolley = Trolley(district, clock)
    runs = [trolley.run(month, stretch) for month, stretch in enumerate((0, -0.005, 0.001, 0.009))]
    assert worst(district).expected is None
    world.adopt_rules(LIMIT)

    history, own = worst(district), page(district.roadmaster)
    assert (district.locator.text(history.span), len(history.runs)) == ("ПК 10 – ПК 12", 4)
    assert history.trend.slope * 30 == pytest.approx(0.2, abs=0.04)
    assert world.today - MONTH < history.earliest <= history.expected < world.today + 3 * MONTH
    after = next(
        h for h in histories_of([district.track], world.metro) if h.span.start == 1_200_000
    )
    assert np.ptp([run.mm for run in after.runs]) < 0.05  # drift has not smeared the weak stretch
    assert "ПК 10 – ПК 12" in own.get("/roughness/").context["table"]["rows"][0][0][1]
    assert own.get(f"/tracks/{district.track.id}/roughness/1000000/").context["measures"][0][
        "range"
    ]
    compared = api(district.roadmaster).get(f"/api/v1/recordings/{runs[3].uuid}/comparison/").json()
    assert compared["drift_mm"] == pytest.approx(0.008 * 1_650_000, rel=0.1)

    month = max(history.earliest, world.today + timedelta(2)).replace(day=1)
    district.draft(month)
    order = WorkOrder.objects.get(procedure="track.surfacing")
    assert (order.place, order.day <= history.expected) == ("ПК 10 – ПК 12", True)

    district.sign(district.inspect("track.surfacing", "ПК 10 – ПК 12", passed=True))
    assert ("due", "ПК 10 – ПК 12") in district.owed()
    assert worst(district).span != history.span


def test_an_annulled_run_and_a_spot_repair_change_no_trend(world, district, clock):
    trolley = Trolley(district, clock)
    trolley.run(0)
    world.annul(trolley.run(9), district.roadmaster)
    district.event("lift", "ПК 10 – ПК 10+20")

    history = worst(district)
    assert (history.span.start, len(history.runs), history.is_worked_on) == (1_000_000, 1, False)
