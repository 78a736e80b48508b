"""Rows of cells as a file holds them, before any row is taken for the header."""

import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TextIO

Cell = str | Decimal | bool | date

INVISIBLE = dict.fromkeys(map(ord, "\x00\x1a\u00ad\u200b\u200e\u200f\u2060\ufeff"))


@dataclass(frozen=True, slots=True)
class Row:
    number: int  # the sheet's row, or the line of a text file on which the row starts
    cells: list[Cell]
    problem: str = ""  # why the cells cannot be trusted to stand under their headings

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


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text.translate(INVISIBLE)).strip()


def cell_text(cell: Cell) -> str:
    return f"{cell:f}" if isinstance(cell, Decimal) else " ".join(str(cell).split())
