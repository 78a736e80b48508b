"""Faults of a car whose severity its finder chooses."""

import pytest

from inspections.defects.labels import explain_defect
from inspections.journal.labels import facts_of


def find(world, key, severity, note):
    readings = {"faults": [], f"{key}_severity": severity}
    return world.inspect(world.car, "car.inspection", readings, remark=note)


@pytest.mark.parametrize(
    ("severity", "causes"), [("unfit", ["defect"]), ("restricted", []), ("defect", [])]
)
def test_the_finder_decides_whether_the_car_may_run(world, severity, causes):
    entry = find(world, "doors", severity, "Door 3 sticks")
    [defect] = world.open_defects()
    assert (entry.verdict, defect.severity, world.causes()) == (severity, severity, causes)
    assert explain_defect(defect)["text"].endswith("Door 3 sticks")
    assert "inspected, none found" not in [value for _label, value in facts_of(entry)]
    world.sign(world.repair(defect))
    assert world.open_defects() == []


def test_two_other_faults_are_two_defects_and_the_same_again_is_one(world):
    for note in ("A window is broken", "A seat is loose", "a window is broken"):
        find(world, "other_fault", "unfit", note)
    window, seat = world.open_defects()
    world.sign(world.repair(window))
    assert (world.open_defects(), world.causes()) == ([seat], ["defect"])


def test_the_same_fault_after_a_repair_is_a_repeat_whatever_its_note(world):
    find(world, "doors", "defect", "Door 2 sticks")
    world.sign(world.repair(first := world.open_defects()[0]))
    find(world, "doors", "defect", "Door 2 sticks again")
    assert world.open_defects()[0].repeats == first
