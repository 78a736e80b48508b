import pytest

from tests.cases import DATA
from tests.judge.command import GOOD_WHEELS, WHEELS, judge, judge_text

KEYS = ",".join(GOOD_WHEELS)
BY_SIDE = "asset,date,mileage_km,side,flange_thickness_mm,tread_wear_mm,back_to_back_mm\n"


@pytest.fixture
def table(tmp_path):
    return lambda text, *flags: judge_text(tmp_path / "in.csv", text, *WHEELS, *flags)


@pytest.mark.parametrize("path", sorted((DATA / "files").glob("wheels*")), ids=lambda p: p.name)
def test_each_everyday_file_gives_the_result_of_the_clean_one(path):
    run = judge(path, "--json", *WHEELS)
    assert (run.status, run.verdicts) == (0, ["fit", "unfit", "fit", "incomplete"])
    assert (run.records[0]["asset"], run.records[0]["date"]) == ("КП-0412", "2026-05-02")
    assert run.out == judge(DATA / "files" / "wheels.csv", "--json", *WHEELS).out


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251", "koi8-u", "cp866"])
def test_labels_in_any_language_name_a_column_with_or_without_the_unit(table, encoding):
    header = "Дата;Толщина гребня, слева;Товщина гребеня, праворуч, мм;Прокат слева (мм);"
    text = header + "TREAD WEAR, mm, right\n02.05.2026;29;28,5 мм;1;1\n"
    [record] = table(text.encode(encoding)).records
    assert record["date"] == "2026-05-02"
    assert record["readings"]["flange_thickness_right_mm"] == "28.5"
    assert record["verdict"] == "fit"


def test_a_guessed_code_page_is_named(table):
    assert "read as cp866" in table(f"asset,{KEYS}\nКП-1,29,29,1,1".encode("cp866")).err


def test_unused_columns_are_named_and_another_unit_is_asked_about(table):
    text = f'{KEYS},"Flat depth, left, cm",location,,\n29,29,1,1,9,pit,x,\n'
    asked = table(text)
    assert (asked.status, asked.out) == (2, "")
    assert "“Flat depth, left, cm” has numbers (9), and resembles: Flat depth, left" in asked.err
    run = table(text, "--map", "Flat depth, left, cm=")
    assert run.verdicts == ["fit"]
    assert "“Flat depth, left, cm”, “location”, column 7 (no heading)." in run.err


def test_a_mapped_column_outranks_one_that_bears_the_key(table):
    text = f"{KEYS},s (L)  = mm,date\n20,29,1,1,29,soon\n"
    run = table(text, "--map", "s (L) = mm=flange_thickness_left_mm", "--map", "date=")
    assert run.verdicts == ["fit"]


@pytest.mark.parametrize("heading", ["back_to_back_mm", "Back-to-back distance"])
def test_a_name_of_both_a_reading_and_a_passport_value_means_the_reading(table, heading):
    assert table(f"{KEYS},{heading}\n29,29,1,1,1450\n").verdicts == ["unfit"]


def test_a_passport_column_outranks_the_flag_where_it_is_filled(table):
    header = f"{KEYS},vehicle,passport.back_to_back_mm,back_to_back_loaded_mm\n"
    run = table(header + "29,29,4,4,car_type_d\n29,29,4,4,\n29,29,1,1,,1441,1438\n")
    assert run.verdicts == ["fit", "unfit", "unfit"]


@pytest.mark.parametrize("mark", ["", "-", "н/д"])
def test_an_absent_mark_is_never_zero(table, mark):
    assert table(f"{KEYS}\n29,29,1,{mark}\n").records[0]["missing"] == ["tread_wear_right_mm"]


def test_a_bad_row_names_its_row_and_column_and_the_rest_go_on(table):
    run = table(f"Title\n\n{KEYS}\n29,29,worn,-1\n28,5,29,1,1\n29,29,1,1\n")
    assert (run.status, run.verdicts) == (1, ["error", "error", "fit"])
    assert "Row 4, column “tread_wear_left_mm”: “worn”" in run.records[0]["error"]
    assert "Row 4, column “tread_wear_right_mm”" in run.records[0]["error"]
    assert "Row 5: This row has 5 cells" in run.records[1]["error"]


