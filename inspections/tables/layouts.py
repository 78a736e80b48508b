"""A table whose headings may be unknown or absent, for a person to map by hand."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Literal

from inspections.rules.language import gettext as _
from inspections.tables.errors import TableError
from inspections.tables.grid import Grid, Row, cell_text
from inspections.tables.reading import (
    ALL_SHEETS,
    IsHeading,
    Score,
    Table,
    joined_header,
    several_sheets,
    tables_in,
    top_rows,
    why_no_table,
)

Shape = Literal["as-is"]
SideOrder = Literal["left-right", "right-left"]
Blanks = Literal["as-above"]

FIGURE = re.compile(r"[-+−]?[0-9]")


@dataclass(frozen=True)
class Layout:
    """What the person has said. Each that is left out is guessed, or asked for."""

    encoding: str | None = None
    sheet: str | None = None
    header: tuple[int, ...] | None = None  # its rows, if it has any
    shape: Shape | None = None  # take each row for one record, whatever the headings
    month: str | None = None  # of the days that run across the columns
    sides: SideOrder | None = None  # of two values in one cell
    blanks: Blanks | None = None  # for the asset, its place and the date


def _nothing_known(_heading: str) -> bool:
    return False


def any_tables(
    grids: list[Grid], layout: Layout, is_heading: IsHeading, score: Score
) -> list[Table]:
    if layout.header is None:
        try:
            tables = tables_in(grids, is_heading, score)
            # One known word may be chance, as in a row that says "Station".
            if tables[0].known > 1 or len(tables[0].headings) == 1:
                return tables
        except TableError as error:
            if error.setting != "columns":
                raise
    return [_table(grid, rows, layout) for grid, rows in _likeliest(grids, layout)]


def _table(grid: Grid, rows: list[Row], layout: Layout) -> Table:
    numbers = _guess_header(rows) if layout.header is None else layout.header
    found = tuple(row for row in rows if row.number in numbers)
    if not {*numbers[:1], *numbers[-1:]} <= {row.number for row in found}:
        raise TableError(_("There is no such row among the first filled ones."), setting="header")
    if not found:
        return Table(grid, Row(0, [""] * max(len(row.cells) for row in rows)), _nothing_known)
    titles = tuple(rows[: rows.index(found[0])])
    return Table(grid, joined_header(found), _nothing_known, found, titles)


def _usual_width(rows: list[Row]) -> tuple[int, int]:
    """The commonest number of cells in a row, and how many rows have it."""
    return Counter(len(row.cells) for row in rows).most_common(1)[0]


def _likeliest(grids: list[Grid], layout: Layout) -> list[tuple[Grid, list[Row]]]:
    tops = [top_rows(grid) for grid in grids]
    filled = [(grid, rows) for grid, (rows, _error) in zip(grids, tops, strict=True) if rows]
    if not filled:
        raise why_no_table(tops)
    if len(filled) > 1 and filled[0][0].sheet:
        if layout.sheet == ALL_SHEETS:
            return filled
        raise several_sheets(grid for grid, _rows in filled)

    def evenness(rows: list[Row]) -> tuple[bool, int]:
        width, count = _usual_width(rows)
        return width > 1, count

    # Of equals the first, since commas may also be decimal ones.
    return [max(filled, key=lambda pair: evenness(pair[1]))]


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
