"""A table whose headings may be unknown or absent, for a person to map by hand."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from inspections.rules.language import gettext as _
from inspections.tables.errors import TableError
from inspections.tables.grid import Grid, Row, cell_text
from inspections.tables.reading import (
    FIGURE,
    IsHeading,
    Table,
    grids_of,
    read_table,
    several_sheets,
    top_rows,
    two_row_table,
    why_no_table,
)


@dataclass(frozen=True)
class Layout:
    """What the person has said. Each that is left out is guessed."""

    encoding: str | None = None
    sheet: str | None = None
    header: tuple[int, ...] | None = None  # its rows: none, one or two


def _nothing_known(_heading: str) -> bool:
    return False


def any_table(
    content: bytes, layout: Layout, is_heading: IsHeading, expected_text: Iterable[str]
) -> Table:
    how: dict[str, Any] = {
        "encoding": layout.encoding,
        "sheet": layout.sheet,
        "expected_text": list(expected_text),
    }
    if layout.header is None:
        try:
            table = read_table(content, is_heading=is_heading, **how)
            # One known word may be chance, as in a row that says "Station".
            if table.count_known(table.header) > 1 or len(table.headings) == 1:
                return table
        except TableError as error:
            if error.setting != "columns":
                raise
    grid, rows = _likeliest(grids_of(content, **how))
    numbers = _guess_header(rows) if layout.header is None else layout.header
    found = [row for row in rows if row.number in numbers]
    if len(found) < len(numbers):
        raise TableError(_("There is no such row among the first filled ones."), setting="header")
    if len(found) == 2:
        return two_row_table(grid, found[0], found[1], _nothing_known)
    if found:
        return Table(grid, found[0], _nothing_known, parts=(found[0],))
    return Table(grid, Row(0, [""] * max(len(row.cells) for row in rows)), _nothing_known)


def _usual_width(rows: list[Row]) -> tuple[int, int]:
    """The commonest number of cells in a row, and how many rows have it."""
    return Counter(len(row.cells) for row in rows).most_common(1)[0]


def _likeliest(grids: list[Grid]) -> tuple[Grid, list[Row]]:
    tops = [top_rows(grid) for grid in grids]
    filled = [(grid, rows) for grid, (rows, _error) in zip(grids, tops, strict=True) if rows]
    if not filled:
        raise why_no_table(tops)
    if len(filled) > 1 and filled[0][0].sheet:
        raise several_sheets(grid for grid, _rows in filled)

    def evenness(rows: list[Row]) -> tuple[bool, int]:
        width, count = _usual_width(rows)
        return width > 1, count

    # Of equals the first, since commas may also be decimal ones.
    return max(filled, key=lambda pair: evenness(pair[1]))


def _guess_header(rows: list[Row]) -> tuple[int, ...]:
    """The first full row, unless it looks like the one under it."""
    fullness = [sum(cell != "" for cell in row.cells) for row in rows]
    start = next(index for index, count in enumerate(fullness) if count * 2 > max(fullness))
    first, below = rows[start], rows[start + 1 : start + 2]
    for cell, under in zip(first.cells, below[0].cells if below else first.cells, strict=False):
        text, shapes = cell_text(cell), {_shape(cell_text(each)) for each in (cell, under)}
        is_alike = below and text and (cell == under or (len(shapes) == 1 and "0" in _shape(text)))
        if is_alike or FIGURE.match(text):
            return ()
    return (first.number,)


def _shape(text: str) -> str:
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", text))
