"""Turn the cells of one column into checked values."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any

from inspections.rules.language import gettext as _
from inspections.rules.names import fold, match_key
from inspections.rules.numbers import HOURS, HOURS_AND_MINUTES, is_absent, parse_hours
from inspections.rules.values import FAULTS, YEARS, parse_value
from inspections.tables.dates import DateColumn, DateOrder, with_time
from inspections.tables.grid import Cell, cell_text
from inspections.tables.numbers import DecimalMark, NumberColumn
from inspections.tables.phrases import side_of
from inspections.tables.spoilt import refuse_made_a_date, refuse_spoilt_code
from inspections.tables.targets import Column
from inspections.tables.vocabulary import NO_FAULTS

# How a spreadsheet is told that a text is no formula.
GUARDED = re.compile(r"'+[-=+@]")
# A wrong year may still be a slip of one. Further ahead, a past event cannot be true.
FURTHEST_AHEAD = timedelta(days=2 * 366)
FAR_BEYOND_LIKELY = 10  # times
GRADE = re.compile(
    r",? ?\(?[0-9IVX]{1,3}(-?(го|й))? ?(разр|розр|р\b|класс|клас|кл\b|кат)\S*$", re.I
)


@dataclass(frozen=True)
class Notation:
    """What settles an ambiguous number or date, where the user has said."""

    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    keeps_time: bool = False
    today: date | None = None


class CellReader:
    def __init__(self, column: Column, units: tuple[str, ...], notation: Notation) -> None:
        self.column, self._units, target = column, units, column.target
        self._notation: NumberColumn | DateColumn | None = None
        self._today = notation.today
        if target.is_number:
            self._units = HOURS if target.nature == "hours" else units
            self._notation = NumberColumn(self._units, notation.decimal_mark)
        elif target.field.type == "date":
            self._notation = DateColumn(notation.date_order, may_be_rough=target.nature == "since")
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
        if isinstance(self._notation, NumberColumn):
            return self._number(cell, self._notation)
        if isinstance(self._notation, DateColumn):
            return self._date(cell, self._notation)
        if target.nature == "code":
            refuse_spoilt_code(cell)
        text = cell_text(cell)
        return parse_value(self._choice(text[1:] if GUARDED.match(text) else text), target.field)

    def _number(self, cell: Cell, notation: NumberColumn) -> Decimal:
        target, text = self.column.target, cell_text(cell)
        refuse_made_a_date(cell)
        is_time = target.nature == "hours" and any(
            pattern.fullmatch(text.casefold()) for pattern in HOURS_AND_MINUTES
        )
        number = parse_value(parse_hours(text) if is_time else notation.read(cell), target.field)
        if (likely := target.field.likely) and abs(number) > FAR_BEYOND_LIKELY * max(
            map(abs, likely)
        ):
            message = _("“%(value)s” cannot be true. Check its digits, its unit and its format.")
            raise ValueError(message % {"value": text[:40]})
        return Decimal(number)

    def _date(self, cell: Cell, notation: DateColumn) -> date:
        if (day := notation.read(cell)).year not in YEARS:
            message = _("“%(value)s” is in the year %(year)s. Check the year.")
            raise ValueError(message % {"value": cell_text(cell)[:40], "year": day.year})
        is_past = self.column.target.nature in ("event", "since")
        if is_past and self._today and day > self._today + FURTHEST_AHEAD:
            message = _("“%(value)s” is years ahead, in %(year)s. Check the year.")
            raise ValueError(message % {"value": cell_text(cell)[:40], "year": day.year})
        return with_time(day, cell) if self._keeps_time else day

    def _choice(self, text: str) -> str:
        """The code meant by a label in quotation marks, or by «слесарь 5 разряда»."""
        choices = self.column.target.field.choices
        for typed in (text, GRADE.sub("", text)) if choices and text not in choices else ():
            fitting = [
                code
                for code, label in choices.items()
                if match_key(typed) in map(match_key, (code, *label.spellings))
            ]
            if len(fitting) == 1:
                return fitting[0]
        if choices and text not in choices and not fitting:
            message = _("“%(value)s” is not one of: %(choices)s.")
            raise ValueError(
                message % {"value": text[:40], "choices": "; ".join(map(str, choices.values()))}
            )
        return text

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
    if side := side_of(fold(text).rstrip(".")):
        return side
    raise ValueError(_("“%(value)s” is not a side. Write L or R.") % {"value": text[:40]})
