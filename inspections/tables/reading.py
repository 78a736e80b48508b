"""Find the table in a file: its sheet or delimiter, its header, and the rows under it."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import islice, pairwise, zip_longest

from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.tables.delimited import text_grids
from inspections.tables.errors import TableError
from inspections.tables.grid import Cell, Grid, Row, cell_text
from inspections.tables.workbooks import is_workbook, sheet_grids

HEADER_WITHIN_ROWS = 50
FIGURE = re.compile(r"[-+−]?[0-9]")
TOTALS = frozenset({"total", "totals", "итого", "всего", "разом", "усього", "всього"})

IsHeading = Callable[[str], bool]


@dataclass(frozen=True)
class Table:
    grid: Grid
    header: Row
    is_heading: IsHeading
    parts: tuple[Row, ...] = ()  # the two rows that make the header, if it has two

    @property
    def headings(self) -> list[str]:
        return [cell_text(cell) for cell in self.header.cells]

    def name_of(self, index: int) -> str:
        heading = self.headings[index]
        return f"“{heading}”" if heading else _("column %(n)s (no heading)") % {"n": index + 1}

    def rows(self) -> Iterator[Row]:
        """The rows under the header, cut to its width, less blank rows and repeated headers."""
        known, parts = self.count_known(self.header), [_folded(row) for row in self.parts]
        for row in self.grid.rows():
            if row.number <= self.header.number or row.is_blank:
                continue
            if parts and _folded(row) in parts:
                continue
            if self.count_known(row) * 2 <= known:
                yield self._fitted(row)
            elif _folded(row) != _folded(self.header):
                # Reading on would put the values of the second table under the wrong headings.
                message = _("Row %(row)s starts a table with other columns. Keep one table here.")
                raise TableError(message % {"row": row.number})

    def count_known(self, row: Row) -> int:
        return _count_known(row, self.is_heading)

    def _fitted(self, row: Row) -> Row:
        width = len(self.header.cells)
        surplus = row.cells[width:]
        # Among commas even an empty surplus cell may come from an unquoted "28,5" further left.
        if any(surplus) or (surplus and self.grid.delimiter == ","):
            message = _(
                "This row has %(cells)s cells, but the header has %(width)s. "
                "Put quotation marks around a value that holds the delimiter."
            )
            return Row(
                row.number, [""] * width, message % {"cells": len(row.cells), "width": width}
            )
        padding: list[Cell] = [""] * (width - len(row.cells))
        return replace(row, cells=row.cells[:width] + padding)


def grids_of(
    content: bytes, *, encoding: str | None, sheet: str | None, expected_text: Iterable[str] = ()
) -> list[Grid]:
    if is_workbook(content):
        return sheet_grids(content, sheet=sheet)
    return text_grids(content, encoding=encoding, expected_text=expected_text)


def read_table(
    content: bytes,
    *,
    is_heading: IsHeading,
    expected_text: Iterable[str] = (),
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """The table whose headings the caller knows. The format is told from the content."""
    grids = grids_of(content, encoding=encoding, sheet=sheet, expected_text=expected_text)
    is_heading = lru_cache(maxsize=4096)(is_heading)
    tops = [top_rows(grid) for grid in grids]
    found = (
        _find_header(grid, rows, is_heading)
        for grid, (rows, _error) in zip(grids, tops, strict=True)
    )
    tables = list(filter(None, found))
    if not tables:
        raise why_no_table(tops)
    best = max(tables, key=_rank)
    rivals = [t for t in tables if t.count_known(t.header) * 2 > best.count_known(best.header)]
    if not best.grid.sheet or len(grids) == 1:
        return best
    if len(rivals) > 1:
        raise several_sheets(table.grid for table in rivals)
    note = _("Only the sheet “%(name)s” was read.") % {"name": best.grid.sheet}
    return replace(best, grid=replace(best.grid, notes=(*best.grid.notes, note)))


def several_sheets(grids: Iterable[Grid]) -> TableError:
    message = _("Several sheets hold such a table: %(names)s.")
    return TableError(message % {"names": ", ".join(grid.sheet for grid in grids)}, setting="sheet")


def is_totals_row(row: Row) -> bool:
    first = next((cell for cell in row.cells if cell != ""), "")
    return isinstance(first, str) and first.casefold().rstrip(":") in TOTALS


def top_rows(grid: Grid) -> tuple[list[Row], TableError | None]:
    """An error is only kept for now: it may come from trying the wrong delimiter."""
    rows: list[Row] = []
    try:
        for row in islice((row for row in grid.rows() if not row.is_blank), HEADER_WITHIN_ROWS):
            rows.append(row)
    except TableError as error:
        return rows, error
    return rows, None


def _find_header(grid: Grid, rows: list[Row], is_heading: IsHeading) -> Table | None:
    """A title may hold a known word or two; a fuller header further down is a second table."""
    tables = [Table(grid, row, is_heading) for row in rows]
    counts = [_count_known(row, is_heading) for row in rows]
    for index, (upper, lower) in enumerate(pairwise(rows)):
        pair = two_row_table(grid, upper, lower, is_heading)
        singly = (_count_known(row, is_heading) for row in (upper, lower))
        is_words = not any(
            isinstance(c, Decimal | date) or FIGURE.match(str(c)) for c in lower.cells
        )
        if is_words and (count := pair.count_known(pair.header)) > max(singly):
            tables[index], counts[index] = pair, count
    most = max(counts, default=0)
    return next((t for t, count in zip(tables, counts, strict=True) if count * 2 > most), None)


def two_row_table(grid: Grid, upper: Row, lower: Row, is_heading: IsHeading) -> Table:
    """A heading that is merged across stands over each of the lower ones beside it."""
    headings: list[Cell] = []
    above = ""
    for top, bottom in zip_longest(
        map(cell_text, upper.cells), map(cell_text, lower.cells), fillvalue=""
    ):
        above = top or (above if bottom else "")
        headings.append(" ".join(dict.fromkeys(filter(None, (above, bottom)))))
        above = above if bottom and bottom != top else ""
    return Table(grid, Row(lower.number, headings), is_heading, (upper, lower))


def why_no_table(tops: list[tuple[list[Row], TableError | None]]) -> TableError:
    errors = [error for _rows, error in tops if error]
    if errors and len(errors) == len(tops):
        return errors[0]
    if not any(rows for rows, _error in tops):
        return TableError(_("The file is empty."))
    message = _("No known column heading is in the first %(n)s rows.")
    return TableError(message % {"n": HEADER_WITHIN_ROWS}, setting="columns")


def _rank(table: Table) -> tuple[int, int, int]:
    """The wrong delimiter finds fewer headings, or cuts "Visibility, m" in two."""
    headings = table.headings
    return table.count_known(table.header), -sum(map(bool, headings)), len(headings)


def _count_known(row: Row, is_heading: IsHeading) -> int:
    return sum(1 for cell in row.cells if cell and isinstance(cell, str) and is_heading(cell))


def _folded(row: Row) -> dict[int, str]:
    return {index: fold(cell_text(cell)) for index, cell in enumerate(row.cells) if cell != ""}
