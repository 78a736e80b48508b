"""Columns of a long log as arrays. An absent value is NaN."""

import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, repeat

import numpy as np
from numpy.typing import NDArray

from inspections.rules.language import gettext as _
from inspections.rules.numbers import is_absent
from inspections.tables.errors import TableError
from inspections.tables.grid import Cell, Row, cell_text
from inspections.tables.limits import check_extent
from inspections.tables.logs import Log
from inspections.tables.numbers import NumberColumn

Floats = NDArray[np.float64]
Parser = Callable[[str], float]
Block = tuple[NDArray[np.int64], Floats]  # row numbers, and a row of values for each
BLOCK_ROWS = 20_000
# Neither matches 1,520 or 1.520, which only the rest of its column can settle.
PLAIN = re.compile(r"(?!-?[1-9][0-9]{0,2}\.[0-9]{3}$)-?[0-9]{1,12}(\.[0-9]{1,12})?")
DECIMAL_COMMA = re.compile(r"(?<![0-9])0,|[0-9]{4},|,(?![0-9]{3}(?![0-9]))[0-9]")


@dataclass(frozen=True)
class Series:
    rows: NDArray[np.int64]
    columns: dict[int, Floats]


class _NotPlain(Exception):
    """The file needs reading cell by cell, which also finds what is wrong with it."""


def cell_error(row: int, heading: str, cause: object) -> TableError:
    words = {"row": row, "column": heading, "cause": cause}
    return TableError(_("Row %(row)s, column “%(column)s”: %(cause)s") % words)


def read_series(
    log: Log,
    wanted: Sequence[int],
    *,
    parsers: Mapping[int, Parser] | None = None,
    on_rows: Callable[[int], None] = lambda _row: None,
    absent: str = "",
) -> Series:
    """`parsers` read the columns that are not numbers. `absent` is a word that stands for no value.

    `on_rows` is told how far it has come.
    """

    def gather(blocks: Iterator[Block]) -> Series:
        kept = []
        for block in blocks:
            kept.append(block)
            on_rows(int(block[0][-1]))
        columns = {
            index: np.concatenate([values[:, place] for _rows, values in kept])
            for place, index in enumerate(wanted)
        }
        return Series(np.concatenate([rows for rows, _values in kept]), columns)

    try:
        if not parsers:
            return gather(_plain_blocks(log, wanted, absent))
    except _NotPlain:
        pass
    return gather(_careful_blocks(log, wanted, parsers or {}, absent.casefold()))


def _plain_blocks(log: Log, wanted: Sequence[int], absent: str) -> Iterator[Block]:
    if log.grid.lines is None:
        raise _NotPlain
    delimiter, row = log.grid.delimiter, log.first_row
    lines, marks = islice(log.grid.lines(), row - 1, None), set[str]()
    while block := list(islice(lines, BLOCK_ROWS)):
        numbers = np.arange(row, row := row + len(block))
        check_extent(rows=row - 1, columns=log.width)
        counts = np.fromiter(map(str.count, block, repeat(delimiter)), np.int64, len(block))
        odd = np.flatnonzero(counts != log.width - 1)
        if any(block[index].strip() for index in odd):
            raise _NotPlain
        text = "".join(block)
        if absent and absent in text:
            edge = re.escape(delimiter) + "\r\n"
            text = re.sub(f"(?<![^{edge}]){re.escape(absent)}(?![^{edge}])", "nan", text)
        marks |= {mark for mark in ".," if mark != delimiter and mark in text}
        if len(marks) > 1 or '"' in text or "#" in text:
            raise _NotPlain
        if "," in text and "," in marks and not DECIMAL_COMMA.search(text):
            raise _NotPlain
        if len(odd) < len(block):
            values = _load(text.replace(",", ".") if "," in marks else text, delimiter, wanted)
            if len(values) != len(block) - len(odd) or np.isinf(values).any():
                raise _NotPlain
            yield np.delete(numbers, odd), values


def _load(text: str, delimiter: str, wanted: Sequence[int]) -> Floats:
    def load(lines: str) -> Floats:
        stream = io.StringIO(lines, newline=None)
        return np.loadtxt(stream, delimiter=delimiter, usecols=wanted, comments=None, ndmin=2)

    try:
        return load(text)
    except ValueError:
        pass
    for end in (delimiter, delimiter, "\r", "\n"):  # twice, since empty cells share delimiters
        text = text.replace(delimiter + end, f"{delimiter}nan{end}")
    try:
        return load(text + "nan" * text.endswith(delimiter))
    except ValueError:
        raise _NotPlain from None


def _careful_blocks(
    log: Log, wanted: Sequence[int], parsers: Mapping[int, Parser], absent: str
) -> Iterator[Block]:
    rows, columns = log.rows(), {index: NumberColumn() for index in wanted}
    while block := list(islice(rows, BLOCK_ROWS)):
        for row in block:
            _require_whole(log, row)
        values = np.empty((len(block), len(wanted)))
        for place, index in enumerate(wanted):
            cells = [row.cells[index] if index < len(row.cells) else "" for row in block]
            if absent:
                cells = ["" if str(cell).casefold() == absent else cell for cell in cells]
            for cell in cells[:200]:  # enough to tell what 1,520 means
                columns[index].observe(cell)
            for at, cell in enumerate(cells):
                try:
                    values[at, place] = _value(cell, columns[index], parsers.get(index))
                except ValueError as error:
                    raise cell_error(block[at].number, log.headings[index], error) from None
        yield np.array([row.number for row in block]), values


def _require_whole(log: Log, row: Row) -> None:
    """Refuse a row of the wrong width: its values could be cut short, or in the wrong columns."""
    surplus = row.cells[len(log.headings) :]
    is_long = any(surplus) or (bool(surplus) and log.grid.delimiter == ",")
    if is_long or len(row.cells) < log.width:
        message = _("Row %(row)s has %(cells)s cells, but the others have %(width)s.")
        raise TableError(message % {"row": row.number, "cells": len(row.cells), "width": log.width})


def _value(cell: Cell, column: NumberColumn, parser: Parser | None) -> float:
    if isinstance(cell, str):
        if parser is None and PLAIN.fullmatch(cell):
            return float(cell)
        if is_absent(cell) or cell.casefold() == "nan":
            return np.nan
    return parser(cell_text(cell)) if parser else float(column.read(cell))
