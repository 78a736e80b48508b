"""A column of days with no year, or with no month either, takes them from the title."""

import re
from collections.abc import Iterator
from dataclasses import replace

from inspections.reshaping.captions import month_in
from inspections.rules.language import gettext as _
from inspections.tables.columns import Headings
from inspections.tables.dates import NO_YEAR
from inspections.tables.flat import FlatTable, values_in
from inspections.tables.grid import Cell, Row, cell_text
from inspections.tables.profiles import Profile

DAY = re.compile(r"[0-3]?[0-9]")


def dated(table: FlatTable, known: Headings, said: str | None) -> FlatTable:
    if (keys := table.keys(known)).count("date") != 1 or not (table.titles or said):
        return table
    index, (year, month) = keys.index("date"), month_in(table.titles, [table.sheet], said)

    def whole(cell: Cell) -> Cell:
        # As a number, 17.10 would have lost its zero.
        if year and isinstance(cell, str) and NO_YEAR.fullmatch(cell.rstrip(".")):
            return f"{cell.rstrip('.')}{'/' if '/' in cell else '.'}{year}"
        if year and month and DAY.fullmatch(cell_text(cell)):
            return f"{cell_text(cell)}.{month:02}.{year}"
        return cell

    def rows() -> Iterator[Row]:
        for row in table.rows():
            yield replace(
                row, cells=[whole(c) if i == index else c for i, c in enumerate(row.cells)]
            )

    if not any(whole(cell) != cell for cell in Profile.of(values_in(table.sample(), index)).values):
        return table
    step = _("A date with no year is taken to be in %(year)s.") % {"year": year}
    return replace(table, rows=rows, steps=(*table.steps, step))
