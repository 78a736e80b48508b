"""Nobody alone can free a train through the register."""

import re
from datetime import date, timedelta
from io import StringIO
from uuid import uuid4

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.core.management import CommandError, call_command
from django.test import Client

from inspections.journal.models import Entry
from inspections.register.models import Person
from tests.audit.forging import verify
from tests.importing import bring
from tests.refusals import refused
from tests.world import PASSWORD

TERM = {"issued_on": "2026-01-01", "expires_on": "2028-01-01"}


@pytest.fixture(autouse=True)
def _the_records_stay_whole(world):
    yield
    assert verify() == []


@pytest.fixture
def admin(world, api):
    return api(world.admin)


def waiting():
    return list(Entry.objects.filter(kind="register_change", pending__isnull=False).order_by("id"))


def clears(world, **given):
    return world.measure(**given).is_sound


def can_void(world, person):
    defect = world.thin_flange()
    with refused("not_confirmed"):
        world.void(defect, world.fresh(person))
    world.sign(waiting(), world.deputy)
    return bool(world.void(defect, world.fresh(person)))


def hire(world, client, login, post, *certificates):
    unit = world.units["north"].id
    person = {"username": login, "name": login, "unit": unit, "password": PASSWORD}
    id_ = client.post("/api/v1/people/", person).json()["id"]
    held = {"person": id_, "post": post, "unit": unit, "starts_on": "2026-01-01"}
    assert client.post("/api/v1/appointments/", held).status_code == 201
    for kind in ("knowledge_test", *certificates):
        assert (
            client.post("/api/v1/certificates/", {"person": id_, "kind": kind, **TERM}).status_code
            == 201
        )
    return Person.objects.get(id=id_)


class TestInstruments:
    def change(self, world, api, **values):
        return api(world.foreman).patch(f"/api/v1/instruments/{world.gauge.id}/", values)

    def test_r13_one_that_is_not_in_use_clears_nothing(self, world, api, clock):
        earlier = world.now
        clock.shift(600)
        self.change(world, api, in_use=False)
        assert (clears(world), clears(world, performed_at=earlier)) == (False, True)
        self.change(world, api, in_use=True)
        assert not clears(world)

    def test_r13_a_later_calibration_date_waits_for_a_second_person(self, world, api, page):
        self.change(world, api, calibrated_until="2026-05-01")
        reply = self.change(world, api, calibrated_until="2099-01-01", name="Ours").json()
        assert (reply["calibrated_until"], reply["name"], clears(world)) == (
            "2026-05-01",
            "Ours",
            False,
        )
        [entry] = waiting()
        assert str(entry.uuid) == reply["awaiting"]
        assert "01.05.2026 → 01.01.2099" in page(world.deputy).get(entry.get_absolute_url()).text
        with refused("own_work"):
            world.sign(entry, world.foreman)
        world.sign(entry, world.deputy)
        assert clears(world)

    def test_r13_so_does_a_new_one(self, world, api):
        new = {"kind": "wheel_gauge", "name": "Mine", "number": "9", "unit": world.gauge.unit_id}
        new |= {"calibrated_on": "2026-01-01", "calibrated_until": "2099-01-01"}
        world.gauge.id = api(world.foreman).post("/api/v1/instruments/", new).json()["id"]
        assert not clears(world)
        world.sign(waiting(), world.deputy)
        assert clears(world)

    def test_what_has_changed_since_it_was_proposed_is_not_signed(self, world, api):
        self.change(world, api, calibrated_until="2027-06-01")
        self.change(world, api, calibrated_until="2026-06-01")
        with refused("changed"):
            world.sign(waiting(), world.deputy)


@pytest.mark.parametrize("change", [{"time_zone": "Etc/GMT+12"}, {"day_starts_at": "05:00:00"}])
def test_r14_the_clock_waits_for_a_second_person(world, admin, change):
    assert admin.patch("/api/v1/metro/", change | {"name": "Ours"}).status_code == 200
    shown = admin.get("/api/v1/metro/").json()
    assert (shown["name"], change.items() <= shown.items()) == ("Ours", False)
    world.sign(waiting(), world.chief)
    assert change.items() <= admin.get("/api/v1/metro/").json().items()


