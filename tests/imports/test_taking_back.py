from datetime import date, timedelta

import pytest
from django.core.management import call_command

from inspections.approvals.people import save_person
from inspections.deadlines.models import Completion, Deadline, Run
from inspections.errors import Forbidden
from inspections.imports.tasks import process_imports
from inspections.journal.models import Entry, Pending
from inspections.register.models import Appointment, Asset, Certificate, Line, Person, Station, Unit
from tests.importing import bring, bring_wheels, counts, take_back
from tests.world import PASSWORD

GOOD, THIN = "29;28,5;1,2;1,5", "24,8;28,5;1,2;1,5"
REGISTER = (Unit, Line, Station, Asset, Person, Appointment, Certificate, Deadline, Pending)
PEOPLE = (
    "login;name;is_active;post;ends_on;certificate;issued_on\n"
    "new;Test New;;foreman;;knowledge_test;02.05.2026\n"
    "driver;Test Driver Jr;no;driver;01.06.2026;;"
)
FILES = {
    "units": ("name;parent\nShop;Yard\nYard;", "units"),
    "stations": ("name;line\nHill;Green\nPort;Red", "stations"),
    "people": (PEOPLE, "people"),
    "escalators": ("number;line;station\n1;Green;Hill\n2;Green;Hill", "assets", "escalator"),
    "a moved train": ("number;name;unit;line\n1;Renamed;South unit;Green", "assets", "train"),
    "a passport": ("number;type;back_to_back_mm\n101-1;;1438\n101-2;;1441", "assets", "wheelset"),
}


def register():
    unstable = ("password", "pin", "id", "last_login")
    return {
        model: sorted(
            repr({k: v for k, v in row.items() if k not in unstable})
            for row in model.objects.values()
        )
        for model in REGISTER
    }


@pytest.mark.parametrize("sliced", [False, True])
@pytest.mark.parametrize("name", FILES)
def test_the_register_is_as_it_was(world, page, request, name, sliced):
    if sliced:
        request.getfixturevalue("row_by_row")
    before = register()
    job = bring(world, *FILES[name], unit="metro", confirmed=True)
    assert register() != before
    assert (take_back(world, job).state, job.problem) == ("taken_back", "")
    if name in ("a passport", "people"):  # to go back loosens a limit, or opens a login
        assert (
            "once a second supervisor has signed"
            in page(world.chief).get(job.get_absolute_url()).text
        )
        world.sign(list(Entry.objects.filter(pending__isnull=False)), world.foreman)
    after = register()
    assert [m for m in REGISTER if after[m] != before[m] and m is not Deadline] == []
    assert len(after[Deadline]) == len(before[Deadline])
    assert page(world.admin).get("/changes/").status_code == 200
    call_command("verify")
    assert "skipped" not in counts(bring(world, *FILES[name], unit="metro", confirmed=True))


@pytest.mark.parametrize(
    ("build", "obstacle"),
    [
        (lambda world, car: world.fit(world.add_spare(), car, 1), "Asset 5002 is in use"),
        (lambda world, car: world.update(car, name="Mine"), "Asset 5002 has been changed since"),
        (
            lambda world, car: world.update(world.car, name="Mine"),
            "Asset 101 has been changed since",
        ),
    ],
)
def test_nothing_is_touched_if_anything_was_built_on_it(world, row_by_row, build, obstacle):
    job = bring(world, "number;name\n5001;\n5002;\n5003;\n101;Renamed", "assets", "car")
    build(world, Asset.objects.get(number="5002"))
    before = register()
    assert take_back(world, job).state == "applied"
    assert job.problem.startswith("Nothing was taken back.")
    assert obstacle in job.problem
    assert register() == before


def test_a_post_that_has_been_used_stays(world, clock):
    job = bring(world, "login;post\ndriver;fitter", "people")
    clock.shift(60)
    world.remark()
    assert "Test driver has recorded or signed work since" in take_back(world, job).problem


def test_nobody_restores_their_own_certificate(world):
    job = bring(
        world,
        "login;certificate;issued_on;expires_on\nforeman;knowledge_test;01.01.2026;01.02.2026",
        "people",
    )
    assert "Another supervisor" in take_back(world, job, world.foreman).problem
    assert take_back(world, job, world.deputy).state == "taken_back"
    assert world.foreman.certificates.get(kind="knowledge_test").expires_on == date(2026, 2, 1)
    world.sign(Entry.objects.get(pending__isnull=False), world.chief)
    assert world.foreman.certificates.get(kind="knowledge_test").expires_on == date(2028, 1, 1)


def test_runs_are_annulled_and_a_correction_leaves_the_figure_that_it_corrected(world, clock):
    def km():
        return sorted(run.km for run in Run.objects.filter(asset=world.train))

    clock.shift(timedelta(days=5))
    rows = "asset;date;km\n1;14.05.2026;%s\n1;15.05.2026;%s"
    first = bring(world, rows % (410, 400), "mileage", "train", by=world.fitter)
    second = bring(world, rows % (401, 450), "mileage", "train", by=world.fitter)
    assert "has been corrected since" in take_back(world, first).problem
    assert (take_back(world, second).state, second.problem) == ("taken_back", "")
    world.sign(list(Entry.objects.filter(kind="run", pending__isnull=False)), world.foreman)
    assert km() == [400, 410]
    third = bring(world, "asset;date;km\n1;16.05.2026;300", "mileage", "train", by=world.fitter)
    assert (take_back(world, third).state, km()) == ("taken_back", [400, 410])


