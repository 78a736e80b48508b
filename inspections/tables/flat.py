"""A table with one heading to a column and one record to a row, and how it was made so."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from inspections.rules.language import gettext as _
from inspections.tables.columns import Headings, quoted
from inspections.tables.grid import Cell, Row
from inspections.tables.limits import SAMPLE_ROWS


@dataclass(frozen=True)
class FlatTable:
    headings: list[str]
    rows: Callable[[], Iterator[Row]]  # each call starts afresh; it gives the asides too
    file_headings: list[str]  # before any reshaping
    titles: tuple[Row, ...] = ()
    header: tuple[int, ...] = ()  # the numbers of its rows
    sheet: str = ""
    notes: tuple[str, ...] = ()  # on how the file was opened
    steps: tuple[str, ...] = ()  # each way in which it was reshaped, in words
    # The key of the column that was made of the headings, if other columns have moved for that.
    unfolded: str = ""
    counter: int | None = None  # a column that is headed like the assets' numbers, but counts rows

    def records(self) -> Iterator[Row]:
        return (row for row in self.rows() if not row.aside)

    def sample(self) -> list[Row]:
        return list(islice(self.records(), SAMPLE_ROWS))

    def name_of(self, index: int) -> str:
        if (heading := self.headings[index]) and self.headings.count(heading) > 1:
            return _("“%(name)s” (column %(n)s)") % {"name": heading, "n": index + 1}
        return quoted([heading]) or _("column %(n)s (no heading)") % {"n": index + 1}

    def keys(self, known: Headings) -> list[str]:
        """For each column, the key that its heading names, or nothing."""
        targets = enumerate(map(known.meant_by, self.headings))
        return [known.key_of(t) if t and at != self.counter else "" for at, t in targets]


def values_in(rows: list[Row], index: int) -> list[Cell]:
    return [row.cells[index] for row in rows if row.cells[index] != ""]
