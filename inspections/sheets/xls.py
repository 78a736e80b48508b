"""xls, through calamine.

It loads every sheet at once, each as a full rectangle. So the filled rows are first renumbered to
stand together, and a far cell costs one row more.
"""

import io
import struct
from collections.abc import Iterator

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from inspections.sheets.compound import stream_pieces
from inspections.sheets.source import MAX_XLS_CELLS, Sheet, SparseRow, Unreadable, cell_name

END, PASSWORD, SHEET, DIMENSIONS, RUN_OF_NUMBERS = 0x0A, 0x2F, 0x85, 0x200, 0xBD
# The records that hold a value. Each begins with its row and column, counted from 0.
CELLS = frozenset({0x06, RUN_OF_NUMBERS, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E})
WORD, TWO_WORDS = struct.Struct("<H"), struct.Struct("<HH")


def xls_sheets(content: bytes) -> Iterator[Sheet]:
    file = io.BytesIO(content)
    numbers = _close_up(file)
    workbook = CalamineWorkbook.from_filelike(file)
    for about, own in zip(workbook.sheets_metadata, numbers, strict=True):
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            merged = sheet.merged_cell_ranges or ()
            merges = [(top + 1, left + 1, bottom + 1) for (top, left), (bottom, _right) in merged]
            is_visible = about.visible == SheetVisibleEnum.Visible
            yield Sheet(about.name, is_visible, _rows(sheet, own), merges)


def _rows(sheet: CalamineSheet, numbers: list[int]) -> Iterator[SparseRow]:
    if sheet.start is None:
        return
    # calamine gives the empty rows above the data, but not the empty columns beside it.
    for index, values in enumerate(sheet.iter_rows()):
        yield numbers[index] + 1, dict(enumerate(values, start=sheet.start[1] + 1))


def _close_up(file: io.BytesIO) -> list[list[int]]:
    """Renumber the rows in place. Return the numbers that each sheet's rows had."""
    pieces = stream_pieces(file.getbuffer(), "Workbook", "Book")
    stream, numbers, cells = bytearray().join(pieces), [], 0
    widest = (0, 0)  # a column and a row
    for kind, start, _end in _records(stream, 0):
        if kind == PASSWORD:
            raise Unreadable("damaged")
        if kind == SHEET:
            rows, rightmost = _renumber(stream, *struct.unpack_from("<I", stream, start))
            numbers.append(rows)
            cells, widest = cells + len(rows) * rightmost[0], max(widest, rightmost)
    if cells > MAX_XLS_CELLS:
        raise Unreadable("xls", cell=cell_name(widest[1], widest[0]))
    changed = io.BytesIO(stream)
    for piece in pieces:
        changed.readinto(piece)
    return numbers


def _renumber(stream: bytearray, first: int) -> tuple[list[int], tuple[int, int]]:
    """Return the sheet's filled rows, and the column and row of its rightmost cell, from 1."""
    rows, rightmost = set(), (0, 0)
    for kind, start, end in _records(stream, first):
        if kind in CELLS:
            row, column = TWO_WORDS.unpack_from(stream, start)
            if kind == RUN_OF_NUMBERS:
                [column] = WORD.unpack_from(stream, end - WORD.size)
            rows.add(row)
            rightmost = max(rightmost, (column + 1, row + 1))
    places = {row: index for index, row in enumerate(sorted(rows))}
    for kind, start, end in _records(stream, first):
        if kind in CELLS:
            WORD.pack_into(stream, start, places[WORD.unpack_from(stream, start)[0]])
        elif kind == DIMENSIONS:  # calamine reserves memory for all that it claims
            stream[start:end] = bytes(end - start)
    return list(places), rightmost


def _records(stream: bytearray, start: int) -> Iterator[tuple[int, int, int]]:
    """The kind of each record of one part, and where its data starts and ends."""
    while start + TWO_WORDS.size <= len(stream):
        kind, size = TWO_WORDS.unpack_from(stream, start)
        if kind == END:
            return
        start += TWO_WORDS.size + size
        yield kind, start - size, start