def test_parts_come_off_again_unless_they_have_run(world, clock):
    car, wheelset = world.add("car", "7", vehicle="car"), world.add_spare("W")
    job = bring(world, "parent;position;part\n7;1;W", "formations", "car")
    assert (take_back(world, job).state, world.fresh(wheelset).parent) == ("taken_back", None)
    job = bring(world, "parent;position;part\n101;1;101-1", "formations", "car")
    assert not job.can_be_taken_back
    train = world.add("train", "2")
    for axle in range(1, 5):
        world.fit(world.add_spare(f"W{axle}"), car, axle)
    job = bring(world, "parent;position;part\n2;1;7", "formations", "train")
    clock.shift(timedelta(days=1))
    world.run(km=100, asset=train)
    assert "The part has run there since" in take_back(world, job).problem


def test_signed_earlier_service_and_an_unsigned_design_are_taken_back(world, district):
    car = world.add_car("77")
    job = bring(world, "asset;date;work;km\n77;2025;TO-3;100", "last-service", "car")
    world.sign(Entry.objects.get(kind="last_service", asset=car), world.foreman)
    assert (take_back(world, job).state, Completion.objects.filter(asset=car).exists()) == (
        "taken_back",
        False,
    )
    world.units["north"] = district.track.unit
    rows = f"track;kind;start;end\n{district.track.number};straight;ПК 0;ПК 5"
    assert take_back(world, bring(world, rows, "design")).state == "taken_back"
    assert not Pending.objects.filter(entry__kind="layout").exists()
    job = bring(world, rows, "design")
    world.sign(Entry.objects.get(kind="layout", pending__isnull=False), world.chief)
    assert "Later readings were judged by it" in take_back(world, job).problem


def test_a_failure_is_not_taken_back_by_who_brought_it_nor_once_it_is_repaired(world, clock):
    job = bring_wheels(world, f"101-1;11.05.2026;{THIN}", mode="current", by=world.foreman)
    assert "Another supervisor" in take_back(world, job, world.foreman).problem
    clock.shift(60)
    world.repair(world.open_defects()[0], world.measure(world.wheelsets[0], confirmed=True))
    assert "Work has been recorded on a defect" in take_back(world, job).problem
    assert len(world.open_defects()) == 1


def test_only_a_supervisor_of_its_unit_does_it_by_page_or_api_with_their_pin(world, page, api):
    jobs = [bring(world, f"number\n500{n}", "assets", "car") for n in (1, 2)]
    for person in (world.admin, world.outsider):
        with pytest.raises(Forbidden):
            take_back(world, jobs[0], person)
    client, address = page(world.foreman), f"{jobs[0].get_absolute_url()}take-back/"
    assert address in client.get(jobs[0].get_absolute_url()).text
    assert client.post(address, {"reason": "Old list", "secret": "wrong"}).status_code == 400
    signed = {"reason": "Old list", "secret": PASSWORD}
    client.post(address, signed)
    assert (
        api(world.foreman).post(f"/api/v1/imports/{jobs[1].uuid}/take-back/", signed).status_code
        == 201
    )
    process_imports(), process_imports()
    assert not Asset.objects.filter(number__startswith="500").exists()
    assert "Taken back by Test foreman" in client.get(jobs[0].get_absolute_url()).text


def test_rows_brought_as_history_can_later_be_brought_as_current_once(world):
    rows = [
        f"101-1;01.03.2026;{THIN}",
        f"101-1;01.04.2026;{GOOD}",
        f"101-2;01.04.2026;{THIN}",
        "101-3;01.04.2026;29;29;1;",
    ]
    bring_wheels(world, *rows)
    assert (len(world.open_defects()), "incomplete" in world.causes()) == (1, False)
    job = bring_wheels(world, *rows, mode="current")
    assert (counts(job)["changed"], counts(job)["skipped"]) == (2, 2)
    assert (len(world.open_defects()), "incomplete" in world.causes()) == (2, True)
    assert counts(bring_wheels(world, *rows, mode="current")) == {"skipped": 4}
    take_back(world, job)
    assert [defect.asset.number for defect in world.open_defects()] == ["101-2"]


def test_a_later_decision_stands_even_if_it_came_to_the_same(world):
    job = bring(world, "login;is_active\ndeputy;no", "people")
    for is_active in (True, False):
        world.save(save_person, world.deputy, is_active=is_active)
    assert "Test deputy has been changed since" in take_back(world, job, world.foreman).problem


def test_what_has_left_the_supervisors_unit_keeps_all_in_place(world, row_by_row):
    cars = [world.add("car", number) for number in "78"]
    job = bring(world, "number;name\n7;X\n8;Y\n9;Z", "assets", "car")
    world.update(cars[0], by=world.admin, unit=world.units["south"])
    before = register()
    assert "Asset 7 is outside your unit now" in take_back(world, job, world.foreman).problem
    assert register() == before


def test_a_run_that_a_later_file_gave_too_is_not_lost(world, clock):
    clock.shift(timedelta(days=5))
    first, _again, second = (
        bring(world, f"asset;date;km\n1;14.05.2026;410{more}", "mileage", "train", by=world.fitter)
        for more in ("", "", "\n1;15.05.2026;400")
    )
    assert (
        "has some of the same rows. Take that import back first" in take_back(world, first).problem
    )
    assert [take_back(world, job).state for job in (second, first)] == ["taken_back"] * 2
