"""Cells that mean “as above”: ditto marks, and what a merged cell leaves in a CSV file."""

from collections.abc import Iterator
from dataclasses import replace

from inspections.rules.language import gettext as _
from inspections.tables.asides import DITTO_MARK
from inspections.tables.columns import Headings
from inspections.tables.flat import FlatTable, values_in
from inspections.tables.grid import Cell, Row, cell_text
from inspections.tables.profiles import Profile, position_in

# A blank reading is one not taken, whatever stands above it.
CARRIED = ("asset", "parent", "date", "mileage_km", "station", "line", "unit")


def filled_down(table: FlatTable, known: Headings, *, every_blank: bool) -> FlatTable:
    """Without `every_blank`, only a car’s next axle or an axle’s other wheel is filled."""
    keys, sample = table.keys(known), table.sample()
    column = {key: index for index, key in enumerate(keys) if key}
    may_be_axles = "parent" in column and "position" not in column and "asset" in column
    if may_be_axles and Profile.of(values_in(sample, column["asset"])).holds_positions():
        keys[column["asset"]], column["position"] = "position", column["asset"]

    def blanks(row: Row, last: Row, is_second_wheel: bool) -> list[int]:
        if is_second_wheel:
            carried: tuple[str, ...] = (*CARRIED, "position")
        elif every_blank:
            carried = CARRIED
        else:
            carried = CARRIED[1:] if _is_next_axle(row, last, column) else ()
        return [i for i, key in enumerate(keys) if key in carried and row.cells[i] == ""]

    def rows() -> Iterator[Row]:
        last, was_second = None, False
        for row in table.rows():
            if last and not (row.aside or row.problem):
                was_second = not was_second and _is_other_wheel(row, last, column)
                copied = [i for i, cell in enumerate(row.cells) if _is_ditto(cell)]
                if copied := copied + blanks(row, last, was_second):
                    cells = [last.cells[i] if i in copied else c for i, c in enumerate(row.cells)]
                    row = replace(row, cells=cells)
            last = last if row.aside else None if row.problem else row
            yield row

    filled = replace(table, rows=rows)
    if not every_blank and filled.sample() == sample:
        return table
    step = _("A ditto mark, or a blank under an asset, a place or a date, repeats the cell above.")
    return replace(filled, steps=(*table.steps, step))


def _is_ditto(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(DITTO_MARK.fullmatch(cell))


def _names_no_other(row: Row, last: Row, column: dict[str, int], *keys: str) -> bool:
    cells = ((row.cells[column[key]], last.cells[column[key]]) for key in keys if key in column)
    return all(own in ("", above) or _is_ditto(own) for own, above in cells)


def _is_other_wheel(row: Row, last: Row, column: dict[str, int]) -> bool:
    if (side := column.get("side")) is None or "" in (row.cells[side], last.cells[side]):
        return False
    is_other = cell_text(row.cells[side]) != cell_text(last.cells[side])
    return is_other and _names_no_other(row, last, column, "asset", "parent", "position", "date")


def _is_next_axle(row: Row, last: Row, column: dict[str, int]) -> bool:
    if (at := column.get("position")) is None or not (above := position_in(last.cells[at])):
        return False
    return position_in(row.cells[at]) == above + 1 and _names_no_other(row, last, column, "parent")
