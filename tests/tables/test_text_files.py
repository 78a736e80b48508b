import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.tables.errors import TableError
from inspections.tables.limits import MAX_BYTES, MAX_COLUMNS, read_limited
from tests.tables.reading import read_table

HEADINGS = {"asset", "wear", "note", "Прокат, слева", "Прокат, справа"}
CLEAN = "asset,wear\nКП-0412,1.5\nКП-0413,2\n"
CLEAN_ROWS = [["КП-0412", "1.5"], ["КП-0413", "2"]]


def rows(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return list(read_table(content, HEADINGS, **options).rows())


def cells(content, **options):
    return [row.cells for row in rows(content, **options)]


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "koi8-r", "cp866"],
)
def test_each_encoding_gives_the_rows_of_the_clean_file(encoding):
    assert cells(CLEAN.encode(encoding)) == CLEAN_ROWS


@pytest.mark.parametrize("encoding", ["cp1251", "koi8-u", "cp866"])
@pytest.mark.parametrize(
    "text",
    ["Сокол", "замена колеса", "ДЕПО СЕВЕРНОЕ", "Хрещатик", "1\N{NO-BREAK SPACE}440", "ТЧ-1"],
)
def test_a_little_text_is_read_rightly_or_not_at_all(text, encoding):
    try:
        read = cells(f"asset,wear\n{text},1\n".encode(encoding))
    except TableError as error:
        read = error.setting
    assert read in ([[text, "1"]], "encoding")


def test_an_unclear_code_page_stops_with_both_readings_until_it_is_named():
    content = "asset,wear\nкп-1,1\n".encode("cp1251")
    with pytest.raises(TableError, match=r"“кп-1” \(windows-1251\)") as refusal:
        rows(content)
    assert refusal.value.setting == "encoding"
    assert cells(content, encoding="cp1251") == [["кп-1", "1"]]


@pytest.mark.parametrize(("text", "encoding"), [("Châtelet", "cp1252"), ("左高程里程", "gbk")])
def test_a_foreign_code_page_is_not_read_as_cyrillic(text, encoding):
    with pytest.raises(TableError, match="encoding"):
        rows(f"asset,wear\n{text},1\n".encode(encoding))


def test_a_broken_byte_in_utf8_is_refused_with_its_line():
    with pytest.raises(TableError, match="Line 4"):
        rows(CLEAN.encode() + b"\xe9,1\n")


@pytest.mark.parametrize("encoding", ["no-such", "rot13", "utf-16", "ascii"])
def test_a_wrong_choice_of_encoding_is_refused(encoding):
    with pytest.raises(TableError, match=encoding):
        rows(CLEAN, encoding=encoding)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ", "),
        CLEAN.replace("\n", "\r"),
        "sep=|\r\n" + CLEAN.replace(",", "|"),
        "Wheels; May, 2026\nasset,all\n\n" + CLEAN,
        CLEAN.replace("1.5\n", "1.5\n,\n  \nasset,wear\n"),
        f"```csv\n{CLEAN}```\n",
    ],
)
def test_the_layout_does_not_change_the_rows(text):
    assert cells(text) == CLEAN_ROWS


def test_commas_in_every_cell_do_not_hide_the_semicolon():
    assert cells("Прокат, слева;Прокат, справа\n1,5;2,5\n") == [["1,5", "2,5"]]


def test_a_single_column_keeps_its_decimal_commas():
    assert cells("wear\n1,5\n") == [["1,5"]]


def test_rows_keep_the_numbers_of_their_lines():
    text = 'sep=,\nTitle\n\nasset,note\na,"two\nlines"\n\nb,\n'
    assert [row.number for row in rows(text)] == [5, 8]


@pytest.mark.parametrize("line", ["a,1,5,worn", "a,1,5,"])
def test_a_row_with_more_cells_than_the_header_is_bad_and_never_shifted(line):
    bad, good = rows(f"asset,wear,note\n{line}\nb,2,\n")
    assert "4 cells, but the header has 3" in bad.problem
    assert bad.is_blank
    assert not good.problem


def test_cells_left_off_the_end_are_empty():
    assert cells("asset;wear;note\na;1\nb;2;;;\n") == [["a", "1", ""], ["b", "2", ""]]


def test_a_second_table_with_other_columns_is_refused():
    with pytest.raises(TableError, match="Row 4 starts a table"):
        rows(CLEAN + "wear,asset,note\n1,a,\n")


def test_an_open_quotation_mark_does_not_swallow_later_rows():
    with pytest.raises(TableError, match="Row 2 has an unmatched"):
        rows('asset,note\na,"worn\nb,\n')


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"a,b\n1,2\n", "No known column heading"),
        (bytes(range(256)), "neither a text file"),
        (CLEAN.encode() + b"," * MAX_COLUMNS, "more than 1000 columns"),
    ],
)
def test_a_file_without_a_usable_table_is_refused_with_the_cause(content, cause):
    with pytest.raises(TableError, match=cause):
        rows(content)


def test_an_oversized_file_is_refused():
    with pytest.raises(TableError, match="larger than 100 MB"):
        read_limited(io.BytesIO(bytes(MAX_BYTES + 1)))


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.sampled_from([b"", b"asset;wear\n", b"\xff\xfe", b"sep=", b"PK\x03\x04"]), st.binary())
def test_arbitrary_bytes_give_rows_or_a_refusal(start, rest):
    try:
        read = rows(start + rest)
    except TableError:
        return
    assert all(len(row.cells) == 2 for row in read)
