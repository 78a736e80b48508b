from datetime import date
from uuid import uuid4

import pytest

from inspections.acts.models import Act
from inspections.approvals.posts import save_appointment
from inspections.procedures.batches import Inspection, record_inspections
from inspections.register.access import access_of, covers, in_scope
from inspections.register.changes import save_unit
from inspections.register.models import Appointment, Asset, Line, Unit
from tests.refusals import refused
from tests.world import GOOD_WHEELS

LISTS = ["assets", "entries", "defects", "holds", "deadlines", "acts", "trains", "releases"]
LISTS += ["instruments", "journals"]


@pytest.fixture
def busy(world):
    """The north depot has one of everything."""
    world.release()
    return world.sign(world.thin_flange(tread_wear_left_mm=None).entry)


def seen_by(world, person):
    return set(in_scope(Asset.objects.all(), access_of(person, world.now)))


def test_another_depot_sees_none_of_it_and_an_auditor_sees_it_all(world, busy, api):
    for name in LISTS:
        listed = {
            person.username: api(person).get(f"/api/v1/{name}/").json()["results"]
            for person in (world.outsider, world.auditor, world.chief)
        }
        assert listed["outsider"] == [], name
        assert listed["auditor"] == listed["chief"] != [], name


def test_another_depots_pages_and_acts_are_absent(world, busy, page):
    act, defect = Act.objects.latest("id"), busy.findings.get().defect
    addresses = [row.get_absolute_url() for row in (world.car, busy, act, defect, world.fitter)]
    addresses += [f"/acts/{act.uuid}/pdf/", f"/trains/{world.train.id}/release/"]
    addresses += [f"/assets/{world.car.id}/record/wheelset.measurement/"]
    outsider = page(world.outsider)
    assert {outsider.get(address).status_code for address in addresses} == {404}
    for address in (
        "/",
        "/board/",
        "/assets/?q=101-",
        "/journal/",
        "/defects/",
        "/deadlines/",
        "/acts/",
        "/changes/",
    ):
        assert "101-2" not in outsider.get(address).text, address


def test_drop_downs_offer_and_accept_only_ones_own(world, page, api):
    spare, far_car = world.add_spare("northern"), world.add("car", "far", "south")
    outsider = page(world.outsider)
    assert "northern" not in outsider.get(f"/assets/{far_car.id}/fit/").text
    assert "North unit" not in outsider.get("/assets/add/?kind=car").text
    body = {"id": str(world.measure().sheet), "part": spare.id, "position": 1}
    reply = api(world.outsider).post(f"/api/v1/assets/{far_car.id}/fit/", body)
    assert [problem["field"] for problem in reply.json()["error"]["fields"]] == ["part"]


def test_a_car_that_moves_depot_takes_its_history_and_its_block(world, busy, page):
    world.remove(world.car)
    with refused("forbidden"):
        world.update(world.car, world.foreman, unit=world.units["south"])
    world.update(world.car, unit=world.units["south"])
    shown = page(world.outsider).get(world.car.get_absolute_url()).text
    assert "Not ready" in shown
    assert "24.8" in shown
    assert page(world.outsider).get(busy.get_absolute_url()).status_code == 200
    assert page(world.foreman).get(busy.get_absolute_url()).status_code == 404


def test_a_cars_act_follows_each_of_its_wheelsets(world, api):
    items = [
        Inspection(id=uuid4(), asset=part, procedure="wheelset.measurement", readings=GOOD_WHEELS)
        for part in world.wheelsets
    ]
    world.sign(record_inspections(inspections=items, author=world.fitter, now=world.now))
    world.remove(world.wheelsets[0])
    world.update(world.wheelsets[0], unit=world.units["south"])
    for person in (world.foreman, world.outsider):
        assert len(api(person).get("/api/v1/acts/").json()["results"]) == 1


def test_a_post_reaches_across_units_by_kind_and_line(world):
    spare, train = world.add_spare(), set(world.train.with_parts())
    assert seen_by(world, world.dispatcher) == train
    blue = Line.objects.create(name="Blue")
    on_red = world.hire("on-red", "driver", "traffic", line=world.line)
    on_blue = world.hire("on-blue", "driver", "traffic", line=blue, kind="train")
    assert (seen_by(world, on_red), seen_by(world, on_blue)) == ({*train, spare}, set())


def test_the_check_on_a_write_and_the_filter_on_a_list_agree(world):
    world.add_spare()
    world.add_train("2", "south")
    world.hire("on-red", "driver", "traffic", line=world.line, kind="wheelset")
    for held in Appointment.objects.exclude(post="auditor"):
        covered = {asset for asset in Asset.objects.all() if covers(held, asset)}
        assert covered == seen_by(world, held.person), held


def test_access_follows_a_unit_to_its_new_place_in_the_tree(world):
    shop = world.save(save_unit, Unit(), name="Shop", parent=world.units["north"])
    world.units["shop"] = shop
    spare = world.add("wheelset", "in the shop", "shop")
    assert spare in seen_by(world, world.foreman) - seen_by(world, world.outsider)
    world.save(save_unit, world.units["north"], parent=world.units["south"])
    assert spare in seen_by(world, world.outsider)


def test_a_post_that_has_ended_shows_nothing(world):
    world.save(save_appointment, world.fitter.appointments.get(), ends_on=date(2026, 5, 11))
    assert seen_by(world, world.fitter) == set()
