from datetime import timedelta

from inspections.defects.faults import report_fault
from tests.refusals import refused


def test_a_driver_accepts_only_a_train_that_all_have_signed_for(world):
    with refused("not_released"):
        world.accept()
    work = world.sign(world.maintain(), world.fitter)
    with refused("not_ready"):
        world.accept()
    world.sign(work, world.foreman)
    release = world.release()
    entry = world.accept()
    assert (entry.refers_to, entry.signatures.get().meaning) == (release, "performed")
    assert world.status().release.acceptance == entry


def test_only_a_driver_accepts_and_not_one_who_released_the_train(world):
    world.release()
    with refused("wrong_post"):
        world.accept(world.fitter)
    world.appoint(world.foreman, "driver", "north")
    world.certify(world.foreman, "driver_knowledge_test")
    with refused("own_work"):
        world.accept(world.foreman)


def test_each_driver_who_takes_over_accepts_anew(world):
    world.release()
    first = world.accept()
    assert world.accept(id=first.uuid) == first
    with refused("already_accepted"):
        world.accept()
    relief = world.accept(world.hire("relief", "driver", "north"))
    assert world.status().release.acceptance == relief


def test_a_driver_signs_for_the_restrictions_that_were_shown(world):
    world.release()
    seen = world.status().fingerprint
    fault = {"description": "Hum", "severity": "restricted", "speed_limit_kmh": 40}
    world.do(report_fault, world.fitter, asset=world.car, **fault)
    with refused("changed"):
        world.accept(seen=seen)
    assert world.accept().details["speed_limit_kmh"] == 40


def test_acceptance_ends_with_its_release(world, clock):
    world.release(hours=1)
    world.accept()
    world.swap(world.wheelset, world.add_spare())
    with refused("not_released"):
        world.accept(world.hire("relief", "driver", "north"))
    world.release(hours=1)
    assert world.status().release.acceptance is None
    clock.shift(timedelta(days=1))
    with refused("not_released"):
        world.accept()
