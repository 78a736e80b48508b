from decimal import Decimal
from uuid import uuid4

import pytest

from inspections.job_cards.models import JobCard
from inspections.journal.labels import facts_of
from inspections.journal.models import Entry
from tests.audit.forging import verify
from tests.importing import bring, check, counts, problems
from tests.refusals import invalid

TO1 = "maintenance.to1"


def card_of(world, api, car=None, procedure=TO1):
    form = (
        api(world.fitter).get(f"/api/v1/assets/{(car or world.car).id}/forms/{procedure}/").json()
    )
    return {each["label"]: each["key"] for each in form["items"][0]["job_card"]["operations"]}


def test_the_bundled_card_has_six_groups_and_five_for_a_car_with_no_als(world, api):
    assert len(card_of(world, api)) == 6
    assert "Service АРС" not in card_of(world, api, world.add_car("7", als_fitted=False))


def test_an_entry_keeps_who_did_which_operation_and_the_hours(world):
    done = {
        "operations": {"inspect": None, "wash": world.colleague},
        "labour_hours": Decimal("1.5"),
    }
    facts = dict(facts_of(world.fresh(world.sign(world.maintain(**done)))))
    assert (
        facts["Operations done"]
        == "Inspect, fasten and adjust — Test fitter\nWash — Test colleague"
    )
    assert "Blow out the electrical gear" in facts["Operations left out"]
    assert facts["Labour, hours"] == "1.5"
    assert verify() == []


def test_work_with_no_operations_counts_until_the_card_is_required(world, api):
    world.job_card("Drain", "Grease", procedure=TO1)
    assert world.fresh(world.sign(world.maintain())).stands

    world.job_card("Drain", "Grease", procedure=TO1, is_required=True)
    keys = card_of(world, api)
    with invalid("0.operations", "Grease"):
        world.maintain(operations={keys["Drain"]: None})
    assert world.fresh(world.sign(world.maintain(operations=dict.fromkeys(keys.values())))).stands


def test_a_finding_is_kept_though_its_required_card_is_not_filled_in(world):
    world.job_card("Drain", procedure=TO1, is_required=True)
    entry = world.maintain("to1", "seal_missing")
    assert Entry.Flag.NO_CARD in entry.flags
    assert len(world.open_defects()) == 1


def test_the_nearest_unit_and_then_the_type_decide_the_card(world, api):
    typed = world.add_car("7", type="81-717")
    world.job_card("The metro’s", procedure=TO1, unit="metro", by=world.chief, type="81-717")
    world.job_card("The depot’s", procedure=TO1)
    assert list(card_of(world, api, typed)) == ["The depot’s"]
    world.job_card("The type’s", procedure=TO1, type="81-717")
    assert [list(card_of(world, api, car)) for car in (typed, world.car)] == [
        ["The type’s"],
        ["The depot’s"],
    ]


def test_asking_for_less_than_a_required_card_takes_a_second_signature(world, api):
    world.job_card("Drain", "Grease", procedure=TO1, is_required=True)
    shorter = world.job_card("Drain", procedure=TO1, is_required=True)
    assert list(card_of(world, api)) == ["Drain", "Grease"]
    world.sign(shorter, world.deputy)
    assert list(card_of(world, api)) == ["Drain"]


def test_a_card_is_entered_on_its_page_and_a_slip_names_its_row(world, page):
    sent = {"id": uuid4(), "unit": world.units["north"].id, "procedure": TO1}
    sent |= {"operations.0.label": "Drain", "operations.1.label": "drain"}
    desk, address = page(world.foreman), f"/job-cards/edit/?procedure={TO1}"
    assert "This operation is listed twice." in desk.post(address, sent).text
    assert desk.post(address, sent | {"operations.1.label": "Grease"}).status_code == 302
    assert "Grease" in page(world.fitter).get("/job-cards/").text


CARDS = "Вид ТО;Наименование операции;Исполнитель\nТО-2;Слить конденсат;Слесарь\nТО-2;Смазать;\n"


def test_cards_are_imported_once(world):
    assert counts(bring(world, CARDS, "job-cards")) == {"added": 2}
    assert counts(check(world, CARDS, "job-cards")) == {"skipped": 2}
    card = JobCard.objects.get()
    assert (card.procedure, [line["trade"] for line in card.operations]) == (
        "maintenance.to2",
        ["Слесарь", ""],
    )


@pytest.mark.parametrize("row", ["ТО-9;Смазать;", "ТО-2;смазать;", "ТО-2;;Слесарь"])
def test_a_bad_row_is_named_and_nothing_is_imported(world, row):
    assert [
        number for number, _column, _text in problems(check(world, CARDS + row, "job-cards"))
    ] == [4]
    assert not JobCard.objects.exists()


def test_a_card_that_is_required_later_from_above_makes_the_depots_own_required(world):
    world.job_card("The depot’s", procedure=TO1)
    world.job_card("The metro’s", procedure=TO1, unit="metro", by=world.chief, is_required=True)
    with invalid("0.operations", "The depot’s"):
        world.maintain()


def test_a_phone_may_still_send_work_by_a_card_that_has_been_annulled(world, api):
    card = world.job_card("Drain", procedure=TO1)
    keys = card_of(world, api)
    world.annul(card)
    assert len(card_of(world, api)) == 6
    entry = world.maintain(operations={keys["Drain"]: None})
    assert dict(facts_of(world.fresh(entry)))["Operations done"] == "Drain — Test fitter"
