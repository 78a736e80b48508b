"""Find the table in a file: its sheet or delimiter, its header, and the rows under it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache, partial
from itertools import islice, zip_longest

from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.tables import vocabulary
from inspections.tables.delimited import text_grids
from inspections.tables.errors import TableError
from inspections.tables.grid import Cell, Grid, Row, cell_text, is_figure
from inspections.tables.limits import (
    HEADER_WITHIN_ROWS,
    MAX_PAGE_BYTES,
    MAX_WORKBOOK_BYTES,
    MAX_XLS_BYTES,
    check_size,
)
from inspections.tables.phrases import word_set
from inspections.tables.web_pages import is_web_page, page_grid
from inspections.tables.workbooks import XLS_MARK, is_workbook, sheet_grids

DEEPEST_HEADER = 3
ALL_SHEETS = "*"  # no sheet can have this name

UNITS, WEEKDAYS = word_set(vocabulary.COMMON_UNITS), word_set(vocabulary.DAY_WORDS)

IsHeading = Callable[[str], bool]
Score = Callable[[Row], int]  # how many of a row's cells are known as headings


@dataclass(frozen=True)
class Table:
    grid: Grid
    header: Row
    is_heading: IsHeading
    parts: tuple[Row, ...] = ()  # the rows that make the header
    titles: tuple[Row, ...] = ()  # those above it
    known: int = 0

    @property
    def headings(self) -> list[str]:
        return [cell_text(cell) for cell in self.header.cells]

    def rows(self) -> Iterator[Row]:
        """The rows under the header, cut to its width, less blank rows and repeated headers."""
        known = count_known(self.header, self.is_heading) or self.known
        parts = [_folded(row) for row in self.parts]
        sizes = set(map(len, parts))
        starts = {_first_words(row.filled) for row in self.parts}
        start = next((fold(heading) for heading in self.headings if self.is_heading(heading)), None)
        for row in self.grid.rows():
            if row.number <= self.header.number or not (filled := row.filled):
                continue
            first = _first_words(filled)
            if len(filled) in sizes and first in starts and _folded(row) in parts:
                continue
            starts_alike = len(filled) > 2 and first == start
            if not (starts_alike or self._is_header(row, known)):
                yield self._fitted(row)
            elif _folded(row) != _folded(self.header):
                # Reading on would put the values of the second table under the wrong headings.
                message = _("Row %(row)s starts a table with other columns. Keep one table here.")
                raise TableError(message % {"row": row.number})

    def _is_header(self, row: Row, known: int) -> bool:
        if any(map(is_figure, row.cells)):
            return False
        count = count_known(row, self.is_heading)
        return count * 2 > known and (count > 1 or _folded(row) == _folded(self.header))

    def _fitted(self, row: Row) -> Row:
        width = len(self.header.cells)
        if len(row.cells) == width:
            return row
        surplus = row.cells[width:]
        # Among commas even an empty surplus cell may come from an unquoted "28,5" further left.
        if any(surplus) or (surplus and self.grid.delimiter == ","):
            message = _(
                "This row has %(cells)s cells, but the header has %(width)s. "
                "Put quotation marks around a value that holds the delimiter."
            )
            return Row(
                row.number, [""] * width, message % {"cells": len(row.cells), "width": width}
            )
        padding: list[Cell] = [""] * (width - len(row.cells))
        return replace(row, cells=row.cells[:width] + padding)


def most_bytes(start: bytes, *, of_text: int) -> int:
    """How large a file that starts so may be."""
    if is_workbook(start):
        return MAX_XLS_BYTES if start.startswith(XLS_MARK) else MAX_WORKBOOK_BYTES
    try:
        return MAX_PAGE_BYTES if is_web_page(start) else of_text
    except TableError:  # it is no text at all, which is said when it is read
        return of_text


def grids_of(
    content: bytes, *, encoding: str | None, sheet: str | None, expected_text: Iterable[str] = ()
) -> list[Grid]:
    check_size(len(content), most_bytes(content, of_text=len(content)))
    if is_workbook(content):
        return sheet_grids(content, sheet=None if sheet == ALL_SHEETS else sheet)
    if is_web_page(content):
        return [page_grid(content, encoding=encoding, expected_text=expected_text)]
    return text_grids(content, encoding=encoding, expected_text=expected_text)


def tables_in(grids: list[Grid], is_heading: IsHeading, score: Score | None = None) -> list[Table]:
    """Those whose headings the caller knows: one, or one for each sheet that has such a table."""
    is_heading = lru_cache(maxsize=4096)(is_heading)
    score = score or partial(count_known, is_heading=is_heading)
    tops = [top_rows(grid) for grid in grids]
    found = (
        _find_header(grid, rows, is_heading, score)
        for grid, (rows, _error) in zip(grids, tops, strict=True)
    )
    if not (tables := list(filter(None, found))):
        raise why_no_table(tops)
    best = max(tables, key=_rank)
    if not best.grid.sheet or len(grids) == 1:
        return [best]
    rivals = [table for table in tables if table.known * 2 > best.known]
    if len(rivals) == 1:
        notes = [_("Only the sheet “%(name)s” was read.") % {"name": best.grid.sheet}]
    else:
        read, message = [t.grid.sheet for t in rivals], _("The sheet “%(name)s” was not read.")
        unread = (
            g for g, (rows, _e) in zip(grids, tops, strict=True) if rows and g.sheet not in read
        )
        notes = [message % {"name": grid.sheet} for grid in unread]
    first = rivals[0]
    return [
        replace(first, grid=replace(first.grid, notes=(*first.grid.notes, *notes))),
        *rivals[1:],
    ]


def several_sheets(grids: Iterable[Grid]) -> TableError:
    message = _("Several sheets hold such a table: %(names)s.")
    return TableError(message % {"names": ", ".join(grid.sheet for grid in grids)}, setting="sheet")


def top_rows(grid: Grid) -> tuple[list[Row], TableError | None]:
    """An error is only kept for now: it may come from trying the wrong delimiter."""
    rows: list[Row] = []
    try:
        for row in islice((row for row in grid.rows() if not row.is_blank), HEADER_WITHIN_ROWS):
            rows.append(row)
    except TableError as error:
        return rows, error
    return rows, None


def _find_header(grid: Grid, rows: list[Row], is_heading: IsHeading, score: Score) -> Table | None:
    """A title may hold a known word or two; a fuller header further down is a second table."""
    counts = {(start, start + 1): score(row) for start, row in enumerate(rows)}
    ends = {start: start + 1 for start in range(len(rows))}
    for depth in range(2, DEEPEST_HEADER + 1):
        for start in range(len(rows) - depth + 1):
            end = start + depth
            if all(_may_be_under(rows[start], lower) for lower in rows[start + 1 : end]):
                within = [
                    n for (first, last), n in counts.items() if start <= first and last <= end
                ]
                count, is_cut_off = score(joined_header(rows[start:end])), ends[start] == end - 1
                if count > max(within) or (
                    count
                    and is_cut_off
                    and _goes_on(
                        joined_header(rows[start : end - 1]), rows[end - 1], count >= max(within)
                    )
                ):
                    counts[start, end], ends[start] = count, end
    most = max(counts.values(), default=0)
    for start, end in ends.items():
        # A title joined to the header spoils its first heading.
        is_outdone = any(
            start < other < end and counts[other, ends[other]] >= counts[start, end]
            for other in ends
        )
        if counts[start, end] * 2 > most and not is_outdone:
            count, known = (
                counts[start, end],
                [c for c in joined_header(rows[start:end]).filled if is_heading(str(c))],
            )
            # Such as «Прокат» under “Before” and again under “Now”.
            if start and len(set(known)) < len(known) and len(rows[start - 1].filled) > 1:
                start -= 1
            parts, titles = tuple(rows[start:end]), tuple(rows[:start])
            return Table(grid, joined_header(parts), is_heading, parts, titles, count)
    return None


def _may_be_under(top: Row, lower: Row) -> bool:
    """It may number axles or days, but a record or a row of column numbers begins with a figure."""
    first = next(index for index, cell in enumerate(top.cells) if cell != "")
    own = next(index for index, cell in enumerate(lower.cells) if cell != "")
    starts_with_words = not cell_text(lower.cells[own])[:1].isdigit()
    if own > first or lower.cells[own] in top.cells:
        return not any(isinstance(c, Decimal) and c != c.to_integral_value() for c in lower.cells)
    return starts_with_words and (own < first or not any(map(is_figure, lower.cells)))


def _goes_on(top: Row, lower: Row, is_as_good: bool) -> bool:
    """True for a row of subheadings that adds nothing known. A row of units is not one."""
    pairs = list(zip_longest(top.cells, lower.cells, fillvalue=""))
    own = {
        fold(cell_text(below)).strip("().") for above, below in pairs if below not in ("", above)
    }
    if len(top.filled) < 2 or own <= UNITS or any(map(is_figure, lower.cells)):
        return False
    first = next(pair for pair in pairs if pair[0] != "")
    is_under_a_merge = any(above == "" != below for above, below in pairs) or own <= WEEKDAYS
    return first[0] == first[1] or (is_as_good and first[1] == "" and is_under_a_merge)


def joined_header(rows: Sequence[Row]) -> Row:
    """A heading that is merged across stands over each of the lower ones beside it."""
    if len(rows) == 1:
        return rows[0]
    headings: list[Cell] = []
    above = [""] * len(rows)
    for texts in zip_longest(*(map(cell_text, row.cells) for row in rows), fillvalue=""):
        is_new = False
        for level, text in enumerate(texts):
            if text or is_new or not any(texts[level:]):
                above[level], is_new = text, is_new or (bool(text) and text != above[level])
        headings.append(" ".join(dict.fromkeys(filter(None, above))))
        above = [text if set(above[i + 1 :]) - {"", text} else "" for i, text in enumerate(above)]
    return Row(rows[-1].number, headings)


def why_no_table(tops: list[tuple[list[Row], TableError | None]]) -> TableError:
    errors = [error for _rows, error in tops if error]
    if errors and len(errors) == len(tops):
        return errors[0]
    if not any(rows for rows, _error in tops):
        return TableError(_("The file is empty."))
    message = _("No known column heading is in the first %(n)s rows.")
    return TableError(message % {"n": HEADER_WITHIN_ROWS}, setting="columns")


def _rank(table: Table) -> tuple[int, int, int]:
    """The wrong delimiter finds fewer headings, or cuts "Visibility, m" in two."""
    headings = table.headings
    return table.known, -sum(map(bool, headings)), len(headings)


def count_known(row: Row, is_heading: IsHeading) -> int:
    return sum(1 for cell in row.cells if cell and isinstance(cell, str) and is_heading(cell))


def _first_words(filled: list[Cell]) -> str:
    return "" if is_figure(filled[0]) else fold(cell_text(filled[0]))


def _folded(row: Row) -> dict[int, str]:
    return {index: fold(cell_text(cell)) for index, cell in enumerate(row.cells) if cell != ""}
