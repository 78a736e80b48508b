"""A rulebook that is wrong is refused, by file and key."""

import pytest

from inspections.rules import schema
from inspections.rules.errors import RulebookError
from inspections.rules.expressions import Parser
from inspections.rules.loading import load_rulebook, parse_rulebook
from tests.rules.own_rules import CAR, GAP, HEAD, TABLE, nested, refusal

# The key that is written, its value, and the key reported, if it is a deeper one.
MISTAKES = [
    ("limit", "5", ""),
    ("inherited_is_provisional", "yes", ""),
    ("periods", "none", ""),
    ("periods", "[]", ""),
    ("periods", "null", ""),
    ("procedures", "all", ""),
    ("documents", "[a]", ""),
    ("settings/repair_days", "3", ""),
    ("settings/notice_share", "20", ""),
    ("actions/repair", "null", ""),
    ("posts/fitter/rights", "[everything]", "0"),
    ("roles/worker/when", "coupler_gap_mm > 1", ""),
    ("facts/legacy/default", "perhaps", ""),
    ("kinds/car/label", "[a]", "en"),
    ("kinds/car/parts", "[pantograph]", ""),
    ("kinds/Fan", "{label: Fan}", ""),
    (CAR, "strict", ""),
    (f"{CAR}/signers", "[nobody]", ""),
    (f"{CAR}/signers", "worker", ""),
    (f"{CAR}/readings/faults", "{label: Faults}", ""),
    (f"{CAR}/readings/coupler_gap_mm/unit", "inch", ""),
    (f"{CAR}/faults/coupler/limits", "[{max: 1}]", "0/max"),
    (f"{CAR}/checks/coupler_gapp", "null", ""),
    (f"{CAR}/checks/new", "{value: coupler_gap_mm}", "source"),
    (f"{GAP}/limit", "[{max: 4}]", ""),
    (f"{GAP}/limits", "", ""),
    (f"{GAP}/limits", "{max: 4}", ""),
    (f"{GAP}/limits", "[4]", "0"),
    (f"{GAP}/limits", "[{outcome: defect}]", "0"),
    (f"{GAP}/limits", "[{min: 5, max: 4}]", "0"),
    (f"{GAP}/limits", "[{max: 4,5}]", "0/5"),
    (f"{GAP}/limits", "[{max: 4, max: 5}]", "0/max"),
    (f"{GAP}/limits", "[{max: [4]}]", "0/max"),
    (f"{GAP}/limits", "[{max: 4 +}]", "0/max"),
    (f"{GAP}/limits", "[{max: true}]", "0/max"),
    (f"{GAP}/limits", "[{max: passport.gap}]", "0/max"),
    (f"{GAP}/limits", "[{max: 4, speed_limit_kmh: true}]", "0/speed_limit_kmh"),
    (f"{GAP}/when", "passport.vehicle == 'tram'", ""),
    (f"{GAP}/when", "\"'tram' == passport.vehicle\"", ""),
    (f"{GAP}/when", "coupler_gap_mm", ""),
    (f"{GAP}/value", "5", ""),
    (f"{GAP}/value", "passport.built_on", ""),
    (f"{GAP}/outcome", "fit", ""),
    (f"{GAP}/near_margin", "1e-999999999", ""),
    (f"{GAP}/source", "our order", ""),
    (f"{GAP}/source/doc", "order-7", ""),
    (f"{GAP}/limits", "[{max: 4, bands: [{speed_limit_kmh: 40}]}]", "0/bands/0"),
    (f"{GAP}/limits", "[{max: 4, bands: [{max: 3}]}]", "0/bands/0"),
    (f"{GAP}/limits", "[{max: 4, bands: [{max: 6}, {max: 5}]}]", "0/bands/1"),
    (f"{GAP}/limits", "[{max: 4, bands: [{max: 5}, {max: 6, outcome: defect}]}]", "0/bands/1"),
    (f"{GAP}/limits", "[{forbidden: true, bands: [{max: 5}]}]", "0"),
    (f"{TABLE}/rows", "[emergency, 60, 0, 150]", "0"),
    (f"{TABLE}/rows", "[[emergency, 60, 0, 1e999999999]]", "0/3"),
    ("procedures/maintenance.to2/includes", "maintenance.to1", ""),
    ("periods/to1/every", "daily", ""),
    ("periods/to1/every", "{}", ""),
    ("periods/to1/every", "{hours: -1}", "hours"),
    ("periods/to1/every", "{days: 1, window_km: 5}", ""),
    ("periods/to1/every", "{dates: [02-29]}", "dates/0"),
    ("periods/to1/kinds", "[escalator]", ""),
    ("periods/to1", "{every: {days: 1}, by_age: [{every: {days: 2}}]}", ""),
    ("periods/tunnel_levelling/by_age", "[{every: {dates: [13-01]}}]", "0/every/dates/0"),
    ("periods/to1", "{by_age: [{every: {days: 9}}, {under_years: 5, every: {days: 1}}]}", ""),
]


@pytest.mark.parametrize(("path", "value", "deeper"), MISTAKES)
def test_a_mistake_is_reported_by_file_and_key(path, value, deeper):
    assert "/".join(refusal(HEAD + nested(path, value)).key) == f"{path}/{deeper}".rstrip("/")


