"""A kind of entry that the product does not have, added by this file alone.

docs/architecture.md shows the part between the two marks.
"""

from datetime import datetime
from decimal import Decimal
from pathlib import Path
from unittest.mock import patch
from uuid import UUID, uuid4

import pytest
from django.urls import path
from django.utils.translation import gettext as _

from inspections.acts.models import Act
from inspections.acts.rendering import act_html, render_pdf
from inspections.audit.journals import verify_journals
from inspections.journal.details import DETAILS_BY_KIND, Amount, EntryDetails, later
from inspections.journal.forms import asset_action_page
from inspections.journal.inputs import Authored
from inspections.journal.kinds import ENTRY_KINDS, EntryKind, Submission, filled, register_kinds
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from inspections.web.inputs import Number
from metro import urls
from tests.pdfs import text_of
from tests.refusals import invalid, refused
from tests.servers import ROOT
from tests.world import PASSWORD

RULES = """
actions:
  washing:
    label: Washing
    book: defects
    signers: [supervisor]
    act: Act of washing
"""


# example
class WashingEntry(EntryKind):
    """Marks a car as washed, once a supervisor has signed."""

    key, right = "washing", Right.RECORD
    can_be_annulled = True

    class Details(EntryDetails):
        water_l: Amount
        unit_name: str = later()

    details: Details

    def prepare(self, tx, given):
        if self.details.water_l <= 0:
            raise InputError.at("water_l", _("This value must be above zero."))
        self.details.unit_name = tx.asset_of(self.entry).unit.name

    def apply(self, tx):
        Asset.objects.filter(id=self.entry.asset_id).update(name="Washed")

    def undo(self, tx):
        Asset.objects.filter(id=self.entry.asset_id).update(name="")

    def describe(self):
        return filled(
            (_("Water, l"), self.details.water_l), (_("Washed at"), self.details.unit_name)
        )


def record_washing(*, id: UUID, car: Asset, water_l: Decimal, author: Person, now: datetime):
    given = Submission(WashingEntry, id, car, WashingEntry.Details(water_l=water_l))
    return submit(given, by=author, now=now)


class WashingInput(Authored):
    title, right = "Record a washing", Right.RECORD
    write, target_as = record_washing, "car"

    water_l = Number(label="Water, l")


urlpatterns = [path("assets/<int:id>/wash/", asset_action_page, {"input_class": WashingInput})]


# end of the example
urlpatterns += urls.urlpatterns
pytestmark = pytest.mark.urls(__name__)


@pytest.fixture(autouse=True)
def _registered(world):
    with patch.dict(ENTRY_KINDS), patch.dict(DETAILS_BY_KIND):
        register_kinds(WashingEntry)
        world.adopt_rules(RULES)
        yield


def wash(world, water_l="120.5", **given):
    return world.do(record_washing, world.fitter, car=world.car, water_l=Decimal(water_l), **given)


def test_it_is_signed_described_printed_and_annulled(world, page):
    saved = page(world.fitter).post(
        f"/assets/{world.car.id}/wash/", {"id": uuid4(), "water_l": "120,5"}
    )
    entry, foreman = Entry.objects.get(kind="washing"), page(world.foreman)
    assert saved.url == entry.get_absolute_url()
    assert world.fresh(entry).details == {"water_l": "120.5", "unit_name": "North unit"}
    assert world.fresh(world.car).name == ""

    sheet = entry.get_absolute_url()
    assert "Water, l" in foreman.get(sheet).text
    foreman.post(
        sheet, {"entries": f"{entry.uuid}:{entry.hash}", "secret": PASSWORD, "decision": "sign"}
    )
    assert (world.fresh(entry).state, world.fresh(world.car).name) == ("signed", "Washed")
    assert "Washing" in foreman.get(f"/assets/{world.car.id}/history/").text

    printed = text_of(render_pdf(act_html(Act.objects.get(sheet=entry.sheet))))
    for expected in ("Act of washing", "Water, l: 120,5", "Washed at: North unit", "Test foreman"):
        assert expected in printed

    annul = f"/entries/{entry.uuid}/annul/"
    assert annul in foreman.get(sheet).text
    foreman.post(annul, {"id": uuid4(), "reason": "The wrong car", "secret": PASSWORD})
    assert (world.fresh(entry).state, world.fresh(world.car).name) == ("corrected", "")
    assert [each.problem for each in verify_journals() if each.problem] == []


def test_it_gets_rights_refusals_and_safe_retries_from_submit(world):
    name = uuid4()
    assert wash(world, id=name) == wash(world, id=name)
    with refused("conflict"):
        wash(world, "121", id=name)
    with invalid("water_l"):
        wash(world, "0")
    with refused("forbidden"):
        world.do(record_washing, world.driver, car=world.car, water_l=Decimal(1))
    assert Entry.objects.filter(kind="washing").count() == 1


def test_it_is_not_written_with_a_key_left_unfilled(world, monkeypatch):
    monkeypatch.setattr(WashingEntry, "prepare", EntryKind.prepare)
    with pytest.raises(TypeError, match="lacks unit_name"):
        wash(world)


def test_the_docs_show_this_very_example():
    assert RULES.strip() in (ROOT / "docs/architecture.md").read_text("utf-8")
    example = Path(__file__).read_text("utf-8").split("# example\n")[1].split("\n\n\n# end")[0]
    assert example in (ROOT / "docs/architecture.md").read_text("utf-8")
