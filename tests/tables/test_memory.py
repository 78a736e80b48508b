"""Workbooks through `metro judge`, in a real process."""

import io
import json
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
import xlwt

from tests.capped import MOST_MEGABYTES, run_capped
from tests.spreadsheets import ODS, spreadsheet
from tests.tables.test_workbooks import ods, ods_cell, ods_row, xlsx

pytestmark = pytest.mark.process
JUDGE = "import runpy; runpy.run_path('manage.py', run_name='__main__')"
HEADER = ["asset", "flange_thickness_left_mm", "flange_thickness_right_mm"]
ROWS = [HEADER, ["КП-1", 29, 24]]


@pytest.fixture
def judge(tmp_path):
    def judged(content):
        (file := tmp_path / "wheels").write_bytes(content)
        options = ("--procedure", "wheelset.measurement", "--passport", "vehicle=car")
        done, peak = run_capped(JUDGE, "judge", file, *options, "--json", "--sheet", "*")
        assert peak < MOST_MEGABYTES
        return [json.loads(line)["verdict"] for line in done.stdout.splitlines()], done.stderr

    return judged


def changed(content, path, change):
    with ZipFile(io.BytesIO(content)) as old, ZipFile(new := io.BytesIO(), "w", ZIP_DEFLATED) as to:
        for name in old.namelist():
            to.writestr(name, change(old.read(name).decode()) if name == path else old.read(name))
    return new.getvalue()


def xlsx_with_far_cells():
    def fill(book):
        for sheet in (book.add_worksheet() for _ in range(4)):
            sheet.write_row(0, 0, ROWS[0])
            sheet.write_row(1, 0, ROWS[1])
            sheet.write("IV65536", "x")

    return xlsx(fill)


def xls_with_far_cells():
    book = xlwt.Workbook()
    for sheet in map(book.add_sheet, "abcd"):
        for row, values in enumerate(ROWS):
            for column, value in enumerate(values):
                sheet.write(row, column, value)
        sheet.write(65535, 255, "x")
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def ods_with_far_cells():
    gap = '<table:table-cell table:number-columns-repeated="255"/>'
    far = ods_row(gap, repeats=65533) + ods_row(gap, ods_cell("x"))
    return changed(
        spreadsheet("ods", dict.fromkeys("abcd", ROWS)),
        "content.xml",
        lambda text: text.replace("</table:table>", f"{far}</table:table>"),
    )


@pytest.mark.parametrize("make", [xlsx_with_far_cells, xls_with_far_cells, ods_with_far_cells])
def test_four_sheets_with_a_stray_far_cell_each_are_judged(judge, make):
    verdicts, notes = judge(make())
    assert verdicts == ["unfit"] * 4
    assert notes.count("as far from its table: IV65536") == 4


def test_one_long_text_in_every_cell_of_an_xls_file_is_refused(judge):
    """The file holds it once, and calamine once for each cell."""
    book = xlwt.Workbook()
    sheet, text = book.add_sheet("a"), "x" * 30_000
    for row in range(20_000):
        sheet.write(row, 0, text)
    book.save(stream := io.BytesIO())
    assert "holds too much" in judge(stream.getvalue())[1]


def test_a_workbook_of_endless_markup_is_refused(judge):
    content = changed(
        spreadsheet("xlsx", ROWS),
        "xl/worksheets/sheet1.xml",
        lambda text: text.replace("</row>", '<c s="0"/>' * 4_000_000 + "</row>", 1),
    )
    assert "holds too much" in judge(content)[1]


def test_sheets_are_counted_together(judge):
    gap = '<table:table-cell table:number-columns-repeated="999"/>'
    far = gap + ods_cell("x")
    tables = (
        f'<table:table table:name="{n}">{ods_row(far, repeats=50)}</table:table>'
        for n in range(200)
    )
    content = changed(spreadsheet("ods", ROWS), "content.xml", lambda _text: ODS % "".join(tables))
    assert "more than 20000 columns in all" in judge(content)[1]


@pytest.mark.parametrize(
    "cell",
    [
        ods_cell("1", 'table:number-columns-repeated="1000" office:value="1"'),
        ods_cell("я " * 14_000),
    ],
    ids=["numbers", "text"],
)
def test_rows_too_heavy_to_be_sampled_are_refused(judge, cell):
    content = ods(ods_row(*map(ods_cell, HEADER)), ods_row(cell, repeats=1000))
    assert "holds too much" in judge(content)[1]


def test_a_web_page_of_wide_merged_cells_is_refused(judge):
    content = b"<table>" + b"<tr><td colspan=1000>1" * 19_000
    assert "spans more than 1000000 cells" in judge(content)[1]