class TestPosts:
    def test_r14_a_new_foreman_signs_nothing_until_one_signature_confirms_him(self, world, admin):
        puppet = hire(world, admin, "puppet", "foreman")
        assert len({entry.sheet for entry in waiting()}) == 1
        with refused("own_rights"):
            world.sign(waiting(), puppet)
        assert can_void(world, puppet)

    def test_a_fitter_needs_nobody_but_a_sole_signers_certificate_does(self, world, admin):
        fitter = hire(world, admin, "new", "fitter", "car_inspection", "axle_testing")
        world.sign(world.maintain(by=fitter), fitter)
        test = world.inspect(
            world.wheelset, "wheelset.axle_ultrasound", {"passed": True}, by=fitter
        )
        with refused("no_certificate"):
            world.sign(test, fitter)
        world.sign(waiting(), world.foreman)
        world.sign(test, fitter)

    def test_r14_a_foreman_who_administers_cannot_be_his_own_fitter(self, world, api):
        world.appoint(world.foreman, "administrator", "metro")
        puppet = hire(world, api(world.foreman), "puppet", "fitter", "car_inspection")
        with refused("not_confirmed"):
            world.sign(world.maintain(by=puppet), puppet)

    def test_a_post_that_is_widened_stays_as_it_was_and_one_that_ends_ends_at_once(
        self, world, admin
    ):
        address = f"/api/v1/appointments/{world.outsider.appointments.get().id}/"
        assert admin.patch(address, {"ends_on": "2026-06-01"}).json()["ends_on"] == "2026-06-01"
        wider = {"ends_on": None, "unit": world.units["metro"].id}
        assert admin.patch(address, wider).json()["ends_on"] == "2026-06-01"
        world.sign(waiting(), world.chief)
        assert wider.items() <= admin.get(address).json().items()

    def test_one_signature_covers_an_import(self, world):
        rows = ["login;name;unit;post", "a;A;North unit;foreman", "b;B;North unit;gang_leader"]
        job = bring(world, "\n".join(rows), "people", unit="metro")
        assert ([len(waiting()), len({e.sheet for e in waiting()})], len(job.summary["notes"])) == (
            [2, 1],
            1,
        )

    def test_any_supervisor_signs_where_the_unit_has_no_other(self, world, admin):
        admin.patch(f"/api/v1/people/{world.chief.id}/", {"is_active": False})
        admin.patch(f"/api/v1/people/{world.outsider.id}/", {"password": "another horse"})
        world.sign(waiting(), world.foreman)
        assert not world.fresh(world.outsider).awaits_signature

    def test_the_server_lets_a_change_through_only_if_nobody_can_sign(self, world, admin):
        admin.patch(f"/api/v1/people/{world.chief.id}/", {"password": "another horse"})
        [entry] = waiting()
        with pytest.raises(CommandError, match="can sign it"):
            call_command("approve", str(entry.uuid))
        for person in (world.foreman, world.deputy, world.outsider):
            admin.patch(f"/api/v1/people/{person.id}/", {"is_active": False})
        call_command("approve", stdout=(listed := StringIO()))
        call_command("approve", listed.getvalue().split()[0], stdout=StringIO())
        assert (world.fresh(world.chief).awaits_signature, waiting()) == (False, [])


