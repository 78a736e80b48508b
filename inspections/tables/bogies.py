"""Axles that are counted within each bogie get their numbers in the car."""

from collections.abc import Iterator
from dataclasses import replace

from inspections.rules.language import gettext as _
from inspections.tables.asides import DITTO_MARK
from inspections.tables.columns import Headings
from inspections.tables.flat import FlatTable
from inspections.tables.grid import Row
from inspections.tables.profiles import position_in
from inspections.tables.vocabulary import HEADINGS

IN_A_BOGIE = 2


def counted_through(table: FlatTable, known: Headings) -> FlatTable:
    names = [known.phrase(name) for name in HEADINGS["bogie"]]
    said = (known.phrase(heading) for heading in table.headings)
    bogie = next((i for i, each in enumerate(said) if any(map(each.is_short_for, names))), None)
    keys = table.keys(known)
    if bogie is None or "parent" not in keys or keys[bogie]:
        return table
    axle = next((keys.index(key) for key in ("position", "asset") if key in keys), None)
    if axle is None:
        return table
    pairs = [
        (position_in(row.cells[bogie]), position_in(row.cells[axle])) for row in table.records()
    ]
    # A bogie's serial number is no position, and axles 3 and 4 are counted through already.
    axles = {at for _own, at in pairs if at}
    if not (any(own for own, _at in pairs) and axles) or max(axles) > IN_A_BOGIE:
        return table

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

    step = _("Axles are counted within each bogie. Axle 1 of bogie 2 is read as the car’s axle 3.")
    return replace(table, rows=rows, steps=(*table.steps, step))
