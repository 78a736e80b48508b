import pytest

from inspections.rules import schema
from inspections.rules.judging import judge
from inspections.rules.loading import load_rulebook, parse_rulebook
from inspections.rules.schema.basics import Strict
from tests.rules.own_rules import EXAMPLES, GAP, HEAD, MANUAL, example, nested, own, refusal


def result(rulebook, procedure, check, readings, **passport):
    results = judge(rulebook, procedure, readings=readings, passport=passport).results
    return next((found for found in results if found.check == check), None)


def cited(found):
    return (found.document, found.clause, found.standing)


def sources(node, path=()):
    if isinstance(node, dict):
        if "source" in node:
            yield path, schema.Source(**node["source"])
        for key, child in node.items():
            yield from sources(child, (*path, key))
    elif isinstance(node, list):
        for index, child in enumerate(node):
            yield from sources(child, (*path, index))


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_in_the_manual_loads(name):
    assert example(name).name == name


def test_the_manual_names_every_key():
    models = [model for model in Strict.__subclasses__() if model is not schema.Text]
    models += [model for base in models for model in base.__subclasses__()]
    keys = {key for model in models for key in model.model_fields}
    assert [key for key in keys if f"`{key}`" not in MANUAL] == []


def test_the_manual_shows_a_mistake_as_it_is_reported():
    message = str(refusal(HEAD + nested(f"{GAP}/limits", "[{maxx: 4}]")))
    assert message.replace("own.yaml", "north.yaml") in MANUAL


def test_changing_a_limit_makes_the_operator_its_source_and_spares_the_bundled_one():
    readings = {"flange_thickness_left_mm": "25.5"}
    for procedure in ("wheelset.measurement", "wheelset.full_examination"):
        ours = result(example("north"), procedure, "flange_thickness", readings)
        assert (ours.outcome, *cited(ours)) == ("unfit", "north", "", "operator")
        theirs = result(load_rulebook("ru-model"), procedure, "flange_thickness", readings)
        assert (theirs.status, *cited(theirs)) == ("passed", "ru-2002", "12.3", "rule")


@pytest.mark.parametrize(("typed", "near"), [("26", True), ("26.5", True), ("26.6", False)])
def test_a_margin_marks_a_reading_as_near_and_still_passes_it(typed, near):
    readings = {"flange_thickness_left_mm": typed}
    found = result(example("north"), "wheelset.measurement", "flange_thickness", readings)
    assert (found.status, found.near) == ("passed", near)


def test_an_open_limit_is_applied_once_set_with_its_clause_as_written():
    found = result(example("north"), "wheelset.measurement", "diameter", {"diameter_left_mm": 729})
    assert (found.outcome, *cited(found)) == ("unfit", "north", "4.10", "operator")


def test_confirming_a_provisional_figure_keeps_the_figure_and_its_document():
    found = result(example("north"), "track.geometry", "gauge_limit", {"gauge_mm": 1549})
    assert (found.limit["max"], *cited(found)) == ("1548", "ua-2003", "", "operator")


def test_a_softened_outcome_is_not_cited_as_the_commentarys():
    rulebook = parse_rulebook(
        HEAD.replace("ru-model", "ru-2002")
        + nested("procedures/track.flooding/checks/flooding/outcome", "defect"),
        file="own.yaml",
    )
    found = result(rulebook, "track.flooding", "flooding", {"water_level": "web"}, setting="tunnel")
    assert (found.outcome, *cited(found)) == ("defect", "own", "", "operator")


def test_a_figure_from_a_changed_table_is_not_cited_as_law():
    rows = nested("procedures/works_train.formation/tables/ratings/rows", "[[alg, main, 99]]")
    rulebook = parse_rulebook(HEAD.replace("ru-model", "ua-2017") + rows, file="own.yaml")
    readings = {"route": "main", "load_t": 90}
    found = result(
        rulebook,
        "works_train.formation",
        "trailing_mass",
        readings,
        locomotive="alg",
        trailers_tare_t=9,
    )
    assert (found.status, *cited(found)) == ("passed", "own", "", "operator")


@pytest.mark.parametrize(
    ("mode", "speed", "gradient", "setting", "passport", "longest"),
    [
        ("emergency", 60, -20, "tunnel", 999, "180"),
        ("emergency", 60, -10, "tunnel", None, "150"),
        ("emergency", 50, -20, "tunnel", None, "85"),
        ("emergency", 50, -10, "tunnel", None, "70"),
        ("emergency", 60, 0, "surface", None, "225"),
        ("emergency", 61, 0, "tunnel", 160, "160"),
        ("emergency", 61, 0, "tunnel", None, None),
        ("emergency", 39, 0, "tunnel", None, None),
        ("emergency", 60, 1, "tunnel", None, None),
        ("service", 60, 0, "tunnel", None, None),
    ],
)
def test_a_brake_table_gives_the_shorter_distance_between_rows_and_none_outside(
    mode, speed, gradient, setting, passport, longest
):
    readings = {"mode": mode, "speed_kmh": speed, "gradient_permille": gradient}
    judgement = judge(
        example("north-brakes"),
        "train.brake_test",
        readings=readings | {"setting": setting, "distance_m": 50},
        passport={"design_distance_m": passport},
    )
    assert judgement.verdict == ("fit" if longest else "incomplete")
    assert judgement.results[0].limit.get("max") == longest


