import io
from datetime import date
from decimal import Decimal
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from inspections.sheets.xlsx import Xlsx
from inspections.tables.errors import TableError
from inspections.tables.limits import MAX_UNPACKED_BYTES, MEGABYTE
from inspections.tables.workbooks import sheet_grids
from tests.servers import ROOT
from tests.spreadsheets import UP, WORKBOOKS, spreadsheet
from tests.tables.reading import read_table

HEADER = ["asset", "wear"]
ODS = """<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
 xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"
 xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
 xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0"
><office:automatic-styles><style:style style:name="ta1"><style:table-properties table:display="%s"
/></style:style></office:automatic-styles
><office:body><office:spreadsheet><table:table table:name="May" table:style-name="ta1"
>%s</table:table></office:spreadsheet></office:body></office:document-content>"""


def xlsx(fill):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"default_date_format": "dd.mm.yyyy"}) as book:
        fill(book)
    return stream.getvalue()


def add_table(book, *table_rows, name=None, top=0, left=0):
    sheet = book.add_worksheet(name)
    for number, row in enumerate([HEADER, *table_rows], start=top):
        sheet.write_row(number, left, row)
    return sheet


def ods(*table_rows, display="true"):
    stream = io.BytesIO()
    with ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", ODS % (display, "".join(table_rows)))
    return stream.getvalue()


def ods_row(*row_cells, repeats=1):
    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    return f"{start}{''.join(row_cells)}</table:table-row>"


def ods_cell(text, attributes='office:value-type="string"'):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def read(content, **options):
    return read_table(content, HEADER, **options)


def cells(content, **options):
    return [row.cells for row in read(content, **options).rows()]


def test_values_are_read_as_the_spreadsheet_shows_them():
    content = xlsx(lambda book: add_table(book, [252, 4.4 - 2.4], [date(2026, 5, 2), 0.1 + 0.2]))
    assert cells(content) == [[252, 2], [date(2026, 5, 2), Decimal("0.3")]]


def test_a_table_away_from_the_corner_keeps_its_row_numbers():
    content = xlsx(lambda book: add_table(book, ["a", 1], [], ["b", 2], top=3, left=2))
    assert [(row.number, row.cells[2]) for row in read(content).rows()] == [(5, "a"), (7, "b")]


def test_a_failed_formula_is_not_taken_for_an_empty_cell():
    def fill(book):
        sheet = add_table(book, ["a"], ["b"], top=1, left=1)
        sheet.write_formula("C3", "=1/0", None, "#DIV/0!")
        sheet.write_formula("C4", "=1+1", None, "")

    assert cells(xlsx(fill)) == [["", "a", "#DIV/0!"], ["", "b", "=1+1"]]


def test_a_cell_merged_down_belongs_to_each_of_its_rows():
    content = xlsx(
        lambda book: add_table(book, ["", 1], ["", 2], ["", 3]).merge_range("A2:A3", "a")
    )
    assert cells(content) == [["a", 1], ["a", 2], ["", 3]]


def test_a_value_that_a_blank_merged_cell_hides_is_not_read():
    def fill(book):
        sheet = add_table(book, ["a"], ["b"])
        sheet.merge_range("B2:B3", "")
        sheet.write("B3", 29)

    assert cells(xlsx(fill)) == [["a", ""], ["b", ""]]


def test_the_table_is_found_among_empty_hidden_and_other_sheets():
    def fill(book):
        book.add_worksheet()
        book.add_worksheet().write("A1", "Notes")
        add_table(book, ["old", 1]).hide()
        add_table(book, ["a", 1], name="May")

    assert cells(xlsx(fill)) == [["a", 1]]
    assert read(xlsx(fill)).grid.notes == ("Only the sheet “May” was read.",)


def test_a_sheet_is_chosen_by_its_name_in_any_case():
    content = xlsx(lambda book: [add_table(book, [name, 1], name=name) for name in ("Май", "Июнь")])
    assert cells(content, sheet="июнь") == [["Июнь", 1]]
    with pytest.raises(TableError, match="no sheet “Июль”"):
        read(content, sheet="Июль")


