"""A sheet as each format's reader gives it. Rows and columns are counted from 1."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import IO, Literal
from xml.etree.ElementTree import Element, iterparse

MAX_ROWS = 5_000_000
MAX_CELL_CHARACTERS = 32_767  # as in Excel
MAX_XLS_CELLS = 1_000_000  # it is held in memory whole, empty cells too

Value = str | int | float | bool | date | time | timedelta
SparseRow = tuple[int, dict[int, Value]]  # its number, and its values by column
Merge = tuple[int, int, int]  # the top row, the column and the bottom row


@dataclass
class Sheet:
    name: str
    is_visible: bool
    rows: Iterator[SparseRow]  # only once; downward, in all but rare files
    merges: list[Merge] = field(default_factory=list)  # whole once the rows have been read


Reason = Literal[
    "damaged", "unpacked", "rows", "columns", "all columns", "cells", "xls", "long cell", "memory"
]


class Unreadable(Exception):
    """Put into words by the process that knows the user's language."""

    def __init__(self, reason: Reason, sheet: str = "", cell: str = "") -> None:
        super().__init__(reason, sheet, cell)
        self.reason, self.sheet, self.cell = reason, sheet, cell


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return f"{letters}{row}"


def iso_moment(text: str) -> Value:
    try:
        if "T" in text:
            moment = datetime.fromisoformat(text)
            return text if moment.tzinfo else moment  # as text, it is read with its zone
        return time.fromisoformat(text) if ":" in text else date.fromisoformat(text)
    except ValueError:
        return text


def elements(stream: IO[bytes], *names: str) -> Iterator[tuple[str, Element, list[Element]]]:
    """Each whole element of these names, with those around it. It is then dropped from memory."""
    around: list[Element] = []
    endings = tuple(f"}}{name}" for name in names)
    for event, element in iterparse(stream, ("start", "end")):
        if event == "start":
            around.append(element)
            continue
        around.pop()
        if element.tag.endswith(endings) or element.tag in names:
            yield element.tag.rpartition("}")[2], element, around
            around[-1].remove(element)