class TestPasswords:
    def code(self, world, page, person):
        slip = page(world.admin).post(f"/people/{person.id}/code/").text
        return re.search(r'id="code">(.*?)<', slip)[1]

    def choose(self, person, code):
        typed = {"username": person.username, "code": code, "password": "my own horse"}
        return Client().post("/login/first/", typed).status_code

    def test_r14_one_that_the_administrator_sets_signs_nothing_alone(self, world, admin, api):
        reply = admin.patch(f"/api/v1/people/{world.foreman.id}/", {"password": "another horse"})
        assert reply.json()["awaits_signature"]
        own = {"current_password": "another horse", "password": "a third horse"}
        assert api(world.foreman).post("/api/v1/me/credentials/", own).status_code == 204
        release = {"id": uuid4(), "seen": world.status().fingerprint, "secret": "a third horse"}
        reply = api(world.foreman).post(f"/api/v1/trains/{world.train.id}/release/", release)
        assert reply.json()["error"]["code"] == "not_confirmed"
        assert can_void(world, world.foreman)

    def test_r14_nor_does_one_that_is_reset_at_an_address_that_the_administrator_gave(
        self, world, admin
    ):
        def reset():
            key = default_token_generator.make_token(world.fresh(world.foreman))
            Client().post(f"/login/reset/{world.foreman.id}/{key}/", {"password": uuid4().hex})

        admin.patch(f"/api/v1/people/{world.foreman.id}/", {"email": "admin@metro.invalid"})
        world.void(world.thin_flange(), world.fresh(world.foreman))
        reset()
        assert can_void(world, world.foreman)
        reset()
        assert waiting() == []

    def test_a_new_person_chooses_their_own_with_a_code_that_works_once(self, world, page):
        code = self.code(world, page, world.driver)
        assert self.choose(world.driver, "2222-2222-2222") == 400
        assert self.choose(world.driver, code.lower().replace("-", " ")) == 302
        assert self.choose(world.driver, code) == 400
        assert (world.fresh(world.driver).check_password("my own horse"), waiting()) == (True, [])

    def test_a_code_lasts_a_week_and_cannot_be_guessed_at(self, world, admin, clock):
        code = admin.post(f"/api/v1/people/{world.driver.id}/code/").json()["code"]
        assert [self.choose(world.driver, "2") for _ in range(6)][-2:] == [400, 429]
        clock.shift(timedelta(days=7, minutes=1))
        assert self.choose(world.driver, code) == 400

    def test_r14_a_foremans_code_is_confirmed_once_it_is_used(self, world, page):
        code = self.code(world, page, world.foreman)
        world.void(world.thin_flange(), world.fresh(world.foreman))
        self.choose(world.foreman, code)
        assert can_void(world, world.foreman)


def test_an_expired_supervisor_is_renewed_by_a_colleague(world, admin, clock):
    certificate = world.foreman.certificates.get(kind="knowledge_test")
    admin.patch(f"/api/v1/certificates/{certificate.id}/", {"expires_on": "2026-05-01"})
    admin.patch(f"/api/v1/certificates/{certificate.id}/", {"expires_on": "2028-06-01"})
    assert world.fresh(certificate).expires_on == date(2026, 5, 1)
    world.sign(waiting(), world.deputy)
    assert world.fresh(certificate).expires_on == date(2028, 6, 1)


class TestAForemanWhoAdministers:
    @pytest.fixture
    def own(self, world, api):
        world.appoint(world.foreman, "administrator", "metro")
        return api(world.foreman)

    def test_cannot_act_through_an_administrator_whom_he_made(self, world, own, api):
        head = world.units["metro"].id
        clerk = {"name": "Clerk", "username": "clerk", "unit": head, "password": PASSWORD}
        id_ = own.post("/api/v1/people/", clerk).json()["id"]
        post = {"person": id_, "post": "administrator", "unit": head, "starts_on": "2026-01-01"}
        assert own.post("/api/v1/appointments/", post).json()["awaits_signature"]
        clerk = api(Person.objects.get(id=id_))
        calibration = {"calibrated_until": "2099-01-01"}
        replies = [
            clerk.patch(f"/api/v1/people/{world.fitter.id}/", {"password": "another horse 77"}),
            clerk.patch(f"/api/v1/instruments/{world.gauge.id}/", calibration),
        ]
        assert [reply.status_code for reply in replies] == [403, 403]

    def test_gains_nothing_by_putting_off_his_own_post(self, world, own):
        post = world.foreman.appointments.get(post="foreman")
        assert own.patch(f"/api/v1/appointments/{post.id}/", {"starts_on": "2026-05-13"}).json()[
            "id"
        ]
        own.patch(f"/api/v1/people/{world.fitter.id}/", {"password": "another horse 77"})
        assert world.fresh(world.fitter).awaits_signature
