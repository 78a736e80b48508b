"""Several connections at once. On SQLite in `make test`, and on PostgreSQL in `make test-full`."""

import pytest

from track.models import Report, SpeedWarning


@pytest.fixture
def district(committed_world, district):
    """Its turnout belongs to another unit, which has a lock of its own."""
    committed_world.update(district.turnout, unit=committed_world.units["south"])
    return district


def break_turnout(district):
    world = district.world
    return world.inspect(
        district.turnout, "turnout.trailing", {"faults": ["trailed"]}, world.outsider
    )


def test_a_report_that_a_failing_turnout_overtakes_does_not_stand(district, overtaken):
    overtaken(district.report_ready, lambda: break_turnout(district))
    assert Report.objects.filter(lapsed_at=None).count() == 2


def test_no_opening_is_ordered_past_a_failure_that_is_being_recorded(district, overtaken):
    world = district.world
    opening = world.sign(district.open(district.closed("ПК 14 – ПК 16")), district.roadmaster)
    outcomes = overtaken(
        lambda: break_turnout(district), lambda: world.sign(opening, world.dispatcher)
    )
    assert outcomes[1] == "not_ready"


def test_two_orders_on_one_line_take_different_numbers(district, overtaken):
    world = district.world
    other = world.add("track", "2", "south")
    first, second = district.request(), district.request(world.chief, asset=other)
    overtaken(
        *(lambda entry=entry: world.sign(entry, world.dispatcher) for entry in (first, second))
    )
    assert sorted(SpeedWarning.objects.values_list("serial", flat=True)) == [1, 2]
