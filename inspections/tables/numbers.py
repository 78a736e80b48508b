"""Numbers in a column, where the other values tell what 1,520 means."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from inspections.rules.language import gettext as _
from inspections.rules.numbers import parse_number
from inspections.tables.errors import TableError
from inspections.tables.grid import Cell

DecimalMark = Literal["comma", "point"]

MARKS: dict[str, DecimalMark] = {",": "comma", ".": "point"}
TWO_WAY = re.compile(r"[^0-9.,]*[1-9][0-9]{0,2}(?P<mark>[.,])[0-9]{3}(?![0-9.,eE])(?! [0-9])")
FIGURES = re.compile(r"[0-9.,][0-9.,\s'’]*")
# The two readings lie a thousand times apart, so one this close to the others stands out.
SIMILAR_SIZE = 3
SPREADSHEET_DIGITS = 15


@dataclass
class NumberColumn:
    """Show it every cell with `observe` before the first `read`."""

    units: tuple[str, ...] = ()
    decimal_mark: DecimalMark | None = None
    _marks_seen: set[DecimalMark] = field(default_factory=set, init=False)
    _smallest: Decimal = field(default=Decimal("Infinity"), init=False)
    _largest: Decimal = field(default=Decimal(0), init=False)

    def observe(self, cell: Cell) -> None:
        if isinstance(cell, str) and TWO_WAY.match(cell):
            return
        try:
            size = abs(parse_number(cell, units=self.units))
        except ValueError:
            return
        if size:
            self._smallest, self._largest = min(self._smallest, size), max(self._largest, size)
        if isinstance(cell, str) and (mark := _decimal_mark_in(cell)):
            self._marks_seen.add(mark)

    def read(self, cell: Cell) -> Decimal:
        number = parse_number(cell, units=self.units, comma="decimal")
        if isinstance(cell, str) and (two_way := TWO_WAY.match(cell)):
            whole = Decimal(int(number.scaleb(3)))
            return self._settle(cell, MARKS[two_way["mark"]], number, whole)
        return _without_float_noise(number)

    def _settle(self, text: str, mark: DecimalMark, fraction: Decimal, whole: Decimal) -> Decimal:
        if self.decimal_mark:
            return fraction if mark == self.decimal_mark else whole
        if mark == "point" and "comma" not in self._marks_seen:
            return fraction
        by_notation = {fraction if seen == mark else whole for seen in self._marks_seen}
        by_size = {
            number
            for number in (fraction, whole)
            if self._smallest / SIMILAR_SIZE <= abs(number) <= self._largest * SIMILAR_SIZE
        }
        agreed = by_notation & by_size if by_notation and by_size else by_notation | by_size
        if len(agreed) == 1:
            return agreed.pop()
        message = _("“%(value)s” may mean %(decimal)s or %(whole)s.")
        details = {"value": text, "decimal": fraction, "whole": whole}
        raise TableError(message % details, setting="decimal_mark")


def _decimal_mark_in(text: str) -> DecimalMark | None:
    figures = FIGURES.search(text)
    marks = [char for char in figures[0] if char in MARKS] if figures else []
    if not marks:
        return None
    if marks.count(marks[-1]) == 1:
        return MARKS[marks[-1]]
    # A repeated mark groups thousands, which leaves the other for decimals.
    return "point" if marks[-1] == "," else "comma"


def _without_float_noise(number: Decimal) -> Decimal:
    """0.30000000000000004 is how a program prints the float that a spreadsheet shows as 0.3."""
    if len(number.as_tuple().digits) <= SPREADSHEET_DIGITS:
        return number
    nearest = float(number)
    return parse_number(nearest) if Decimal(repr(nearest)) == number else number
