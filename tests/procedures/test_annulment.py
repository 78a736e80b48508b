"""Every slip has a way back."""

from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

import pytest

from inspections.defects.faults import report_fault
from inspections.journal.kinds import ENTRY_KINDS
from inspections.journal.models import Entry
from inspections.mileage.extensions import request_mileage_extension
from inspections.procedures.annulment import annul_entry
from inspections.procedures.batches import Inspection, record_inspections
from inspections.readiness.holds import lift_hold, place_hold
from inspections.readiness.permits import request_permit
from inspections.readiness.waivers import request_waiver
from inspections.repairs.orders import extend_repair_date, scrap_asset
from tests.audit.forging import verify
from tests.refusals import invalid, refused
from tests.turns import at, lifetime
from tests.world import PASSWORD

DAY = timedelta(days=1)


@pytest.fixture(autouse=True)
def _the_records_stay_whole(request):
    world = request.getfixturevalue("world") if "world" in request.fixturenames else None
    yield
    assert not world or verify() == []


def fault(world, severity="unfit", by=None):
    seen = {"asset": world.car, "description": "A crack", "severity": severity}
    return world.do(report_fault, by or world.driver, **seen)


def test_every_kind_can_be_annulled_or_says_what_to_do_instead():
    silent = [
        key for key, kind in ENTRY_KINDS.items() if kind.can_be_annulled == bool(kind.instead)
    ]
    assert silent == []


def test_the_reason_is_given_on_the_page_and_by_the_api(world, page, api):
    entry = world.change_passport(world.car, type="81-717")
    assert (
        "Change the passport again" in page(world.foreman).get(f"/entries/{entry.uuid}/annul/").text
    )
    body = {"id": uuid4(), "reason": "A slip", "secret": PASSWORD}
    reply = api(world.foreman).post(f"/api/v1/entries/{entry.uuid}/annul/", body)
    assert "Change the passport again" in reply.json()["error"]["fields"][0]["message"]


class TestASheet:
    @pytest.fixture
    def twin(self, world):
        world.train = world.add_train("2", cars=3)
        work = {"procedure": "maintenance.to1", "readings": {"faults": []}}
        cars = [Inspection(id=uuid4(), asset=car, **work) for car in world.train.fitted]
        return record_inspections(inspections=cars, author=world.fitter, now=world.now)

    def test_b7_is_annulled_at_once_on_its_page(self, world, twin, page):
        client, address = page(world.foreman), f"/entries/{twin[0].uuid}/annul/?whole_sheet=true"
        assert address in client.get(twin[0].get_absolute_url()).text
        assert "Car 203" in client.get(address).text
        sent = {"id": uuid4(), "reason": "A twin", "secret": PASSWORD, "whole_sheet": "true"}
        assert client.post(address, sent).status_code == 302
        assert world.causes() == []

    def test_b7_and_by_the_api_where_a_retry_is_safe(self, world, twin, api):
        body = {"id": uuid4(), "reason": "A twin", "secret": PASSWORD, "whole_sheet": True}
        address, client = f"/api/v1/entries/{twin[1].uuid}/annul/", api(world.foreman)
        first, again = (client.post(address, body).json() for _ in "12")
        assert (first == again, world.causes()) == (True, [])
        assert Entry.objects.filter(kind="annulment").count() == 3


class TestScrapping:
    def scrap(self, world):
        return world.order(scrap_asset, world.foreman, asset=world.wheelset, reason="Cracked")

    def test_b6_takes_two_people(self, world):
        entry = self.scrap(world)
        assert world.fresh(world.wheelset).status == "in_service"
        with refused("one_role"):
            world.sign(entry, world.foreman, rejection="No")
        world.sign(entry, world.deputy)
        assert world.causes() == ["part_missing"]

    def test_b6_and_two_bring_it_back_with_its_defects(self, world):
        defect = world.thin_flange()
        annulment = world.annul(world.sign(self.scrap(world), world.deputy))
        assert world.causes() == ["part_missing"]
        world.sign(annulment, world.deputy)
        assert (world.causes(), world.open_defects()) == (["defect"], [defect])