def test_an_ods_file_is_read_with_its_failed_formulas():
    failed = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    content = ods(
        ods_row(*map(ods_cell, HEADER)),
        ods_row(ods_cell("a"), ods_cell("1,5", 'office:value-type="float" office:value="1.5"')),
        ods_row("<table:table-cell/>", repeats=2),
        ods_row(ods_cell("b"), ods_cell("#DIV/0!", failed)),
        ods_row('<table:table-cell table:number-columns-repeated="16384"/>', repeats=1048000),
    )
    assert [(row.number, row.cells) for row in read(content).rows()] == [
        (2, ["a", Decimal("1.5")]),
        (5, ["b", "#DIV/0!"]),
    ]


def test_a_stray_cell_far_to_the_right_is_left_out_and_named():
    table = read(xlsx(lambda book: add_table(book, ["a", 1]).write("XFD1048576", "x")))
    assert [row.cells for row in table.rows()] == [["a", 1]]
    assert table.grid.notes == (
        "Left out of the sheet “Sheet1”, as far from its table: XFD1048576.",
    )


@pytest.mark.parametrize("form", WORKBOOKS)
def test_rows_far_below_keep_their_numbers_and_their_merged_cells(form):
    rows = [HEADER, ["a", 1], *[[]] * 9000, ["b", 2], [UP], [UP, 3], [], ["c"]]
    assert [(row.number, row.cells) for row in read(spreadsheet(form, rows)).rows()] == [
        (2, ["a", 1]),
        (9003, ["b", 2]),
        (9004, ["b", ""]),
        (9005, ["b", 3]),
        (9007, ["c", ""]),
    ]


def test_a_far_column_with_a_heading_is_read_or_else_refused_with_its_cell():
    def far(cell):
        return xlsx(lambda book: add_table(book, ["a", 1]).write_column(cell, ["gauge", 1520]))

    assert [row[-1] for row in cells(far("ZZ1"))] == [1520]
    with pytest.raises(TableError, match=r"“Sheet1” has more than 1000 columns.* cell XFD2"):
        read(far("XFD1"))


def test_a_long_xls_sheet_with_a_far_cell_is_refused_with_the_cell():
    rows = [HEADER, *[["a", 1]] * 4000, [""] * 255 + ["x"]]
    with pytest.raises(TableError, match="reaches the cell IV4002"):
        read(spreadsheet("xls", rows))


@pytest.mark.parametrize("options", [{}, {"date_1904": True}, {"constant_memory": True}])
def test_an_xlsx_cell_has_the_value_that_calamine_gives_it(options):
    formats = ["0.00", "dd.mm.yyyy", "[h]:mm", "h:mm", "[$-419]d mmmm yyyy;@", '0" mm"', "0\\m"]
    formats += ["[Red]0.0", "#,##0.00\\ [$₽-419]", "_-* #,##0_р_._-", "0.00E+00", *range(60)]
    numbers = [0, 0.5, 1, 1.25, 28.5, 59, 61, 46144, 46144.604166666, -3]
    with xlsxwriter.Workbook(stream := io.BytesIO(), options) as book:
        sheet = book.add_worksheet()
        for row, code in enumerate(formats):
            sheet.write_row(row, 0, numbers, book.add_format({"num_format": code}))
        sheet.write_row(row + 1, 0, ["a  b", "x\r\ny", True, False, "_x000D_", "<&>", "ы", "😀", 1])
        sheet.write_rich_string(row + 1, 9, "one ", book.add_format({"bold": True}), "two")
    [ours] = Xlsx(ZipFile(stream)).sheets()
    theirs = CalamineWorkbook.from_filelike(io.BytesIO(stream.getvalue())).get_sheet_by_index(0)
    assert [list(values.values()) for _number, values in ours.rows] == theirs.to_python()


