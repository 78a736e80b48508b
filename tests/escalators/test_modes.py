"""An escalator's mode, and its routine maintenance."""

from datetime import timedelta
from uuid import uuid4

from tests.refusals import refused


def test_only_a_ready_machine_runs_or_stands_in_reserve(hall):
    for mode in ("up", "reserve"):
        with refused("not_ready"):
            hall.set_mode(mode)
    hall.check()
    assert hall.status().mode is None
    for mode in ("up", "down", "reserve"):
        hall.set_mode(mode)
        assert hall.status().mode == mode


def test_a_mode_ends_at_a_stop_and_with_the_operating_day(hall, clock):
    hall.check()
    hall.set_mode("up")
    hall.clear(hall.stop())
    hall.check()
    assert (hall.state(), hall.status().mode) == ("ready", None)
    hall.set_mode("down")
    clock.shift(timedelta(days=1))
    assert hall.status().mode is None


def test_it_is_set_from_the_board_and_by_the_api(hall, page, api):
    hall.check()
    client, own = page(hall.operator), f"escalators/{hall.first.id}/"
    sent = {"id": uuid4(), "mode": "down", "from": "board"}
    assert "Running down" in client.post(f"/{own}mode/", sent, follow=True).text
    assert hall.status().mode == "down"
    client = api(hall.operator)
    for mode, status in (("sideways", 400), ("reserve", 201)):
        sent = {"id": uuid4(), "mode": mode}
        assert client.post(f"/api/v1/{own}mode/", sent).status_code == status
    assert client.get(f"/api/v1/{own}").json()["mode"] == "reserve"


def test_routine_maintenance_keeps_the_operators_period_and_calls_for_a_new_check(world, hall):
    def owed():
        return {caution.key for caution in hall.status().readiness.cautions}

    assert owed() == set()
    world.adopt_rules("periods: {escalator_servicing: {every: {days: 14}}}")
    hall.check()
    assert (hall.state(), owed()) == ("ready", {"escalator_servicing"})
    hall.work("running_repair", {"faults": []})
    assert (hall.state(), owed()) == ("unchecked", set())
