"""A file that was written for release 0.1.0 still loads, whatever the bundled rules have gained."""

import pytest

from inspections.rules.additions import ADDED
from inspections.rules.judging import judge
from inspections.rules.loading import load_rulebook, parse_rulebook
from tests.district import SOUND_TURNOUT
from tests.rules.own_rules import HEAD, own

NO_SIGNALS = """
kinds: {signals: null}
procedures: {signals.visibility: null, signals.quarterly_visibility: null}
periods: {signal_visibility: null, signal_visibility_quarterly: null}
"""
OWN_WALK = """
procedures:
  rail.walk: {label: Ours, kinds: [track], book: track, readings: {note: {label: Note, type: text}}}
"""


@pytest.mark.parametrize("path", ADDED, ids="/".join)
def test_each_listed_addition_is_there(path):
    node = load_rulebook("ru-model").data
    for key in path[:-1]:
        node = node[key]
    assert path[-1] in node


def test_what_needs_a_removed_kind_is_left_out():
    rulebook = parse_rulebook(HEAD + NO_SIGNALS, file="own.yaml")
    assert "signals.track_visibility" not in rulebook.procedures
    assert ("lamp_change" in rulebook.contents.events, "rail.wear" in rulebook.procedures) == (
        False,
        True,
    )


def test_a_turnouts_other_gauges_keep_their_limit_when_one_is_removed():
    removed = "{readings: {gauge_mid_curve_mm: null}, checks: {gauge_mid_curve: null}}"
    rulebook = own("procedures/turnout.inspection", removed)
    readings = SOUND_TURNOUT | {"gauge_blade_tip_mm": 1570}
    assert judge(rulebook, "turnout.inspection", readings=readings, passport={}).verdict == "unfit"


def test_the_files_own_procedure_of_the_same_name_is_not_mixed_with_the_new_one():
    procedure = parse_rulebook(HEAD + OWN_WALK, file="own.yaml").procedures["rail.walk"]
    assert (list(procedure.readings), procedure.checks) == (["note"], [])


def test_the_files_own_kind_of_bogie_takes_the_place_of_the_bundled_component():
    kinds = "kinds: {bogie: {label: Our bogie}, car: {parts: [wheelset, bogie]}}"
    rulebook = parse_rulebook(HEAD + kinds, file="own.yaml")
    assert str(rulebook.kinds["bogie"].label) == "Our bogie"
    assert "bogie" not in rulebook.kinds["car"].components
    assert "compressor" in rulebook.kinds["car"].components


def test_the_night_windows_steps_give_way_to_a_file_that_has_no_dispatchers_role():
    bundled = load_rulebook("ru-model").data["actions"]
    older = [key for key, each in bundled.items() if each["book"] != "window"]
    theirs = (key for key in older if "dispatcher" in bundled[key].get("signers", ()))
    actions = ", ".join(f"{key}: {{signers: [supervisor]}}" for key in theirs)
    text = f"roles: {{dispatcher: null}}\nactions: {{{actions}}}\n"
    text += OWN_WALK.replace("rail.walk", "track.surfacing")
    rulebook = parse_rulebook(HEAD + text, file="own.yaml")
    assert ("power_off" in rulebook.actions, "gang_in" in rulebook.actions) == (False, True)
    assert list(rulebook.procedures["track.surfacing"].readings) == ["note"]
