import re

import pytest

from inspections.rules import wording
from inspections.rules.judging import judge
from inspections.rules.language import LANGUAGES, translator
from inspections.rules.loading import BUNDLED, load_rulebook
from tests.rules.limits import LIMIT_CASES

# A key, a Python value or a placeholder that has leaked into the words.
LEAK = re.compile(r"[a-z]_[a-z]|None|True|False|Decimal|Fraction|[{}\[\]]|%\(")


@pytest.fixture(autouse=True)
def _untranslated_english(monkeypatch):
    monkeypatch.setattr(translator, "gettext", str)
    monkeypatch.setattr(translator, "language", lambda: "en")


@pytest.fixture(params=LANGUAGES)
def language(request, monkeypatch):
    monkeypatch.setattr(translator, "language", lambda: request.param)


def assert_words(text):
    assert text.strip()
    assert not LEAK.search(text), text


def describe(name, procedure, readings, passport):
    rulebook = load_rulebook(name)
    results = judge(rulebook, procedure, readings=readings, passport=passport).results
    return {
        (result.check, result.side): wording.describe_result(
            rulebook, rulebook.procedures[procedure], result
        )
        for result in results
    }


@pytest.mark.usefixtures("language")
@pytest.mark.parametrize("name", BUNDLED)
def test_every_result_can_be_put_into_words(name):
    # One case for each status and citation of each check, with its passport and without.
    kinds = {
        (case["procedure"], str(case["expect"])): case
        for case in LIMIT_CASES
        if case["rulebook"] == name
    }
    for case in kinds.values():
        for passport in (case["passport"], {}):
            for words in describe(name, case["procedure"], case["readings"], passport).values():
                for part in ("label", "limit", "citation"):
                    assert_words(words[part])
                assert not LEAK.search(words["value"] + words["note"])


@pytest.mark.usefixtures("language")
@pytest.mark.parametrize("name", BUNDLED)
def test_every_formula_can_be_put_into_words(name):
    rulebook = load_rulebook(name)
    for procedure in rulebook.procedures.values():
        for check in procedure.checks:
            for tree in filter(None, check.formulas):
                assert_words(wording.formula_text(rulebook, procedure, tree))


@pytest.mark.usefixtures("language")
@pytest.mark.parametrize("name", BUNDLED)
def test_every_period_can_be_put_into_words(name):
    rulebook = load_rulebook(name)
    for period in rulebook.periods.values():
        source = period.source
        assert_words(wording.period_text(period))
        assert_words(wording.citation(rulebook, source.doc, source.clause, source.standing))


def test_a_finding_shows_the_reading_beside_its_limit_and_clause(monkeypatch):
    arguments = ("ru-model", "wheelset.measurement", {"flange_thickness_left_mm": "24,9"}, {})
    assert describe(*arguments)["flange_thickness", "left"] == {
        "label": "Flange thickness, left",
        "value": "24.9\xa0mm",
        "is_fault": False,
        "limit": "25 … 33\xa0mm",
        "citation": "Russian PTE 2002, clause 12.3 (rule)",
        "state": "unfit",
        "state_label": "Unfit",
        "note": "",
    }
    monkeypatch.setattr(translator, "language", lambda: "uk")
    words = describe(*arguments)["flange_thickness", "left"]
    assert (words["label"], words["value"]) == ("Товщина гребеня, ліворуч", "24,9\xa0мм")


def test_a_strict_bound_reads_differently_from_one_that_allows_its_figure():
    words = describe("ru-model", "turnout.inspection", {"blade_gap_mm": 1, "wing_gauge_mm": 1}, {})
    assert words["blade_gap", ""]["limit"] == "< 4\xa0mm"
    assert words["wing_gauge", ""]["limit"] == "≤ 1435\xa0mm"


def test_a_check_that_lacks_a_passport_value_names_it():
    words = describe("ru-model", "signalling.supply", {"voltage_v": 220}, {})
    assert words["supply_voltage", ""]["limit"] == "needs: Nominal voltage"


def test_a_flooded_ukrainian_tunnel_gives_the_speed_of_works_trains_too():
    words = describe("ua-2017", "track.flooding", {"water_level": "web"}, {"setting": "tunnel"})
    note = "At most 35 km/h. Works trains keep to 25 km/h (VIII.3.14)."
    assert words["flooding", ""]["note"] == note


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("to1", "20 h on the line"),
        ("to2", "3750 ± 1000 km or 14 d"),
        ("sr", "960\xa0000 ± 40\xa0000 km"),
        ("escalator_overhaul", "no figure set"),
        ("tunnel_levelling", "age under 5 years: 12 mo; age up to 10 years: 36 mo; older: 60 mo"),
    ],
)
def test_a_period_reads_with_all_its_measures(key, text):
    assert wording.period_text(load_rulebook("ru-model").periods[key]) == text
