"""Procedures that are rulebook data alone, from form to deadline to act."""

import re
from uuid import uuid4

import pytest

from inspections.acts.models import Act
from inspections.acts.rendering import act_html, render_pdf
from inspections.deadlines.models import Deadline
from inspections.register.editions import Origin
from inspections.rule_changes.proposals import propose_rulebook
from tests.pdfs import text_of
from tests.refusals import refused
from tests.servers import ROOT
from tests.world import EXAMINATIONS, PASSWORD

PASSED = {"passed": True}
ALONE = ["electromechanic"]
PLANT = {
    "train_stop.inspection": ({"arm_offset_mm": 300, "arm_height_mm": 87}, ALONE),
    "signalling.supply": ({"voltage_v": 220}, ALONE),
    "traction.supply": ({"bus_v": 900}, ALONE),
    "rail.insulation": ({"resistance_ohm_km": 2}, ALONE),
    "lighting.battery_test": ({"duration_min": 70}, ALONE),
    "sump.inspection": ({"below_outlet_mm": 150, "above_strainer_mm": 250}, ALONE),
    "station_doors.check": (PASSED, ALONE),
    "hanging_sign.check": (PASSED, ["tunnel_foreman", "station_master"]),
    "sewage_tank.cleaning": (PASSED, ALONE),
    "signals.visibility": (PASSED, ["senior_electromechanic", "driver_instructor"]),
    "signals.quarterly_visibility": (PASSED, ["district_head", "depot_head"]),
    "train_radio.check": (PASSED, ["senior_electromechanic", "foreman"]),
    "train_radio.quarterly_check": (PASSED, ["district_head", "depot_head"]),
}
PASSPORTS = {"signalling_supply": {"nominal_v": 220}, "track": {"location": "tunnel"}}


@pytest.mark.parametrize("procedure", PLANT)
def test_each_moves_its_deadline_and_gets_its_act_once_every_service_has_signed(
    world, page, procedure
):
    readings, (own, *others) = PLANT[procedure]
    [kind] = world.metro.rulebook.procedures[procedure].spec.kinds
    asset = world.add(kind, "9", "south", **PASSPORTS.get(kind, {}))
    signers = [world.hire("own", own, "south")]
    signers += [world.hire("guest", post, "north", kind=kind) for post in others]
    for signer in signers[1:]:
        world.certify(signer, "driver_knowledge_test")
    assert page(signers[0]).get(f"/assets/{asset.id}/record/{procedure}/").status_code == 200
    entry = world.inspect(asset, procedure, readings, signers[0])
    if others:
        world.sign(entry, signers[0])
        with refused("wrong_post"):
            world.sign(entry, world.hire("colleague2", own, "south"))
    assert not Deadline.objects.filter(entry=entry).exists()
    world.sign(entry, signers[-1])
    assert Deadline.objects.filter(entry=entry).exists()
    assert len(Act.objects.get(sheet=entry.sheet).content["signatures"]) == len(signers)


def test_the_fan_of_the_docs_gets_its_form_api_verdict_deadline_and_act(world, page, api):
    blocks = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/rulebooks.md").read_text(), re.DOTALL)
    origin = Origin(text=next(b for b in blocks if "fan.inspection" in b), periods=EXAMINATIONS)
    world.sign(world.do(propose_rulebook, world.admin, origin=origin, reason="Fans"), world.chief)
    fitter, foreman = api(world.fitter), api(world.foreman)
    new = {
        "kind": "fan",
        "number": "7",
        "unit": world.fitter.unit_id,
        "passport": {"rated_current_a": 40},
    }
    fan = foreman.post("/api/v1/assets/", new).json()["id"]
    assert "Motor current" in page(world.fitter).get(f"/assets/{fan}/record/fan.inspection/").text

    def deadline():
        return fitter.get(f"/api/v1/deadlines/?asset={fan}").json()["results"][0]

    assert deadline()["state"] == "overdue"
    sent = {
        "id": uuid4(),
        "asset": fan,
        "procedure": "fan.inspection",
        "readings": {"current_a": "44,1"},
    }
    entry = fitter.post("/api/v1/entries/", sent).json()
    assert (entry["verdict"], entry["results"][0]["limit"]) == ("defect", {"max": "44"})
    for client in (fitter, foreman):
        seen = [{"id": entry["id"], "hash": entry["hash"]}]
        client.post("/api/v1/signatures/", {"entries": seen, "secret": PASSWORD})
    assert deadline()["due_on"] == "2026-08-12"
    text = text_of(render_pdf(act_html(Act.objects.get(asset=fan))))
    assert all(part in text for part in ("Fan inspection act", "Тоннельный вентилятор 7", "44,1"))
