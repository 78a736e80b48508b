import io
from datetime import date
from decimal import Decimal
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
import xlsxwriter

from inspections.tables.errors import TableError
from inspections.tables.limits import MAX_UNPACKED_BYTES, MEGABYTE
from tests.tables.reading import read_table

HEADER = ["asset", "wear"]
ODS = """<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
 xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"
 xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
><office:body><office:spreadsheet><table:table table:name="May">%s</table:table
></office:spreadsheet></office:body></office:document-content>"""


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


def ods(*table_rows):
    stream = io.BytesIO()
    with ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", ODS % "".join(table_rows))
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


def test_a_stray_far_cell_is_refused_before_the_sheet_is_loaded():
    with pytest.raises(TableError, match="stray cells"):
        read(xlsx(lambda book: add_table(book, ["a", 1]).write("ZZ1000000", "x")))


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


def test_a_damaged_workbook_is_refused():
    cut_short = xlsx(lambda book: add_table(book, ["a", 1]))[:-200]
    for content in (cut_short, b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)):
        with pytest.raises(TableError, match="damaged"):
            read(content)
