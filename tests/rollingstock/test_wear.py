import re
from datetime import date, timedelta
from xml.etree import ElementTree

import pytest

from inspections.register.access import access_of
from rollingstock.wear.history import wear_of
from rollingstock.wear.lathe import WHEELSETS, lathe_plan
from tests.world import GOOD_WHEELS

LEFT = "flange_thickness_left_mm"


def wear(world, wheelset=None):
    return wear_of([wheelset or world.wheelset], metro=world.metro, now=world.now)[0]


def left_flange(world, wheelset=None):
    return wear(world, wheelset).series[0]


@pytest.fixture
def measure(world, clock):
    def after_four_weeks(*flanges):
        """14,000 km on; then a reading for each wheelset, from the world's own."""
        clock.shift(timedelta(weeks=4))
        world.run(km=14_000)
        order = [world.wheelset, *(w for w in world.wheelsets if w != world.wheelset)]
        return [
            world.measure(w, confirmed=True, **{LEFT: mm})
            for w, mm in zip(order, flanges, strict=False)
        ]

    return after_four_weeks


def test_the_forecast_gives_the_distance_and_date_of_the_limit(world, measure):
    for mm in ("30", "29", "28", "27"):
        measure(mm)
    found = wear(world)
    assert found.first.points == [(14_000, 30), (28_000, 29), (42_000, 28), (56_000, 27)]
    assert found.km_left(found.ends(found.first).expected) == 28_000
    assert abs(found.expected_day - date(2026, 10, 27)) <= timedelta(days=1)  # eight weeks on
    assert found.today < found.earliest_day < found.expected_day


def test_the_page_says_when_there_are_too_few_readings_since_a_turning(world, measure, page):
    for mm in ("30", "29", "28", "27"):
        measure(mm)
    turned = GOOD_WHEELS | {LEFT: "32", "lathe": "a_41"}
    world.inspect(world.wheelset, "wheelset.turning", turned)
    measure("31.5")
    shown = (
        page(world.fitter)
        .get(world.wheelset.get_absolute_url(), headers={"Accept-Language": "ru"})
        .text
    )
    assert "Мало замеров для прогноза: 2 из 4" in shown
    drawing = ElementTree.fromstring(re.search(r'<svg[^>]+class="chart".*?</svg>', shown, re.S)[0])
    assert len(drawing.findall(".//{*}circle")) == 6
    assert [g.find("{*}text").text for g in drawing.findall(".//{*}g[@class='limit']")] == [
        "25",
        "33",
    ]
    assert not any("," in path.get("d") for path in drawing.findall(".//{*}path"))


def test_a_countersigned_repair_of_a_worn_wheel_starts_its_wear_anew(world, measure):
    [failing] = measure("24.5")
    again = world.sign(measure("31")[0])
    world.sign(world.repair(failing.findings.get().defect, again))
    assert left_flange(world).since_turning == [(28_000, 31)]


def test_corrected_rejected_and_annulled_readings_are_not_drawn(world, measure):
    [slip], [rejected], [annulled] = measure("26"), measure("27"), measure("28")
    world.measure(corrects=slip, remark="A slip", **{LEFT: "30"})
    world.sign(rejected, world.fitter, rejection="Wrong axle")
    world.annul(annulled)
    assert left_flange(world).points == [(14_000, 30)]


def test_a_run_entered_late_moves_the_readings_after_it(world, measure):
    measure("30")
    measure("29")
    world.run(km=500, ended_at=world.now - timedelta(days=1))
    assert left_flange(world).points == [(14_000, 30), (28_500, 29)]


def test_the_limit_drawn_is_that_of_the_car_it_is_under(world):
    old_type = world.tree(world.add_car("D1", vehicle="car_type_d")).fitted[0]
    for wheelset in (world.wheelset, old_type):
        world.measure(wheelset)
    assert [wear(world, w).series[2].bounds for w in (world.wheelset, old_type)] == [
        {"max": 3},
        {"max": 5},
    ]


def test_the_lathe_plan_sorts_wheelsets_by_when_they_need_it(world, measure, page):
    # A millimetre in four weeks leaves these 14, 42, 70 and 92 days.
    for step in (3, 2, 1, 0):
        measure(*(str(mm + step) for mm in (25.5, 26.5, 27.5, 28.3)))
    spare = world.add_spare()
    plan = lathe_plan(WHEELSETS, access_of(world.foreman, world.now))
    groups = [*plan.within.values(), plan.possibly, plan.too_few]
    expected = [["101-2"], ["101-1"], ["101-3"], ["101-4"], [spare.number]]
    assert [[each.wheelset.number for each in group] for group in groups] == expected
    assert "Wheelset 101-2" in page(world.foreman).get("/lathe/").text
    assert "101-2" not in page(world.outsider).get("/lathe/").text


def test_a_wheel_past_its_limit_needs_the_lathe_now_even_with_no_forecast(world):
    world.thin_flange()
    plan = lathe_plan(WHEELSETS, access_of(world.foreman, world.now))
    assert [each.wheelset for each in plan.within[30]] == [world.wheelset]


def test_a_forecast_never_changes_a_verdict_or_blocks(world, measure, clock):
    world.adopt_rules("periods: {to2: {blocks: false}, to3: {blocks: false}}")
    entries = [world.sign(measure(mm)[0]) for mm in ("28.1", "27.1", "26.1", "25.1")]
    for wheelset in world.wheelsets:
        if wheelset != world.wheelset:
            world.sign(world.measure(wheelset))
    world.run(km=9000)
    found = wear(world)
    assert found.km_left(found.ends(found.first).latest) == 0
    assert {entry.verdict for entry in entries} == {"fit"}
    assert world.release().verdict == "fit"
