"""Find an instrument's log in a file: rows of numbers, under headings that nobody knows yet."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice

from inspections.rules.language import gettext as _
from inspections.rules.numbers import is_absent
from inspections.tables.asides import is_totals_row
from inspections.tables.errors import TableError
from inspections.tables.grid import Cell, Grid, Row, cell_text
from inspections.tables.reading import grids_of, several_sheets, top_rows
from inspections.tables.workbooks import is_workbook, unbounded_grids

FIGURE = re.compile(r"[-+−]? ?[0-9.,]*[0-9][0-9.,]*([eE][-+]?[0-9]+)?")
PREVIEW_ROWS = 5


@dataclass(frozen=True)
class Log:
    grid: Grid
    headings: list[str]  # each different from the others
    header: list[Cell]
    first_row: int
    width: int  # of a whole row

    def rows(self) -> Iterator[Row]:
        for row in self.grid.rows():
            if row.number < self.first_row or row.is_blank or row.cells == self.header:
                continue
            # A failed formula begins with "#" too, but has readings beside it.
            is_comment = str(row.cells[0]).startswith("#") and not _figures(row)
            if not (is_totals_row(row) or is_comment):
                yield row

    def preview(self) -> list[list[str]]:
        rows = islice(self.rows(), PREVIEW_ROWS)
        return [[cell_text(cell)[:40] for cell in row.cells[: len(self.headings)]] for row in rows]


def find_log(
    content: bytes,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    expected_text: Iterable[str] = (),
    is_on_record: bool = False,
) -> Log:
    """A file that `is_on_record` has been judged before, so it must open whatever its size."""
    try:
        grids = grids_of(content, encoding=encoding, sheet=sheet, expected_text=expected_text)
    except TableError:
        if not (is_on_record and is_workbook(content)):
            raise
        grids = unbounded_grids(content, sheet=sheet)
    tops = [top_rows(grid) for grid in grids]
    found = [
        (score, _log(grid, rows))
        for grid, (rows, _error) in zip(grids, tops, strict=True)
        if (score := _likeness(rows))
    ]
    if not found:
        if errors := [error for _rows, error in tops if error]:
            raise errors[0]
        is_empty = not any(rows for rows, _error in tops)
        raise TableError(
            _("The file is empty.") if is_empty else _("It holds too few rows of numbers.")
        )
    if len(found) > 1 and grids[0].sheet:
        raise several_sheets(log.grid for _score, log in found)
    return max(found, key=lambda pair: pair[0])[1]


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, Decimal) or (isinstance(cell, str) and bool(FIGURE.fullmatch(cell)))


def _figures(row: Row) -> int:
    return sum(map(_is_figure, row.cells))


def _words(row: Row) -> int:
    return sum(not _is_figure(cell) and not is_absent(cell) for cell in row.cells)


def _likeness(rows: list[Row]) -> float:
    """By the last rows, which a title or a list of settings has left behind."""
    tail = rows[len(rows) // 2 :]
    wide = [row for row in tail if len(row.cells) > 1 and _figures(row)]
    if len(wide) * 2 <= len(tail):
        return 0
    # The wrong delimiter leaves the right one inside cells.
    joined = any(mark in str(cell) for row in wide for cell in row.cells for mark in ";\t")
    return sum(map(_figures, wide)) / sum(len(row.cells) for row in wide) + (not joined)


def _numbers_the_columns(row: Row) -> bool:
    return [cell_text(cell) for cell in row.cells] == [str(n + 1) for n in range(len(row.cells))]


def _log(grid: Grid, rows: list[Row]) -> Log:
    tail = [row for row in rows[len(rows) // 2 :] if _figures(row)]
    [((width, words), _count)] = Counter((len(r.cells), _words(r)) for r in tail).most_common(1)
    start = next(
        index
        for index, row in enumerate(rows)
        if _figures(row) and len(row.cells) >= width and _words(row) <= words
        # A line of settings has a label, which a row of readings may have too.
        if _figures(row) * 2 >= max(map(_figures, tail)) or row in tail
    )
    titles = [row for row in rows[:start] if not _figures(row) and _words(row) > 1]
    header = max(titles, key=_words, default=Row(0, []))
    # Under the header, a row with any figure is a reading, even a damaged one.
    below = rows[rows.index(header) :] if header.number else rows[start:]
    readings = [row for row in below if _figures(row)]
    first = readings[bool(header.number and readings[1:] and _numbers_the_columns(readings[0]))]
    names = [cell_text(cell)[:100] for cell in header.cells]
    names += [""] * (width - len(names))
    headings = [
        name if name and names.count(name) == 1 else f"{name} ({index})".strip()
        for index, name in enumerate(names, start=1)
    ]
    return Log(grid, headings, header.cells, first.number, width)
