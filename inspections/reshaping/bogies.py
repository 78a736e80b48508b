"""Axles that are counted within each bogie get their numbers in the car."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from inspections.rules.language import gettext as _
from inspections.tables.asides import DITTO_MARK, text_of
from inspections.tables.columns import Headings
from inspections.tables.errors import TableError
from inspections.tables.flat import FlatTable, values_in
from inspections.tables.grid import Row
from inspections.tables.limits import SAMPLE_ROWS
from inspections.tables.profiles import Profile, position_in
from inspections.tables.vocabulary import HEADINGS

IN_A_BOGIE = 2


def counted_through(table: FlatTable, known: Headings) -> FlatTable:
    keys = table.keys(known)
    axle = next((keys.index(key) for key in ("position", "asset") if key in keys), None)
    if axle is None or "parent" not in keys or _step() in table.steps:
        return table
    names, sample = [known.phrase(name) for name in HEADINGS["bogie"]], table.sample()
    axles = set(filter(None, map(position_in, values_in(sample, axle))))
    if not axles or max(axles) > IN_A_BOGIE:  # counted through already
        return table
    said = (known.phrase(heading) for heading in table.headings)
    columns = [
        i for i, each in enumerate(said) if not keys[i] and any(map(each.shared_with, names))
    ]
    lines = [*map(text_of, table.titles), *(row.aside for row in islice(table.rows(), SAMPLE_ROWS))]
    is_in_words = any(known.phrase(line).shared_with(name) for line in set(lines) for name in names)
    columns = [index for index in columns if values_in(sample, index)]
    if not (columns or is_in_words):
        return table
    if not columns or not Profile.of(values_in(sample, bogie := columns[0])).mostly(position_in):
        message = _(
            "The axles seem to be counted within each bogie. Give the bogie as 1 or 2 in a column, "
            "or count the axles through the car."
        )
        raise TableError(message)

    def rows() -> Iterator[Row]:
        last: tuple[int | None, int | None] = (None, None)
        for row in table.rows():
            own, at = (
                (None, None) if row.aside else (position_in(row.cells[i]) for i in (bogie, axle))
            )
            is_as_above = row.cells[bogie] == "" or DITTO_MARK.fullmatch(str(row.cells[bogie]))
            if at and is_as_above and at >= (last[1] or at + 1):
                own = last[0]  # under a merged cell
            if at and own:
                cells = [
                    *row.cells[:axle],
                    str((own - 1) * IN_A_BOGIE + at),
                    *row.cells[axle + 1 :],
                ]
                row, last = replace(row, cells=cells), (own, at)
            elif at:
                row = replace(row, problem=_("The bogie is not given."))
            yield row

    return replace(table, rows=rows, steps=(*table.steps, _step()))


def _step() -> str:
    return _("Axles are counted within each bogie. Axle 1 of bogie 2 is read as the car’s axle 3.")