class TestMoves:
    @pytest.fixture
    def spare(self, world):
        return world.add_spare()

    def test_b6_an_annulled_swap_never_happened(self, world, clock, spare):
        world.sign(world.measure(spare, uneven_wear_left_mm="0.6"))
        swap = world.swap(world.wheelsets[0], spare)
        clock.shift(DAY)
        world.run(hours=10, km=400)
        world.sign(world.annul(swap, world.deputy), world.chief)  # since the spare has run
        assert world.tree(world.car).fitted == world.wheelsets
        assert (lifetime(world, world.wheelsets[0]), lifetime(world, spare)) == ((10, 400), (0, 0))
        assert world.open_defects() == []

    def test_ones_own_takes_a_second_supervisor(self, world, spare):
        annulment = world.annul(world.swap(world.wheelset, spare))
        assert spare in world.tree(world.car).fitted
        world.sign(annulment, world.deputy)
        assert spare not in world.tree(world.car).fitted

    def test_later_moves_are_annulled_first_and_a_step_never_alone(self, world, spare):
        first = world.swap(world.wheelset, spare)
        second = world.swap(spare, world.wheelsets[3])
        with refused("moved_since"):
            world.annul(first, world.deputy)
        with invalid("", "one step"):
            world.annul(Entry.objects.filter(sheet=second.sheet, kind="fitting").first())
        for swap in (second, first):
            world.annul(swap, world.deputy)
        assert world.tree(world.car).fitted == world.wheelsets

    def test_a_removal_a_fitting_and_a_reforming(self, world, spare):
        other = world.add_train("2")
        moves = [world.remove(world.wheelset), world.fit(spare, world.car, 2)]
        fault(world, by=world.fitter)
        moves.append(world.reform(other, [world.car, *other.fitted]))
        for move in reversed(moves):
            if world.fresh(annulment := world.annul(move, world.deputy)).next_role:
                world.sign(annulment, world.chief)
        assert world.tree(world.train).with_parts() == world.train.with_parts()
        assert (world.causes(), world.causes(other)) == (["defect"], [])

    def test_b10_a_swap_is_dated_back_and_the_runs_move_when_it_is_signed(
        self, world, clock, spare
    ):
        world.release()
        clock.move_to(at(13, "04:00"))
        world.run(hours=2, km=70)
        world.release()
        clock.move_to(at(14, "02:00"))
        swap = world.swap(world.wheelset, spare, moved_at=at(13, "02:00"))
        world.run(hours=17, km=560)
        assert (spare in world.tree(world.car).fitted, lifetime(world, spare)) == (True, (0, 0))
        with refused("own_work"):
            world.sign(swap, world.foreman)
        world.sign(swap, world.deputy)
        assert (lifetime(world, world.wheelset), lifetime(world, spare)) == ((2, 70), (17, 560))

    def test_b10_so_is_a_reforming(self, world, clock):
        car = world.add_car("7")
        clock.shift(DAY)
        world.run(hours=10, km=400, ended_at=at(12, "20:00"))
        world.sign(world.reform(world.train, [car], moved_at=at(12, "05:00")), world.deputy)
        assert (lifetime(world), lifetime(world, car)) == ((0, 0), (10, 400))

    def test_but_not_to_before_another_move_of_those_parts(self, world, clock, spare):
        clock.shift(DAY)
        world.swap(world.wheelset, spare)
        for moment in (at(12, "12:00"), at(15, "12:00")):
            with invalid("moved_at"):
                world.swap(spare, world.wheelset, moved_at=moment)


class TestOrders:
    @pytest.mark.parametrize("way", ["repair", "void"])
    def test_b6_an_annulled_closing_opens_the_defect_again(self, world, way):
        defect = fault(world).findings.get().defect
        closing = world.sign(world.repair(defect)) if way == "repair" else world.void(defect)
        world.release()
        world.annul(closing)
        assert (world.causes(), world.status().last_release.lapse) == (["defect"], "blocked")

    def test_a_fault_a_remark_and_a_hold_but_not_by_their_author(self, world):
        hold = world.do(place_hold, world.foreman, asset=world.car, reason="Smoke")
        remark = world.remark(by=world.foreman, unsafe=True)
        for entry in (fault(world, by=world.foreman), remark.entry, hold):
            with refused("own_work"):
                world.annul(entry)
            world.annul(entry, world.deputy)
        assert (world.causes(), world.fresh(remark).state) == ([], "closed")

    def test_a_lifting(self, world):
        hold = world.do(place_hold, world.driver, asset=world.car, reason="Smoke").hold
        world.annul(world.order(lift_hold, world.foreman, hold=hold, reason="Sound"))
        assert world.causes() == ["hold"]

    def test_a_later_repair_date(self, world, clock):
        defect = fault(world, "defect").findings.get().defect
        later = {"defect": defect, "repair_by": (world.now + 90 * DAY).date(), "reason": "Parts"}
        world.annul(world.order(extend_repair_date, world.foreman, **later))
        assert world.fresh(defect).repair_by == defect.repair_by

    def test_a_permit(self, world):
        fault(world)
        terms = {"purpose": "transfer", "expires_at": world.now + DAY, "conditions": "Empty"}
        permit = world.do(request_permit, world.fitter, asset=world.train, **terms)
        world.annul(world.sign(permit, world.foreman))
        assert world.status().readiness.permit is None

    def test_a_waiver(self, world):
        world.adopt_rules(periods={"wheelset_ordinary_examination": {"months": "24"}})
        terms = {"period": "wheelset_full_examination", "last_day": (world.now + DAY).date()}
        waiver = world.do(
            request_waiver, world.admin, unit=world.units["north"], reason="-", **terms
        )
        world.annul(world.sign(waiver, world.foreman))
        assert set(world.causes()) == {"period_unset"}

    def test_a_mileage_extension(self, world, clock):
        clock.shift(5 * DAY)
        world.run(km=5000)
        terms = {"period": "to2", "limit_km": Decimal(5500), "agreement": "Letter", "reason": "-"}
        extension = world.do(request_mileage_extension, world.foreman, asset=world.train, **terms)
        world.annul(world.sign(extension, world.chief))
        assert world.causes() == ["overdue"]

    def test_an_acceptance_and_an_answer(self, world):
        world.release()
        world.annul(world.accept())
        remark = world.remark()
        world.annul(world.sign(world.answer(remark), world.driver))
        assert (world.status().release.acceptance, world.fresh(remark).state) == (None, "open")


def test_an_answers_sheet_is_annulled_without_the_drivers_remark(world):
    answer = world.answer(world.remark(unsafe=True))
    world.order(annul_entry, world.foreman, entry=answer, reason="Wrong", whole_sheet=True)
    assert world.causes() == ["defect"]
