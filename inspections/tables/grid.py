"""Rows of cells as a file holds them, before any row is taken for the header."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TextIO

Cell = str | Decimal | bool | date

INVISIBLE = dict.fromkeys(map(ord, "\x00\x1a\u00ad\u200b\u200e\u200f\u2060\ufeff"))
FIGURE = re.compile(r"[-+−]?[0-9][0-9 .,/]*")


@dataclass(frozen=True, slots=True)
class Row:
    number: int  # the sheet's row, or the line of a text file on which the row starts
    cells: list[Cell]
    problem: str = ""  # why the cells cannot be trusted to stand under their headings
    where: str = ""  # its sheet, axle or day, where the number alone does not tell the row
    aside: str = ""  # why it is no record, if it is none

    @property
    def place(self) -> str:
        return place_text(self.number, self.where)

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]

    @property
    def is_blank(self) -> bool:
        return all(cell == "" for cell in self.cells)


@dataclass(frozen=True)
class Grid:
    """One sheet, or a text file split at one delimiter. Each call of `rows` starts afresh."""

    rows: Callable[[], Iterator[Row]]
    sheet: str = ""
    delimiter: str = ""
    notes: tuple[str, ...] = ()
    lines: Callable[[], TextIO] | None = None  # of a text file, unsplit


def place_text(number: int, where: str) -> str:
    return f"{number} ({where})" if where else str(number)


def is_figure(cell: Cell) -> bool:
    """A number, a date in digits, or a pair such as 29/28,5."""
    return isinstance(cell, Decimal | date) or (
        isinstance(cell, str) and bool(FIGURE.fullmatch(cell))
    )


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text.translate(INVISIBLE)).strip()


def cell_text(cell: Cell) -> str:
    return f"{cell:f}" if isinstance(cell, Decimal) else " ".join(str(cell).split())
