from collections import Counter
from datetime import timedelta

import pytest

from inspections.audit.journals import verify_journals
from inspections.mail.models import Message
from rollingstock.models import Remark
from tests.refusals import invalid, refused


def close(world, remark):
    world.sign(world.answer(remark), world.driver)
    return remark


def test_a_remark_is_answered_and_closes_only_when_a_driver_has_checked_the_answer(world):
    world.release()
    remark, states = world.remark(topic="doors"), []
    with refused("forbidden"):
        world.answer(remark, world.driver)
    first = world.answer(remark)
    states.append(world.fresh(remark).state)
    with refused("answered"):
        world.answer(remark, world.colleague)
    with refused("wrong_post"):
        world.sign(first, world.foreman)
    world.sign(first, world.driver, rejection="It still sticks")
    states.append(world.fresh(remark).state)
    assert list(Remark.objects.in_state("open")) == [remark]
    close(world, remark)
    assert [*states, world.fresh(remark).state] == ["answered", "open", "closed"]
    assert world.status().state == "ready"


@pytest.mark.parametrize(
    ("given", "severities"),
    [
        ({"topic": "air_brake"}, ["unfit"]),
        ({"topic": "air_brake", "unsafe": True}, ["unfit"]),
        ({"topic": "seal_missing"}, ["defect"]),
        ({"topic": "seal_missing", "unsafe": True}, ["defect", "unfit"]),
        ({"topic": "doors", "unsafe": True}, ["unfit"]),
    ],
)
def test_a_listed_or_unsafe_fault_opens_a_defect_that_no_answer_closes(world, given, severities):
    world.release()
    close(world, world.remark(**given))
    assert [defect.severity for defect in world.open_defects()] == severities
    assert world.status().state == ("blocked" if "unfit" in severities else "restricted")
    told = {world.foreman, world.deputy} if "unfit" in severities else set()
    assert Counter(m.person for m in Message.objects.all()) == Counter({world.dispatcher, *told})
    assert not any(report.problem for report in verify_journals())


def test_a_drivers_finding_joins_the_fitters_and_is_judged_again_like_it(world):
    world.remark(topic="als_ars")
    assert world.causes() == []
    world.change_passport(world.line, als_primary=True)
    assert world.causes() == ["defect"]
    world.maintain("to1", "als_ars")
    assert len(world.open_defects()) == 1


def test_a_listed_fault_with_no_car_named_blocks_the_train_itself(world):
    world.remark(world.train, topic="wheelset_seized")
    [defect] = world.open_defects()
    assert (defect.asset, defect.severity, defect.speed_limit_kmh) == (world.train, "unfit", 10)


def test_a_remark_needs_a_car_or_train_and_a_known_topic(world):
    with invalid("asset"):
        world.remark(world.wheelset)
    with invalid("topic"):
        world.remark(topic="weather")


def test_the_same_fault_after_an_answer_is_a_repeat(world, clock):
    first, still_open = world.remark(topic="doors"), world.remark(topic="doors")
    close(world, first)
    second = close(world, world.remark(topic="doors"))
    third, other = world.remark(topic="doors"), world.remark(topic="lighting")
    clock.shift(timedelta(days=91))
    late, marked = world.remark(topic="doors"), world.remark(again=True)
    assert [r.times for r in (still_open, second, third, other, late, marked)] == [1, 2, 3, 1, 1, 2]
    assert third.repeats == second


def test_the_list_of_repeat_faults_holds_remarks_and_defects_of_ones_own_depot(world, page):
    close(world, world.remark(topic="doors", text="Once"))
    world.remark(topic="doors", text="Twice")
    world.sign(world.repair(world.maintain("to1", "coupler").findings.get().defect))
    world.maintain("to1", "coupler", "speedometer")
    shown = page(world.foreman).get("/repeats/").text
    assert [text in shown for text in ("Twice", "Once", "Coupler fault", "Speedometer")] == [
        True,
        False,
        True,
        False,
    ]
    outside = page(world.outsider).get("/repeats/").text
    assert ("Twice" in outside, "Coupler fault" in outside) == (False, False)


def test_open_remarks_are_put_before_the_crew_and_the_next_driver(world, page):
    world.remark(text="A squeal on curves")
    world.release()
    assert "A squeal on curves" in page(world.fitter).get("/").text
    assert "Remarks: 1" in page(world.foreman).get("/board/").text
    assert "A squeal on curves" in page(world.driver).get(f"/trains/{world.train.id}/accept/").text
