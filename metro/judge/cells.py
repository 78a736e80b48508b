"""Turn the cells of one column into checked values."""

import re
from typing import Any

from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.rules.numbers import is_absent
from inspections.rules.procedures import Procedure
from inspections.rules.values import FAULTS, parse_value
from inspections.tables.dates import DateColumn
from inspections.tables.grid import Cell, cell_text
from inspections.tables.numbers import NumberColumn
from metro.judge.columns import SIDE_OF_WORD, Column
from metro.judge.options import Options

# An empty cell or a dash says nothing, so "inspected, none found" needs a word.
NO_FAULTS = frozenset({"none", "no", "нет", "немає", "нема", "ні", "[]"})


class CellReader:
    def __init__(
        self, column: Column, procedure: Procedure, units: tuple[str, ...], options: Options
    ) -> None:
        self.column, self._units = column, units
        self._notation: NumberColumn | DateColumn | None = None
        if column.target.field.type in ("number", "count"):
            self._notation = NumberColumn(units, options.decimal_mark)
        elif column.target.field.type == "date":
            self._notation = DateColumn(options.date_order)
        self._faults = {
            fold(name): code
            for code, fault in procedure.spec.faults.items()
            for name in (code, *fault.label.spellings)
        }

    def observe(self, cell: Cell) -> None:
        if self._notation and cell != "":
            self._notation.observe(cell)

    def is_unit(self, cell: Cell) -> bool:
        return fold(cell_text(cell).strip("()[]")) in map(fold, self._units)

    def read(self, cell: Cell) -> Any:
        """None for an absent value. An impossible one raises ValueError."""
        target = self.column.target
        if is_absent(cell):
            return None
        if target.path == "record.side":
            return _side(cell_text(cell))
        if target.path == f"readings.{FAULTS}":
            return self._fault_codes(str(cell))
        value = self._notation.read(cell) if self._notation else cell_text(cell)
        return parse_value(value, target.field)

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
