"""Readings that run down a column, as «км» over «часы» for each train, become columns."""

from collections.abc import Iterator
from dataclasses import replace

from inspections.reshaping.across import days_across, no_figures_note
from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.rules.numbers import is_absent
from inspections.tables.columns import Headings
from inspections.tables.flat import FlatTable, values_in
from inspections.tables.grid import Cell, Row, cell_text
from inspections.tables.phrases import plain_words
from inspections.tables.profiles import Profile, wheel_or_side_in
from inspections.tables.vocabulary import HEADINGS, NO_FAULTS

MOST_NAMES = 20
OVER_NAMES = frozenset(map(plain_words, HEADINGS["parameter"]))


def widened(table: FlatTable, known: Headings) -> FlatTable:
    """The column of names joins the headings of the days or wheels beside it."""
    figures = [each.index for each in days_across(table.headings, known)]
    if "side" in known.by_key:
        figures = [i for i, heading in enumerate(table.headings) if wheel_or_side_in(heading)]
    sample = table.sample() if figures else []
    others = [index for index in range(len(table.headings)) if index not in figures]
    of_names = next((i for i in others if _names_figures(values_in(sample, i), known)), None)
    if of_names is None:
        return table
    found = (cell_text(row.cells[of_names]) for row in table.records() if _has_any(row, figures))
    names = list({fold(name): name for name in found if name}.items())
    if len(names) > MOST_NAMES:
        return table
    kept, keys = [index for index in others if index != of_names], table.keys(known)
    subject = [
        at
        for at, index in enumerate(kept)
        if keys[index] in ("asset", "parent", "position", "date")
    ]

    counters = [i for i in kept if Profile.of(values_in(sample, i)).is_counter and not keys[i]]
    of_readings = {key for key, target in known.by_key.items() if target.part == "readings"}

    def merged(group: dict[str, Row]) -> Row:
        rows = list(group.values())
        cells = [_joined(values_in(rows[:1] if i in counters else rows, i)) for i in kept]
        cells += (
            group[key].cells[i] if key in group else "" for key, _name in names for i in figures
        )
        return replace(rows[0], cells=cells)

    def is_more_of(group: dict[str, Row], row: Row) -> bool:
        first = next(iter(group.values()))
        is_same = all(row.cells[kept[at]] in ("", first.cells[kept[at]]) for at in subject)
        return is_same and fold(cell_text(row.cells[of_names])) not in group

    def rows() -> Iterator[Row]:
        group: dict[str, Row] = {}
        for row in table.rows():
            name = "" if row.aside or row.problem else fold(cell_text(row.cells[of_names]))
            if name and name not in dict(names) and not known.knows(cell_text(row.cells[of_names])):
                name = ""  # a line of text, such as the title of the next card
                if not any(row.cells[index] != "" for index in kept if keys[index] in of_readings):
                    row = replace(row, aside=no_figures_note(row))
            if group and not (name and is_more_of(group, row)):
                yield merged(group)
                group = {}
            if name:
                group[name] = row
            else:
                problem = (
                    ""
                    if row.aside
                    else row.problem or _("This row does not say what its figures are.")
                )
                yield replace(row, cells=[""] * len(headings), problem=problem)
        if group:
            yield merged(group)

    headings = [table.headings[index] for index in kept]
    headings += (f"{name} {table.headings[i]}" for _key, name in names for i in figures)
    step = _("%(name)s says what each row holds. The rows of one asset are read together.")
    step %= {"name": table.name_of(of_names)}
    return replace(table, headings=headings, rows=rows, steps=(*table.steps, step))


def _joined(values: list[Cell]) -> Cell:
    """Each fault or remark is kept. Two numbers are then refused, if their column is read."""
    distinct = list(dict.fromkeys(values))
    telling = [value for value in distinct if str(value).casefold() not in NO_FAULTS] or distinct[
        :1
    ]
    return telling[0] if len(telling) == 1 else "; ".join(map(cell_text, telling))


def _has_any(row: Row, indexes: list[int]) -> bool:
    return any(row.cells[index] != "" for index in indexes)


def _names_figures(values: list[Cell], known: Headings) -> bool:
    names = {cell_text(value) for value in values if not is_absent(value)}
    return sum(any(t.is_number for t in known.named(name)) for name in names) * 2 >= len(names) > 0
