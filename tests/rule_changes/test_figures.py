"""The page that confirms or replaces provisional and unset rules."""

import json
import re
from datetime import timedelta
from html import unescape
from uuid import uuid4

import pytest
from django.urls import reverse

from inspections.journal.models import Entry
from inspections.readiness.waivers import request_waiver
from inspections.rule_changes.figures import Decision, propose_figures, rules_to_settle
from tests.rule_changes.settling import DIAMETER, TWIST, propose, rule, settle
from tests.rules.own_rules import HEAD, nested


def fields(response):
    """What a browser would send from the page as it stands."""
    html, sent = response.content.decode(), {}
    for tag in re.findall(r"<input[^>]*>", html):
        attrs = {k: unescape(v) for k, v in re.findall(r'([\w-]+)="([^"]*)"', tag)}
        if "name" in attrs and (attrs.get("type") != "checkbox" or " checked" in tag):
            sent[attrs["name"]] = attrs.get("value", "")
    for name, text in re.findall(r'<textarea[^>]*name="([^"]*)"[^>]*>(.*?)</textarea>', html, re.S):
        sent[unescape(name)] = unescape(text)
    return sent


def submit(world, page, typed):
    client = page(world.admin)
    sent = fields(client.get("/rules/figures/")) | {"reason": "Order 5"} | typed
    return client.post("/rules/figures/", sent)


def test_the_worst_come_first(world):
    world.adopt_rules(periods={})
    keys = [each.key for each in rules_to_settle(world.metro)]
    named = ["periods/wheelset_full_examination", TWIST, DIAMETER, "periods/rail_walk"]
    assert sorted(named, key=keys.index) == named


def test_many_are_confirmed_and_replaced_under_one_signature(world, district, page):
    district.by_hand("ПК 10", twist_mm=16)
    typed = {"confirm": "periods/tr1", f"{TWIST}|limits.0.max.0": "14,5"}
    typed |= {f"{DIAMETER}|limits.0.min": "730", "periods/rail_walk|every.days": "7"}
    assert submit(world, page, typed).status_code == 302
    proposal = Entry.objects.latest("id")
    impact = page(world.chief).get(reverse("rules-impact", args=[proposal.uuid])).text
    assert ("Speed by twist: 16\xa0mm" in impact, district.speed_at(1000)) == (True, None)
    world.sign(proposal, world.chief)
    assert district.speed_at(1000) == 60
    assert world.measure(diameter_left_mm="729").verdict == "unfit"
    assert rule(world, "periods/rail_walk")["every"] == {"days": "7"}
    assert rule(world, "periods/tr1")["every"] == {"months": "6"}
    assert len(world.metro.rulebook_origin["figures"]) == 4
    assert {rule(world, key)["source"]["standing"] for key in ("periods/tr1", TWIST)} == {
        "operator"
    }


@pytest.mark.parametrize(
    ("slot", "value", "message"),
    [
        ("limits.0.max.0", "a lot", "is not a number"),
        ("limits.0.max.0", "", "is required"),
        ("limits.0.max.0", "28", "must reach further"),
        ("limits.0.bands.2.speed_limit_kmh", "80", "cannot allow more"),
    ],
)
def test_a_slip_is_named_and_all_that_was_typed_is_kept(world, page, slot, value, message):
    typed = {f"{TWIST}|{slot}": value, f"{DIAMETER}|limits.0.min": "730", "confirm": "periods/tr1"}
    refusal = submit(world, page, typed)
    assert message in refusal.text
    assert typed.items() <= fields(refusal).items()
    assert not Entry.objects.filter(kind="rulebook").exists()


def test_confirming_everything_changes_no_figure(world):
    def figures():
        book = world.metro.rulebook
        checks = [check for each in book.procedures.values() for check in each.checks]
        limits = [(*check.formulas, [row.gravity for row in check.limits]) for check in checks]
        return limits, [(period.every, period.by_age) for period in book.periods.values()]

    before, decisions = (
        figures(),
        [Decision(r.key) for r in rules_to_settle(world.metro) if r.is_set],
    )
    world.sign(world.do(propose_figures, world.admin, figures=decisions, reason="All"), world.chief)
    assert figures() == before
    assert '"provisional"' not in json.dumps(world.metro.rulebook.data)


def test_the_api_replaces_a_figure_and_takes_it_back(world, api):
    def decide(**decision):
        sent = {"id": uuid4(), "reason": "Order 2", "figures": [{"key": TWIST, **decision}]}
        assert client.post("/api/v1/rules/figures/", sent).status_code == 201
        world.sign(Entry.objects.latest("id"), world.chief)
        listed = client.get("/api/v1/rules/unsettled/").json()["rules"]
        return next(
            (r["urgency"], r["slots"]["limits.0.max.0"]) for r in listed if r["key"] == TWIST
        )

    client = api(world.admin)
    assert decide(values={"limits.0.max.0": "14"}) == ("own", "14")
    assert decide(reset=True) == ("grave", "20")


def test_a_stale_page_does_not_undo_a_colleagues_change(world, page):
    client = page(world.admin)
    sent = fields(client.get("/rules/figures/")) | {"confirm": "periods/tr1", "reason": "Order 5"}
    settle(world, TWIST, {"limits.0.max.0": "14"})
    refusal = client.post("/rules/figures/", sent)
    assert refusal.status_code == 409
    assert client.post("/rules/figures/", fields(refusal)).status_code == 302
    world.sign(Entry.objects.latest("id"), world.chief)
    assert rule(world, TWIST)["limits"][0]["max"] == "14"


def test_a_file_that_sets_a_rule_anew_outranks_its_settled_figure(world, page):
    settle(world, DIAMETER, {"limits.0.min": "700"})
    settle(world, TWIST, {"limits.0.max.0": "14"})
    text = HEAD + nested(f"{DIAMETER}/limits", "[{min: 730}]")
    page(world.admin).post("/rules/change/", {"id": uuid4(), "text": text, "reason": "Order 6"})
    world.sign(Entry.objects.latest("id"), world.chief)
    assert rule(world, DIAMETER)["limits"] == [{"min": "730"}]
    assert rule(world, TWIST)["limits"][0]["max"] == "14"


def test_the_preview_lists_an_asset_that_ran_under_a_waiver(world, page):
    world.adopt_rules(periods={"wheelset_ordinary_examination": {"months": "24"}})
    given = {"period": "wheelset_full_examination", "unit": world.units["north"], "reason": "Wait"}
    last_day = world.now.date() + timedelta(days=20)
    world.sign(world.do(request_waiver, world.admin, last_day=last_day, **given), world.chief)
    spare = world.add("wheelset", "old", vehicle="car", back_to_back_mm=1440)
    world.serviced(spare, "wheelset.measurement")
    world.sign(world.earlier_service(spare, "wheelset.full_examination", days_ago=500), world.chief)
    assert world.causes(spare) == []
    proposal = propose(world, "periods/wheelset_full_examination", {"every.months": "12"})
    shown = page(world.chief).get(reverse("rules-impact", args=[proposal.uuid])).context["effects"]
    world.sign(proposal, world.chief)
    assert world.causes(spare) == ["overdue"]
    assert spare in [effect.asset for effect, *_ in shown]
