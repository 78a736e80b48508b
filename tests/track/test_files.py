"""One run, saved in the ways that instruments and people save it."""

import io
from datetime import timedelta

import numpy as np
import pytest
import xlsxwriter

from inspections.journal.models import Entry
from inspections.tables import series
from tests.district import COLUMNS, run_file
from track.models import Profile
from track.recordings.runs import runs_in
from track.recordings.uploading import settle_columns

# From 990 m to 1,010 m. Gauge is wide at 1,002.5 m, and cant is low at 995 m.
RUN = [(990 + n / 2, 1530.5 if n == 25 else 1521.25, -4.5 if n == 10 else 1.5) for n in range(41)]
FOUND = [("cross_level", 995_000, "-4.5"), ("gauge", 1_002_500, "1530.5")]


def saved(head="m,gauge,cant", row="{m},{g},{c}", encoding="utf-8", end="\n", comma=False, tail=""):
    def line(m, g, c):
        parts = {"m": m, "g": g, "c": c, "km": int(m // 1000), "in_km": m % 1000}
        parts |= {"pk": int(m // 100), "in_pk": m % 100, "whole_km": m / 1000, "off": g - 1520}
        text = row.format(**parts, g_m=g / 1000, c_cm=-c / 10, c_tenths=c * 10)
        return text.replace(".", ",") if comma else text

    return (end.join(filter(None, [head, *(line(*sample) for sample in RUN)])) + tail).encode(
        encoding
    )


def workbook(*sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        book.add_worksheet("About").write(0, 0, "Made up")
        for name in sheets:
            sheet = book.add_worksheet(name)
            for index, row in enumerate([["Run of 12 May"], ["m", "gauge", "cant"], *RUN]):
                sheet.write_row(index, 0, row)
    return stream.getvalue()


RUSSIAN = {"metres": "Метры", "gauge": "Шаблон", "cant": "Уровень"}
WAYS = {
    "plain": (saved(), COLUMNS),
    "crlf and a last line end": (saved(end="\r\n", tail="\r\n\r\n"), COLUMNS),
    "blank lines": (saved(end="\n\n"), COLUMNS),
    "quoted": (saved(row='"{m}","{g}","{c}"'), COLUMNS),
    "tabs in UTF-16": (saved("m\tgauge\tcant", "{m}\t{g}\t{c}", "utf-16"), COLUMNS),
    "Russian Excel": (saved("Метры;Шаблон;Уровень", "{m};{g};{c}", "cp1251", comma=True), RUSSIAN),
    "settings and units above": (saved("Trolley,3\nTrack,1,\nm,gauge,cant\nm,mm,mm"), COLUMNS),
    "no header": (saved(""), {"metres": "(1)", "gauge": "(2)", "cant": "(3)"}),
    "a text column": (saved("m,note,gauge,cant", "{m},ok,{g},{c}"), COLUMNS),
    "a trailing delimiter": (saved("m;gauge;cant;", "{m};{g};{c};"), COLUMNS),
    "a totals row": (saved(tail="\nИтого,41,"), COLUMNS),
    "workbook": (workbook("Run"), COLUMNS),
    "kilometres and metres": (
        saved("km,m,gauge,cant", "{km},{in_km},{g},{c}"),
        COLUMNS | {"kilometres": "km"},
    ),
    "kilometres": (saved(row="{whole_km},{g},{c}"), COLUMNS | {"kilometres": "m", "metres": ""}),
    "pickets and metres": (
        saved("pk,m,gauge,cant", "{pk},{in_pk},{g},{c}"),
        COLUMNS | {"pickets": "pk"},
    ),
    "pickets as text": (
        saved("m;gauge;cant", "ПК {pk}+{in_pk};{g};{c}", comma=True),
        COLUMNS | {"pickets": "m", "metres": ""},
    ),
    "a deviation": (
        saved(row="{m},{off},{c}"),
        COLUMNS | {"gauge_as": "deviation", "gauge_base_mm": 1520},
    ),
    "from the design": (saved(row="{m},{off},{c}"), COLUMNS | {"gauge_as": "design_deviation"}),
    "other units and sign": (
        saved(row="{m},{g_m},{c_cm}"),
        COLUMNS | {"gauge_unit": "m", "unit": "cm", "cant_positive": "right"},
    ),
    "tenths": (saved(row="{m},{g},{c_tenths}"), COLUMNS | {"unit": "0.1mm"}),
}


def findings(report):
    return [(f.result.check, f.peak, f.result.value) for f in report.findings]


@pytest.mark.parametrize("way", WAYS)
def test_each_way_of_saving_gives_the_same_findings(district, monkeypatch, way):
    monkeypatch.setattr(series, "BLOCK_ROWS", 16)
    report = district.report(*WAYS[way])
    assert (findings(report), report.samples, report.covered) == (FOUND, 41, [(990_000, 1_010_000)])


@pytest.mark.parametrize("absent", ["", "-", "н/д", "NaN", "-999"])
def test_a_dropout_is_absent_and_never_zero(district, absent):
    content = saved().replace(b"991.0,1521.25,1.5", f"991.0,{absent},1.5".encode())
    report = district.report(content[:-3] + absent.encode(), COLUMNS | {"no_reading": -999})
    assert (findings(report), report.dropouts, report.gaps) == (FOUND, {"gauge": 1, "cant": 1}, [])


def test_kilometre_posts_stand_where_the_short_pickets_put_them(district):
    district.lay_out(pickets=[{"picket": 3, "length_m": 90}])
    content = b"km,m,gauge,cant\n0,989,1520,0\n1,0,1520,0\n1,1,1530,0\n"
    report = district.report(content, COLUMNS | {"kilometres": "km"})
    assert (report.span, district.world.open_defects()[0].place) == ((989_000, 991_000), "ПК 10+01")


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("995.0,15x1,1.5", "Row 12, column “gauge”: “15x1” is not a number."),
        ("#REF!,1560,0", "Row 12, column “m”: “#REF!” is not a number."),
        ("995.0,inf,1.5", "Row 12, column “gauge”: “inf” is not a number."),
        ("995.0,-1521,1.5", "Row 12, column “gauge”: This value cannot be negative."),
        ("995.0,1521,1e30", "Row 12, column “cant”: This is too large to be a reading."),
        (",1521,1.5", "Row 12, column “m”: There are readings here, but no chainage."),
        ("9950,1521,1.5", "Row 12, column “m”: This is off the track, which is ПК 0 – ПК 20."),
        ("995.0,15", "Row 12 has 2 cells, but the others have 3."),
        ("995.0,1521,25,1.5", "Row 12 has 4 cells, but the others have 3."),
        ('995.0,"1521,1.5', "Row 12 has an unmatched quotation mark or an overlong cell."),
    ],
)
def test_a_damaged_file_gets_its_row_and_cause_and_enters_nothing(world, district, row, problem):
    entries = Entry.objects.count()
    recording = district.process(saved().replace(b"995.0,1521.25,-4.5", row.encode()))
    assert (recording.state, recording.problem) == ("failed", problem)
    assert (Entry.objects.count(), world.open_defects()) == (entries, [])
    assert not Profile.objects.exists()


def test_damage_in_the_first_row_or_far_down_is_named_too(district):
    first = district.process(saved().replace(b"990.0,1521.25", b"990.0,oops"))
    last = district.process(run_file(step=0.05)[:-8])
    assert (first.problem[:6], last.problem[:10]) == ("Row 2,", "Row 36003 ")


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (b"\n\n", "The file is empty."),
        (b"m,gauge,cant\n", "too few rows of numbers"),
        (bytes(range(256)) * 9, "neither a text file"),
        (workbook("Run")[:900], "damaged"),
    ],
)
def test_a_file_that_holds_no_run_says_so(district, content, problem):
    recording = district.process(content)
    assert (recording.state, problem in recording.problem) == ("failed", True)


@pytest.mark.parametrize("row", ["{m},{off},{c}", "{m},{g_m},{c}"])
def test_a_gauge_read_in_the_wrong_terms_is_asked_about_rather_than_found_unfit(
    world, district, row
):
    recording = district.process(saved(row=row))
    assert (recording.state, world.open_defects()) == ("asking", [])
    assert "Check its unit" in recording.problem


def test_an_unknown_encoding_and_several_sheets_are_asked_about(district):
    chinese = saved("里程,轨距,水平", encoding="gbk")
    for content, setting in ((chinese, {"encoding": "gbk"}), (workbook("A", "B"), {"sheet": "B"})):
        asking = district.process(content)
        assert (asking.state, asking.preview) == ("asking", None)
        columns = (
            {"metres": "里程", "gauge": "轨距", "cant": "水平"} if content == chinese else COLUMNS
        )
        assert findings(district.report(content, columns, **setting)) == FOUND


def test_a_row_that_numbers_the_columns_is_no_sample_and_a_comment_is_passed_over(district):
    report = district.report(saved("m,gauge,cant\n1,2,3", tail="\n# stopped"))
    assert (findings(report), report.samples) == (FOUND, 41)


@pytest.mark.parametrize("falling", [False, True])
def test_metres_that_start_again_with_no_post_are_refused_rather_than_misplaced(district, falling):
    rows = [f"{metre % 100},1520,0" for metre in range(50, 250)]
    recording = district.process(
        "\n".join(["m,gauge,cant", *rows[:: -1 if falling else 1]]).encode()
    )
    assert recording.problem.startswith("Row 52, column “m”: The metres start again")


@pytest.mark.parametrize(("before", "after"), [("999", "1,000"), ("999,5", "1.000")])
def test_a_mark_that_groups_thousands_is_settled_by_its_column(district, before, after):
    report = district.report(f"m;gauge;cant\n{before};1520;0\n{after};1530;0\n".encode())
    assert findings(report) == [("gauge", 1_000_000, "1530")]


def rows_of(metres, gauge=1521):
    return "".join(f"{metre},{gauge + metre % 3 / 10},{metre % 2 / 10}\n" for metre in metres)


def test_kilometres_and_metres_in_one_cell(district):
    rows = (
        f"{m // 1000}+{m % 1000:04}.25,{1530 if m == 1002 else 1521},0" for m in range(995, 1006)
    )
    content = "\n".join(["place,gauge,cant", *rows]).encode()
    columns = {"kilometres": "place", "gauge": "gauge", "cant": "cant"}

    assert findings(district.report(content, columns)) == [("gauge", 1_002_250, "1530")]
    bad = district.process(content.replace(b"1+0003.25", b"1+3003.25"), columns)
    assert bad.problem == "Row 10, column “place”: This is past the next post."


@pytest.mark.parametrize("word", ["inv", "INV", '"inv"'])
def test_a_word_for_a_dropout(district, word):
    content = f"m,gauge,cant\n{rows_of(range(20))}20,{word},0\n{rows_of(range(21, 40))}".encode()
    assert "is not a number" in district.process(content).problem

    report = district.report(content, COLUMNS | {"no_reading": "inv"})
    assert (report.dropouts, report.findings) == ({"gauge": 1, "cant": 0}, [])


def test_a_run_may_set_out_before_zero_but_not_dip_below_it(district):
    entry = district.record(f"m,gauge,cant\n{rows_of(range(-3, 40))}".encode())
    assert (entry.place, entry.details["before_zero"]) == ("ПК 0 – ПК 0+39", 3)

    dipping = district.process(f"m,gauge,cant\n{rows_of([*range(9), -9, *range(10, 40)])}".encode())
    assert dipping.problem == "Row 11, column “m”: This value cannot be negative."
    rows = "".join(f"1,{row}\n" for row in rows_of(range(-3, 40)).split())
    before_a_post = district.record(
        f"km,m,gauge,cant\n{rows}".encode(), COLUMNS | {"kilometres": "km"}
    )
    assert before_a_post.place == "ПК 9+97 – ПК 10+39"


@pytest.mark.parametrize("second", [range(1000, 1200), range(1199, 999, -1)])
def test_each_run_of_a_file_goes_to_its_own_track(world, district, second):
    content = (
        f"m,gauge,cant\n{rows_of(range(1000, 1200))}m,gauge,cant\n{rows_of(second, 1531)}".encode()
    )
    other = district.add_track("2")
    district.lay_out(other)

    asking = district.process(content, run="ask")
    assert (asking.state, asking.preview["runs"]) == ("asking", 2)
    assert "1) ПК 10 → ПК 11+99 (rows 2 to 201); 2) " in asking.problem

    district.record(content, COLUMNS | {"run": "1"}, run="ask")
    assert world.open_defects() == []
    district.record(content, COLUMNS | {"run": "2"}, run="ask", track=other)
    assert [defect.asset for defect in world.open_defects()] == [other]
    for again in ("2", "all"):
        assert (
            "already in the journal"
            in district.process(content, COLUMNS | {"run": again}, run="ask").problem
        )
    district.lay_out(end="ПК 21")
    district.work_through()
    assert [defect.asset for defect in world.open_defects()] == [other]


def test_runs_there_and_back_each_have_their_own_left(district):
    there, back = (f"{m},1521,{cant}\n" for m, cant in ((1100, 9), (1050, 9)))
    rows = (
        rows_of(range(1000, 1100))
        + there
        + rows_of(range(1101, 1200))
        + rows_of(range(1198, 1050, -1))
        + back
    )
    report = district.report(f"m,gauge,cant\n{rows}".encode(), COLUMNS | {"facing": "travel"})
    assert findings(report) == [("cross_level", 1_050_000, "-9"), ("cross_level", 1_100_000, "9")]


def test_a_refused_file_and_its_columns_are_kept_for_a_week(world, district, page, clock):
    content = f"m,gauge,cant\n{rows_of(range(20))}20,inv,0\n".encode()
    refused, forgotten = district.process(content), district.process(content + b"\n")
    form = page(district.worker).get(refused.get_absolute_url(), {"columns": ""}).context["form"]
    assert {each.name: each.value for each in form.controls}["gauge"] == "gauge"

    mended = district.upload(content.replace(b"inv", b"1521"), in_place_of=refused)
    district.work_through()
    settle_columns(
        recording=refused, author=district.worker, now=world.now, no_reading="inv", **COLUMNS
    )
    district.work_through()
    assert [world.fresh(each).state for each in (mended, refused)] == ["done", "done"]

    assert forgotten.folder.exists()
    clock.shift(timedelta(days=8))
    district.work_through()
    assert (forgotten.folder.exists(), world.fresh(forgotten).problem) == (False, forgotten.problem)


def test_a_run_that_starts_far_ahead_and_comes_back_keeps_its_first_samples():
    there, back = np.arange(0, 300_000, 500), np.arange(1_500_000, 1_200_000, -500)
    first, second = runs_in(np.r_[there, 1_499_900, back])
    assert (first.span, second.span) == ((0, 299_500), (1_200_500, 1_500_000))
