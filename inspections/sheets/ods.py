"""ods, a row at a time. calamine would load every sheet at once, each as a full rectangle."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from itertools import groupby
from typing import IO
from xml.etree.ElementTree import Element

from inspections.sheets.source import (
    MAX_CELL_CHARACTERS,
    MAX_ROWS,
    Sheet,
    SparseRow,
    Unreadable,
    Value,
    cell_name,
    elements,
    iso_moment,
)

OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
RESULT_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
DURATION = re.compile(r"PT([0-9]{1,6})H([0-9]{1,2})M([0-9]{1,2}(?:\.[0-9]+)?)S")
SPACING = {f"{TEXT}s": " ", f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}
LAST_COLUMN = 16_384  # of any spreadsheet


def ods_sheets(content: IO[bytes]) -> Iterator[Sheet]:
    hidden_styles: set[str | None] = set()
    for table, pairs in groupby(_table_rows(content, hidden_styles), key=lambda pair: pair[0]):
        is_visible = table.get(f"{TABLE}style-name", "") not in hidden_styles
        sheet = Sheet(table.get(f"{TABLE}name", ""), is_visible, iter(()))
        sheet.rows = _rows((row for _table, row in pairs), sheet)
        yield sheet


def _table_rows(
    content: IO[bytes], hidden_styles: set[str | None]
) -> Iterator[tuple[Element, Element]]:
    """Each row with its sheet. The styles stand before the first."""
    for name, element, around in elements(content, "style", "table-row"):
        if name == "style":
            if element.find(f"{STYLE}table-properties[@{TABLE}display='false']") is not None:
                hidden_styles.add(element.get(f"{STYLE}name"))
            continue
        # A table inside a drawing or a link is no sheet.
        tables = [index for index, each in enumerate(around) if each.tag == f"{TABLE}table"]
        if len(tables) == 1 and around[tables[0] - 1].tag == f"{OFFICE}spreadsheet":
            yield around[tables[0]], element


def _rows(rows: Iterable[Element], sheet: Sheet) -> Iterator[SparseRow]:
    numbers = range(1)
    for row in rows:
        numbers = _after(numbers, row.get(f"{TABLE}number-rows-repeated"))
        columns, values = range(1), dict[int, Value]()
        for cell in row:
            columns = _after(columns, cell.get(f"{TABLE}number-columns-repeated"))
            if (value := _value(cell)) == "":
                continue
            if numbers[-1] > MAX_ROWS:
                raise Unreadable("rows")
            if columns[-1] > LAST_COLUMN:
                raise Unreadable("columns", sheet.name, cell_name(numbers[0], LAST_COLUMN))
            values |= dict.fromkeys(columns, value)
            if (spanned := int(cell.get(f"{TABLE}number-rows-spanned", 1))) > 1:
                sheet.merges += ((numbers[0], at, numbers[0] + spanned - 1) for at in columns)
        if values:
            yield from ((number, values) for number in numbers)


def _after(earlier: range, repeats: str | None) -> range:
    return range(earlier.stop, earlier.stop + max(1, int(repeats or 1)))


def _value(cell: Element) -> Value:
    if cell.get(RESULT_TYPE) == "error":
        return _text(cell) or "#N/A"
    if number := cell.get(f"{OFFICE}value"):
        return float(number)
    if day := cell.get(f"{OFFICE}date-value"):
        return iso_moment(day)
    if hours := cell.get(f"{OFFICE}time-value"):
        return _duration(hours)
    if answer := cell.get(f"{OFFICE}boolean-value"):
        return answer.lower() == "true"
    return cell.get(f"{OFFICE}string-value") or _text(cell)


def _duration(text: str) -> Value:
    if not (found := DURATION.fullmatch(text)):
        return text
    span = timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=float(found[3]))
    return span if span.days else (datetime.combine(date.min, time()) + span).time()


def _text(cell: Element) -> str:
    """Of its own paragraphs, and not of a comment on it."""
    return "\n".join("".join(_pieces(paragraph)) for paragraph in _paragraphs(cell))


def _paragraphs(element: Element) -> Iterator[Element]:
    for inner in element:
        if inner.tag in (f"{TEXT}p", f"{TEXT}h"):
            yield inner
        elif inner.tag.startswith(TEXT):  # a list, or an item of one
            yield from _paragraphs(inner)


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for inner in element:
        if inner.tag in SPACING:
            yield SPACING[inner.tag] * min(int(inner.get(f"{TEXT}c", 1)), MAX_CELL_CHARACTERS)
        elif inner.tag.startswith(TEXT):
            yield from _pieces(inner)
        yield inner.tail or ""