def test_an_ods_cell_is_read_without_its_comment_and_a_hidden_sheet_only_by_name():
    commented = ods_cell('a<text:s text:c="2"/><text:span>b</text:span>').replace(
        "<text:p>", "<office:annotation><text:p>Why?</text:p></office:annotation><text:p>"
    )
    hours = ods_cell("30:00", 'office:value-type="time" office:time-value="PT30H00M00S"')
    rows = ods_row(*map(ods_cell, HEADER)), ods_row(commented, hours)
    assert cells(ods(*rows)) == [["a  b", "30:00"]]
    with pytest.raises(TableError, match="empty"):
        read(ods(*rows, display="false"))
    assert cells(ods(*rows, display="false"), sheet="May") == [["a  b", "30:00"]]


def test_endlessly_repeated_ods_rows_are_refused():
    with pytest.raises(TableError, match="more than 5000000 rows"):
        read(ods(ods_row(ods_cell("a"), repeats=10**9)))


def test_a_workbook_that_unpacks_too_far_is_refused():
    stream = io.BytesIO()
    with (
        ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(MAX_UNPACKED_BYTES // MEGABYTE + 1):
            member.write(bytes(MEGABYTE))
    with pytest.raises(TableError, match="unpacks to more than 500 MB"):
        read(stream.getvalue())


def test_a_small_xls_file_that_libreoffice_saved_is_read():
    """Its cells are in the container's small sectors."""
    [grid] = sheet_grids((ROOT / "tests/data/small.xls").read_bytes())
    assert [(row.number, row.cells) for row in grid.rows()] == [(2, ["", "a", 1])]


@pytest.mark.parametrize(("form", "megabytes"), [("xlsx", 50), ("xls", 20), ("html", 20)])
def test_each_format_has_its_largest_file(form, megabytes):
    with pytest.raises(TableError, match=f"larger than {megabytes} MB"):
        read(spreadsheet(form, [HEADER]) + b" " * megabytes * MEGABYTE)


def test_a_damaged_workbook_is_refused():
    cut_short = xlsx(lambda book: add_table(book, ["a", 1]))[:-200]
    for content in (cut_short, b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)):
        with pytest.raises(TableError, match="damaged"):
            read(content)


def cells_of_sheet_data(rows):
    """Of an xlsx whose sheet holds this XML, as a program other than Excel may write it."""
    plain, stream = ZipFile(io.BytesIO(xlsx(lambda book: book.add_worksheet()))), io.BytesIO()
    with ZipFile(stream, "w") as archive:
        for name in plain.namelist():
            data = f"<sheetData>{rows}</sheetData>".encode()
            archive.writestr(name, plain.read(name).replace(b"<sheetData/>", data))
    return [row.cells for row in sheet_grids(stream.getvalue())[0].rows()]


@pytest.mark.parametrize("rows", ["A1 B1 A2 B2", "A2 B2|A1 B1", "A1|B1|A2 B2", "B2 A1|A2 B1"])
def test_a_cell_is_where_its_reference_says_in_whichever_row_it_is_written(rows):
    values = {"A1": 1, "B1": 2, "A2": 3, "B2": 4}
    written = (
        "".join(f'<c r="{at}"><v>{values[at]}</v></c>' for at in row.split())
        for row in rows.split("|")
    )
    assert cells_of_sheet_data("".join(f"<row>{row}</row>" for row in written)) == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("kind", "saved", "read_as"),
    [
        ("d", "2026-01-02T03:00:00Z", "2026-01-02T03:00:00Z"),  # or its zone would be lost
        ("str", "_x041F__x005F_x041F__xD83D__xDC4D_", "П_x041F_👍"),
        ("n", "1_0", "1_0"),
    ],
)
def test_rare_spellings_of_a_cell_keep_their_meaning(kind, saved, read_as):
    assert cells_of_sheet_data(f'<row><c t="{kind}"><v>{saved}</v></c></row>') == [[read_as]]


def test_the_headings_and_lists_in_an_ods_cell_are_its_text_and_a_comment_is_not():
    cell = (
        "<table:table-cell><office:annotation><text:p>aside</text:p></office:annotation>"
        "<text:h>Faults</text:h><text:list><text:list-item><text:p>crack</text:p>"
        "</text:list-item></text:list></table:table-cell>"
    )
    [row] = sheet_grids(ods(ods_row(cell)))[0].rows()
    assert row.cells[0].split() == ["Faults", "crack"]
