from decimal import Decimal

import pytest

from tests.importing import workbook
from tests.refusals import invalid

PARTS = [{"name": "=Seal()", "code": "0071", "quantity": Decimal("2.5"), "measure": "m"}]


@pytest.fixture
def defect(world):
    return world.maintain("to1", "seal_missing").findings.get().defect


def test_hours_and_parts_are_exported_once_the_repair_is_signed_and_until_it_is_annulled(
    world, defect, api, page
):
    told = {"system": "brakes", "cause": "wear", "action": "replaced"}
    repair = world.repair(defect, labour_hours=Decimal("1.25"), parts=PARTS, **told)

    def exported():
        return api(world.foreman).get("/api/v1/labour/").json()["results"]

    world.sign(repair, world.fitter)
    assert exported() == []
    world.sign(repair, world.foreman)
    assert [(row["hours"], row["parts"]) for row in exported()] == [
        ("1.25", [PARTS[0] | {"quantity": "2.5"}])
    ]
    rows = workbook(page(world.foreman).get("/labour/?export=xlsx"))
    cells = [
        (row["Labour, hours"], row["Part or material"], row["Stock code"], row["Quantity"])
        for row in rows
    ]
    assert cells == [(1.25, "", "", ""), ("", "=Seal()", "0071", 2.5)]
    assert "Wear" in page(world.foreman).get(repair.get_absolute_url()).text

    world.annul(repair, world.deputy)
    assert exported() == []


@pytest.mark.parametrize(
    ("field", "told"),
    [
        ("cause", {"cause": "gremlins"}),
        ("labour_hours", {"labour_hours": Decimal(-1)}),
        ("parts.0.quantity", {"parts": [{"name": "Seal", "quantity": Decimal(0)}]}),
    ],
)
def test_a_slip_names_its_field(world, defect, field, told):
    with invalid(field):
        world.repair(defect, **told)
