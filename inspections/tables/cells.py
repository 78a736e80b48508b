"""Turn the cells of one column into checked values."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.rules.numbers import is_absent
from inspections.rules.values import FAULTS, parse_value
from inspections.tables.columns import NO_FAULTS, SIDE_OF_WORD, Column
from inspections.tables.dates import DateColumn, DateOrder, with_time
from inspections.tables.grid import Cell, cell_text
from inspections.tables.numbers import DecimalMark, NumberColumn

# How a spreadsheet is told that a text is no formula.
GUARDED = re.compile(r"'+[-=+@]")


@dataclass(frozen=True)
class Notation:
    """What settles an ambiguous number or date, where the user has said."""

    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    keeps_time: bool = False


class CellReader:
    def __init__(self, column: Column, units: tuple[str, ...], notation: Notation) -> None:
        self.column, self._units, target = column, units, column.target
        self._notation: NumberColumn | DateColumn | None = None
        if target.field.type in ("number", "count"):
            self._notation = NumberColumn(units, notation.decimal_mark)
        elif target.field.type == "date":
            self._notation = DateColumn(notation.date_order)
        self._keeps_time = notation.keeps_time and target.path == "record.date"
        self._faults = {
            fold(name): code
            for code, label in (target.faults or {}).items()
            for name in (code, *label.spellings)
        }
        # A column repeats its values, and reading one takes many steps.
        self.observe = lru_cache(maxsize=4096, typed=True)(self._observe)
        self.read = lru_cache(maxsize=4096, typed=True)(self._read)

    def _observe(self, cell: Cell) -> None:
        if self._notation and cell != "":
            self._notation.observe(cell)

    def is_unit(self, cell: Cell) -> bool:
        return fold(cell_text(cell).strip("()[]")) in map(fold, self._units)

    def _read(self, cell: Cell) -> Any:
        """None for an absent value. An impossible one raises ValueError."""
        target = self.column.target
        if is_absent(cell):
            return None
        if target.path == "record.side":
            return _side(cell_text(cell))
        if target.path == f"readings.{FAULTS}":
            return self._fault_codes(str(cell))
        if self._notation is None:
            text = cell_text(cell)
            return parse_value(text[1:] if GUARDED.match(text) else text, target.field)
        value = parse_value(self._notation.read(cell), target.field)
        return with_time(value, cell) if self._keeps_time else value

    def _fault_codes(self, text: str) -> list[str]:
        if text.casefold() in NO_FAULTS:
            return []
        names = _split(text, ";\n")
        # A label may have commas of its own. The engine refuses any name left unknown.
        names = [part for name in names for part in self._split_unless_known(name)]
        return [self._faults.get(fold(name), name) for name in names] or [text]

    def _split_unless_known(self, name: str) -> list[str]:
        return [name] if fold(name) in self._faults else _split(name, ",")


def _split(text: str, separators: str) -> list[str]:
    return [part.strip() for part in re.split(f"[{separators}]", text) if part.strip()]


def _side(text: str) -> str:
    if side := SIDE_OF_WORD.get(text.casefold().rstrip(".")):
        return side
    raise ValueError(_("“%(value)s” is not a side. Write L or R.") % {"value": text[:40]})
