"""What must hold for every kind of entry."""

import json
import re
from collections import Counter

import pytest

from inspections.journal.details import DETAILS_BY_KIND, read_details
from inspections.journal.kinds import ENTRY_KINDS
from inspections.rules.loading import BUNDLED, load_rulebook
from rollingstock.release import ReleaseEntry
from tests.servers import ROOT


def entries_in(name):
    """`test_hashed_texts` holds today's code to one file. The other is as version 1 stored it."""
    lines = (ROOT / "tests/compatibility" / name).read_text("utf-8").splitlines()
    return [event["body"] for event in map(json.loads, lines) if event["kind"] == "entry"]


ENTRIES = entries_in("hashed_texts.jsonl")
PACKAGES = ("metro", "inspections", "rollingstock", "track", "escalators")
SOURCE = {
    str(path.relative_to(ROOT)): path.read_text("utf-8")
    for package in PACKAGES
    for path in (ROOT / package).rglob("*.py")
}


def test_the_scenario_writes_every_kind():
    assert {entry["kind"] for entry in ENTRIES} == ENTRY_KINDS.keys()


@pytest.mark.parametrize("name", BUNDLED)
def test_every_action_of_a_rulebook_has_its_class(name):
    # "correction" only names the signers that a correction of any kind needs.
    assert load_rulebook(name).actions.keys() - ENTRY_KINDS.keys() == {"correction"}


@pytest.mark.parametrize("name", ["hashed_texts.jsonl", "hashed_texts_v1.jsonl"])
def test_stored_details_lose_nothing_by_being_read(name):
    for entry in entries_in(name):
        assert read_details(entry["kind"], entry["details"]).as_finished_json() == entry["details"]


def test_a_class_takes_only_entries_of_its_own_kind(world):
    with pytest.raises(TypeError, match="is no ReleaseEntry"):
        ReleaseEntry(world.measure())


def test_queries_name_only_keys_that_some_kind_declares():
    """mypy cannot see into a lookup."""
    declared = {key for details in DETAILS_BY_KIND.values() for key in details.model_fields}
    source = "".join(SOURCE.values())
    named = set(re.findall(r"details__(?!has_)([a-z]+(?:_[a-z]+)*)", source))
    for listed in re.findall(r"details__has_\w+=(\[.*?\]|\"\w+\")", source):
        named |= set(re.findall(r"\w+", listed))
    assert {"span", "reading", "old_final"} <= named <= declared


def test_the_core_never_spells_a_kind_that_a_service_owns():
    theirs = {
        key for key, kind in ENTRY_KINDS.items() if not kind.__module__.startswith("inspections")
    }
    comparison = re.compile(
        rf"kind\w*(?:=| == | != | in )[(\[]?[^)\]\n]*\"(?:{'|'.join(theirs)})\""
    )
    assert comparison.search('entry.kind in ("fault", "remark")')
    core = (name for name in SOURCE if name.startswith("inspections/"))
    assert [name for name in core if comparison.search(SOURCE[name])] == []


def test_no_package_of_the_core_passes_4000_lines():
    lines = Counter()
    for name, text in SOURCE.items():
        if name.startswith("inspections/"):
            lines[name.split("/")[1]] += text.count("\n")
    assert {package: count for package, count in lines.items() if count > 4000} == {}
