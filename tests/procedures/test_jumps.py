from uuid import uuid4

import pytest

from inspections.journal.labels import facts_of
from inspections.procedures.batches import Inspection, record_inspections
from tests.refusals import invalid
from tests.world import GOOD_WHEELS

LEFT = "flange_thickness_left_mm"


@pytest.fixture
def last(world):
    return world.sign(world.measure())  # 29 mm on the left


@pytest.mark.parametrize("slip", ["26.9", "31.1"])
def test_a_passing_reading_far_from_the_last_is_saved_only_once_confirmed(world, last, slip):
    with invalid(f"0.readings.{LEFT}", "far from the last reading, 29"):
        world.measure(**{LEFT: slip})
    entry = world.measure(confirmed=True, **{LEFT: slip})
    assert entry.verdict == "fit"
    change = f"Flange thickness, left: 29\xa0mm → {slip}\xa0mm"
    assert ("Far from the last reading, but confirmed", change) in facts_of(entry)


def test_a_step_of_the_usual_size_is_not_asked_about(world, last):
    assert "jumps" not in world.measure(**{LEFT: "27"}).details


def test_a_failure_never_waits_on_the_question_nor_does_its_batch(world, last):
    world.sign(world.measure(world.wheelsets[0]))
    batch = [
        Inspection(
            id=uuid4(),
            asset=asset,
            procedure="wheelset.measurement",
            readings=GOOD_WHEELS | {LEFT: value},
        )
        for asset, value in ((world.wheelsets[0], "24"), (world.wheelset, "32"))
    ]
    failing, passing = record_inspections(inspections=batch, author=world.fitter, now=world.now)
    assert (failing.verdict, passing.details["confirmed"]) == ("unfit", False)


def test_a_repair_or_a_turning_is_expected_to_change_the_readings(world, last):
    world.thin_flange()
    world.measure(**{LEFT: "30"})
    turned = GOOD_WHEELS | {LEFT: "33", "lathe": "a_41"}
    assert "jumps" not in world.inspect(world.wheelset, "wheelset.turning", turned).details


def test_a_correction_is_compared_with_the_reading_before_the_one_that_it_corrects(world, last):
    slip = world.measure(confirmed=True, **{LEFT: "25.8"})
    correction = world.measure(corrects=slip, remark="A slip", **{LEFT: "28.8"})
    assert "jumps" not in correction.details


def test_the_api_asks_with_a_code_of_its_own(world, last, api):
    sent = {"id": uuid4(), "asset": world.wheelset.id, "procedure": "wheelset.measurement"}
    sent["readings"], client = GOOD_WHEELS | {LEFT: 26}, api(world.fitter)
    error = client.post("/api/v1/entries/", sent).json()["error"]
    assert (error["code"], error["fields"][0]["field"]) == ("unconfirmed", f"readings.{LEFT}")
    assert client.post("/api/v1/entries/", sent | {"confirmed": True}).status_code == 201