def test_an_ambiguous_cell_names_the_option_that_settles_it(table):
    text = f'{KEYS},date,back_to_back_mm\n29,29,1,1,02/05/2026,"1,440"\n'
    error = table(text).records[0]["error"]
    assert "--date-order" in error
    assert "--decimal-mark" in error
    [record] = table(text, "--date-order", "day-first", "--decimal-mark", "point").records
    assert (record["date"], record["readings"]["back_to_back_mm"]) == ("2026-05-02", "1440")


def test_rows_of_units_and_totals_are_left_out_aloud(table):
    run = table(f"asset,{KEYS}\n,mm,мм,mm,mm\na,29,29,1,1\nИтого:,29,29,1,1\n")
    assert run.verdicts == ["fit"]
    assert "Row 2" in run.err
    assert "Row 4" in run.err
    assert table(f"{KEYS}\ncm,cm,cm,cm\n29,29,1,1\n").status == 1


def test_sides_with_the_same_asset_date_and_mileage_make_one_record(table):
    run = table(
        BY_SIDE
        + "КР-1,2026-05-02,100,L,29,1,1440\n"
        + "КР-2,2026-05-02,100,Л,29,0.5,\n"
        + "КР-1,2026-05-02,200,right,29,1,\n"
        + "KP-1,02.05.2026,100.0,R,28,1,1440\n"
        + "КР-2,2026-05-02,100,П,29,2.6,\n"
        + "КР-1,2026-05-03,100,R,29,1,\n"
    )
    assert run.verdicts == ["fit", "unfit", "incomplete", "incomplete"]
    assert run.records[0]["readings"]["flange_thickness_right_mm"] == "28"


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ("a,,,L,24,1,", "Row 2 has the same asset, date, mileage and side"),
        ("a,,,R,29,1,1450", "Row 2 gives another value"),
        ("a,,,R,worn,1,", "not a number"),
        ("a,,,up,29,1,", "not a side"),
        ("a,,,,29,1,", "side is not given"),
    ],
)
def test_a_bad_half_spoils_its_whole_record(table, second, cause):
    [record] = table(f"{BY_SIDE}a,,,L,29,1,1440\n{second}\n").records
    assert record["error"].startswith("Row 3")
    assert cause in record["error"]


def test_rows_without_an_asset_are_not_paired(table):
    assert table(f"{BY_SIDE},,,L,29,1,\n,,,R,29,1,\n").verdicts == ["error", "error"]


def test_faults_are_listed_and_none_found_differs_from_a_blank(table):
    cells = ["none", "Нет", "", "-", "coupler, air_brake", "seal_missing", "rust", ","]
    text = "asset;Неисправности\n" + "".join(f"a;{cell}\n" for cell in cells)
    run = table(text, "--procedure", "car.inspection")
    assert " ".join(run.verdicts) == "fit fit incomplete incomplete unfit defect error error"
    assert run.records[4]["readings"] == {"faults": ["air_brake", "coupler"]}
    assert "Row 8, column “Неисправности”" in run.records[6]["error"]


def test_faults_of_both_sides_are_kept(table):
    run = table("side,faults\nL,loose_tyre\nR,sharp_flange\n")
    assert run.records[0]["readings"] == {"faults": ["loose_tyre", "sharp_flange"]}


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (f'{KEYS},"Tread wear, left"\n29,29,1,1,9\n', [], "Two columns hold the same"),
        (f"{KEYS},date,date\n29,29,1,1,,\n", [], "Two columns hold the same"),
        ("asset,tread_wear_mm\na,1\n", [], "no “side” column"),
        ("asset,date,wear\na,,1\n", [], "No column holds a reading"),
        (f"{KEYS}\n", [], "no rows"),
        (f"{KEYS}\n29,29,1,1\n", ["--map", "No=asset"], "no column “No”"),
        (f"{KEYS},No\n29,29,1,1,1\n", ["--map", "No=number"], "“number” is not one of"),
        (f'{KEYS}\n29,29,1,1\n"29', [], "quotation mark"),
    ],
)
def test_a_bad_table_gives_its_cause_and_no_verdicts(table, text, flags, cause):
    run = table(text, *flags)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err