def test_setting_a_period_makes_the_operator_its_source_but_making_it_block_does_not():
    periods = example("north-periods").periods
    full, turnouts = periods["wheelset_full_examination"], periods["turnout_inspection"]
    assert (full.every.km, full.blocks, full.source.doc) == (480_000, True, "north-periods")
    assert (periods["tr1"].every.months, periods["tr1"].source.standing) == (6, "operator")
    assert (turnouts.blocks, turnouts.source.doc) == (True, "ru-model")


def test_a_period_set_outside_the_file_replaces_the_figure_and_no_other_period():
    figures = {"to2": {"days": "10"}, "tunnel_levelling": {"months": 6}}
    periods = own("periods/to2/every", "{km: 9000}", periods=figures).periods
    assert periods["to2"].every == schema.Interval(days=10)
    assert (periods["tunnel_levelling"].every.months, periods["tunnel_levelling"].by_age) == (6, [])
    assert periods.keys() == load_rulebook("ru-model").periods.keys()


def test_a_period_set_outside_the_file_does_not_hide_a_mistake_in_it():
    assert refusal(HEAD + "periods: none", periods={"to1": {"hours": 9}}).key == ("periods",)


def test_steps_by_age_replace_an_inherited_interval():
    steps = "[{under_years: 3, every: {months: 1}}, {every: {months: 6}}]"
    period = own("periods/structure_passport_check/by_age", steps).periods[
        "structure_passport_check"
    ]
    assert (period.every, len(period.by_age)) == (None, 2)


@pytest.mark.parametrize(
    ("readings", "verdict"),
    [
        ({"current_a": "44", "bearing_left_c": "-5"}, "fit"),
        ({"current_a": "44,1 А"}, "defect"),
        ({"current_a": 40, "bearing_right_c": 80}, "unfit"),
        ({"current_a": 40, "faults": ["blade_crack"]}, "unfit"),
        ({"bearing_left_c": 20}, "incomplete"),
    ],
)
def test_a_new_kind_of_asset_is_judged_from_data_alone(readings, verdict):
    rulebook, passport = example("north-fans"), {"rated_current_a": 40}
    assert [key for key, p in rulebook.procedures.items() if "fan" in p.spec.kinds] == [
        "fan.inspection"
    ]
    assert list(rulebook.periods_for("fan")) == ["fan_inspection"]
    assert (
        judge(rulebook, "fan.inspection", readings=readings, passport=passport).verdict == verdict
    )


def test_null_removes_an_inherited_check():
    assert own(GAP, "null").procedures["maintenance.to1"].check("coupler_gap") is None


@pytest.mark.parametrize("rows", ["[{when: coupler_gap_mm > 9, max: 10}]", "[{max: 5 / 0}]"])
def test_a_reading_for_which_no_limit_can_be_worked_out_does_not_pass(rows):
    readings = {"faults": [], "coupler_gap_mm": 1}
    judgement = judge(own(f"{GAP}/limits", rows), "car.inspection", readings=readings, passport={})
    assert judgement.verdict == "incomplete"


def test_the_ukrainian_rulebook_shows_only_its_own_instruction_as_law():
    law = set()
    for path, source in sources(load_rulebook("ua-2017").data):
        if source.standing in ("rule", "commentary"):
            assert source.doc == "ua-2017", path
            law.add(path[1])
    assert law == {
        *("works_unit.inspection", "works_train.formation", "works_unit_inspection"),
        *("track.flooding", "track.visibility", "turnout.trailing"),
        *("ranks", "first_trains", "after_trailing"),
        *("heavy_lining", "lift", "rail_change", "switch_change", "listed_work"),
    }


@pytest.mark.parametrize("name", ["ru-2002", "ru-2003", "ru-model"])
def test_a_russian_rulebook_shows_no_ukrainian_figure_as_law(name):
    for path, source in sources(load_rulebook(name).data):
        if not source.doc.startswith("ru-"):
            assert source.standing in ("provisional", "operator"), path


def test_an_operator_under_other_law_can_make_all_that_is_inherited_provisional():
    standings = {
        source.standing for _, source in sources(own("inherited_is_provisional", "true").data)
    }
    assert standings == {"provisional", "operator"}


@pytest.mark.parametrize(
    ("twist", "outcome", "speed"),
    [
        ("14", None, None),
        ("-14.1", "restricted", 40),
        ("18", "restricted", 40),
        ("24", "restricted", 25),
        ("24.1", "unfit", None),
    ],
)
def test_one_block_replaces_a_table_of_speeds(twist, outcome, speed):
    found = result(example("north-speeds"), "track.geometry", "twist_speed", {"twist_mm": twist})
    assert (found.outcome, found.speed_limit_kmh, found.standing) == (outcome, speed, "operator")
