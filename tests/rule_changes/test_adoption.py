"""A newer bundled rulebook. `tests/browser/test_upgrade.py` goes from a real older release."""

import copy
from contextlib import contextmanager

from inspections.journal.models import Entry
from inspections.rule_changes import proposals
from inspections.rules import loading
from tests.refusals import refused
from tests.rule_changes.settling import TWIST, rule, settle

FLANGE = "procedures/wheelset.measurement/checks/flange_thickness"
STRICTER = [{"min": "29", "max": "33"}]


@contextmanager
def upgraded(key, **changes):
    """A release whose bundled rulebook differs in one rule."""
    node = loading.rule_at(loading._bundled_layers("ru-model").data, key)
    old = copy.deepcopy(node)
    node.update(changes)
    proposals._digest_of.cache_clear()
    try:
        yield
    finally:
        node.clear()
        node.update(old)
        proposals._digest_of.cache_clear()


def adopt(world):
    world.sign(world.do(proposals.propose_newer_rules, world.admin, reason="New"), world.chief)


def test_only_those_over_the_whole_metro_are_told_and_nothing_changes_by_itself(world, page):
    def told():
        people = (world.chief, world.admin, world.foreman, world.fitter)
        return [person for person in people if "newer rules" in page(person).get("/").text]

    assert told() == []
    with upgraded(FLANGE, limits=STRICTER):
        assert told() == [world.chief, world.admin]
        assert world.measure().verdict == "fit"
        adopt(world)
        assert (told(), world.causes()) == ([], ["defect"])


def test_the_preview_names_what_it_blocks_and_the_operators_changes_stay(world, page):
    world.adopt_rules("periods: {tr1: {every: {months: 5}}}")
    settle(world, TWIST, {"limits.0.max.0": "14"})
    world.sign(world.measure())
    with upgraded(FLANGE, limits=STRICTER):
        entries, shown = Entry.objects.count(), page(world.admin).get("/rules/newer/").context
        assert [effect.asset for effect, *_words in shown["effects"]] == [world.wheelset]
        assert (len(shown["changes"]), Entry.objects.count()) == (1, entries)
        adopt(world)
    assert [defect.asset for defect in world.open_defects()] == [world.wheelset]
    assert rule(world, "periods/tr1")["every"] == {"months": "5"}
    assert rule(world, TWIST)["limits"][0]["max"] == "14"


def test_a_period_that_awaited_its_signature_adopts_nothing_unseen(world):
    given = {"period": "tr1", "every": {"months": "5"}, "reason": "Order 3"}
    waiting = world.do(proposals.propose_period, world.admin, **given)
    with upgraded(FLANGE, limits=STRICTER):
        with refused("outdated"):
            world.sign(waiting, world.chief)
        adopt(world)
        world.sign(waiting, world.chief)
    assert rule(world, "periods/tr1")["every"] == {"months": "5"}


def test_a_confirmed_figure_stays_when_a_release_softens_its_outcome(world):
    key = "procedures/works_unit.inspection/checks/battery"
    settle(world, key)
    with upgraded(key, outcome="defect"):
        assert not proposals.has_newer_rules(world.metro)