@pytest.mark.parametrize(
    ("path", "value", "named"),
    [
        (f"{TABLE}/rows", "[[emergancy, 60, 0, 150]]", "emergancy"),
        (f"{TABLE}/rows", "[[emergency, 60, 150]]", "design_distances"),
        (f"{CAR}/readings/coupler_gap_mm", "null", "coupler_gap_mm"),
        ("roles/worker", "null", "worker"),
        ("procedures/sump.inspection/faults_required", "true", "sump.inspection.faults"),
    ],
)
def test_a_change_that_breaks_something_inherited_is_laid_to_the_operators_file(path, value, named):
    assert named in str(refusal(HEAD + nested(path, value)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "Expected names"),
        ("- a list", "Expected names"),
        (HEAD + "periods: [to1\nkinds: {}", "Line 5 is not valid YAML"),
        (HEAD + "\tperiods: {}", "Line 4 is not valid YAML"),
        (HEAD + "---\nname: second", "not valid YAML"),
        (HEAD + "periods: *nowhere", "not valid YAML"),
        (HEAD + 'units: {a: "\\UFFFFFFFF"}', "not valid YAML"),
        (HEAD + 'units: {a: "\\0"}', "units.a: "),
        (HEAD + "units: " + "[" * 600, "not valid YAML"),
        (HEAD + "units: &loop {a: *loop}", "too large"),
        (HEAD + "units: &loop {*loop : a}", "units: Expected names"),
        (HEAD + "#" * 1_000_000, "too large"),
        (HEAD + "name: again", "name: This key stands twice"),
        ("name: own\ntitle: Ours", "extends: This key is required"),
        (HEAD.replace("ru-model", "other.yaml"), "extends: "),
        (HEAD.replace("ru-model", "[ru-model]"), "extends: "),
        (HEAD.replace("own", "ru-2002"), "name: "),
        (HEAD.replace("own", "ua-2003"), "name: "),
        (HEAD.replace("own", "{a: b}"), "name: "),
        (HEAD.replace("Our rules", "{en: Ours}"), "own.yaml: title.ru: "),
    ],
    ids=lambda text: text[-30:],
)
def test_a_file_that_is_no_rulebook_is_refused_in_words(text, words):
    assert words in str(refusal(text))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_is_read_as_windows_editors_save_it(tmp_path, encoding):
    path = tmp_path / "own.yaml"
    path.write_text(HEAD.replace("Our rules", "Нормы"), encoding, newline="\r\n")
    assert load_rulebook(path).title.ru == "Нормы"


def test_an_unreadable_file_is_named(tmp_path):
    (tmp_path / "old.yaml").write_text(HEAD.replace("Our rules", "Нормы"), "cp1251")
    for path in (tmp_path / "old.yaml", tmp_path / "absent.yaml", tmp_path):
        with pytest.raises(RulebookError) as raised:
            load_rulebook(path)
        assert raised.value.file == str(path)


@pytest.mark.parametrize(
    "formula",
    [
        *("__import__('math').pi", "x.__class__", "passport.__dict__", "(lambda: 1)()"),
        *("[y for y in (1,)]", "f'{x}'", "(y := 1)", "x[0]", "eval('1')", "abs(*x)", "abs(x=1)"),
        *("9 ** 9 ** 9", "1 << 9", "'a' * 9", "1e999", "0x10", "1j", "True", "None", "x; x"),
        *("1 if x else 2", "1 < x < 2", "x in []", "-" * 390 + "x", "(" * 300, "x+" * 200 + "x"),
    ],
    ids=lambda formula: formula[:30],
)
def test_a_formula_allows_nothing_beyond_its_own_language(formula):
    parser = Parser(readings={"x": schema.Field(label="x")}, facts={}, tables={})
    with pytest.raises(ValueError, match=r"formula|Unknown name|has type|digits"):
        parser.parse(formula)


def test_neither_a_formula_nor_a_yaml_tag_can_run_code(tmp_path):
    trace = tmp_path / "trace"
    refusal(HEAD + nested(f"{GAP}/value", f"open('{trace}', 'w')"))
    refusal(HEAD + nested(f"{GAP}/value", f"!!python/object/apply:open ['{trace}', w]"))
    assert not trace.exists()


@pytest.mark.parametrize(
    ("path", "value", "key"),
    [
        (
            "procedures/car.acceptance/followed_by",
            "{maintenance.tr3: {source: {doc: own}}}",
            "followed_by",
        ),
        (
            "procedures/maintenance.to1/followed_by",
            "{wheelset.turning: {source: {doc: own}}}",
            "wheelset.turning",
        ),
        ("procedures/maintenance.tr3/followed_by/car.running_in/after", "car.acceptance", "after"),
        (
            "procedures/wheelset.turning/followed_by/wheelset.axle_box_check/when",
            "lathe == 1",
            "when",
        ),
        ("kinds/works_unit/positions_by", "tare_t", "positions_by"),
        ("procedures/maintenance.sr/readings/works_act/usual_step", "1", "works_act"),
    ],
)
def test_a_follow_up_position_or_step_that_cannot_work_is_refused(path, value, key):
    with pytest.raises(RulebookError) as caught:
        parse_rulebook(HEAD + nested(path, value), file="own.yaml")
    assert caught.value.key[-1] == key
