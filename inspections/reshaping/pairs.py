"""A cell that holds two things becomes two columns: «29/28,5», or the wheel «3Л»."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.rules.numbers import is_absent
from inspections.rules.procedures import SIDES
from inspections.tables.columns import Headings, quoted
from inspections.tables.errors import TableError
from inspections.tables.flat import FlatTable, values_in
from inspections.tables.grid import Cell, Row, cell_text
from inspections.tables.phrases import side_of
from inspections.tables.profiles import Profile, wheel_in
from inspections.tables.spoilt import refuse_made_a_date

BOTH = re.compile(r"\(?\b([^\W\d]+)\.? ?[/\\|] ?([^\W\d]+)\b\.?\)?")
PAIR = re.compile(r"([^/\\|;]*?) ?[/\\|;] ?([^/\\|;]*)")


@dataclass(frozen=True)
class Split:
    headings: tuple[str, str]
    halves: Callable[[Cell], tuple[str, str] | None]
    step: str


def sides_named_in(heading: str) -> tuple[str, tuple[str, ...]]:
    """The heading without its «Л/П», and those two words."""
    for found in BOTH.finditer(heading):
        if {side_of(fold(word)) for word in found.groups()} == set(SIDES):
            return " ".join(heading.replace(found[0], " ").split()).strip(" ,"), found.groups()
    return heading, ()


def split_pairs(table: FlatTable, known: Headings, sides: str | None) -> FlatTable:
    """The second half goes in a new column at the end, so that the others keep their numbers."""
    if "side" not in known.by_key:
        return table
    sample = table.sample()
    found = (
        (index, _split(heading, Profile.of(values_in(sample, index)), table, known, sides))
        for index, heading in enumerate(table.headings)
    )
    if not (splits := {index: split for index, split in found if split}):
        return table

    def rows() -> Iterator[Row]:
        for row in table.rows():
            cells, problem = [*row.cells, *[""] * len(splits)], row.problem
            for at, (index, split) in enumerate(
                () if row.aside else splits.items(), len(row.cells)
            ):
                if is_absent(cell := cells[index]):
                    continue
                if halves := split.halves(cell):
                    cells[index], cells[at] = halves
                else:
                    problem = _why_no_pair(cell, table.name_of(index))
            yield replace(row, cells=cells, problem=problem)

    headings = [splits[i].headings[0] if i in splits else h for i, h in enumerate(table.headings)]
    headings += (split.headings[1] for split in splits.values())
    steps = (*table.steps, *(split.step for split in splits.values()))
    return replace(table, headings=headings, rows=rows, steps=steps)


def _split(
    heading: str, profile: Profile, table: FlatTable, known: Headings, sides: str | None
) -> Split | None:
    if known.is_mapped(heading):
        return None
    step = _("“%(name)s” holds two values in a cell, and is read as “%(first)s” and “%(second)s”.")
    named = [known.meant_by(half) for half in heading.split("/")]
    if [target and target.key for target in named] == ["parent", "position"]:
        first, second = (half.strip() for half in heading.split("/"))
        return Split(
            (first, second), _halves, step % {"name": heading, "first": first, "second": second}
        )
    if "position" in known.by_key and profile.holds_positions(with_sides=True):
        first, second = known.heading("position"), known.heading("side")
        words = {"name": heading, "first": first, "second": second}
        return Split((first, second), wheel_in, step % words)
    rest, order = sides_named_in(heading)
    target = known.meant_by(rest)
    if not (rest and profile.values) or profile.holds_sides:
        return None
    if not order:
        if not (target and target.needs_side and profile.mostly(_halves)):
            return None
        if sides is None:
            message = _(
                "%(name)s holds two values in a cell, and does not say which side is first."
            )
            raise TableError(message % {"name": quoted([heading])}, setting="sides")
        order = tuple(str(SIDES[side]) for side in sides.split("-"))
    elif "side" in table.keys(known) and not profile.mostly(_halves):
        return None
    first, second = (f"{rest}, {side}" for side in order)
    return Split(
        (first, second), _halves, step % {"name": heading, "first": first, "second": second}
    )


def _halves(cell: Cell) -> tuple[str, str] | None:
    found = PAIR.fullmatch(cell_text(cell).replace("н/д", "-").replace("n/a", "-"))
    return (found[1], found[2]) if found else None


def _why_no_pair(cell: Cell, column: str) -> str:
    try:
        refuse_made_a_date(cell)
    except ValueError as error:
        return f"{column}: {error}"
    message = _("%(name)s needs two values, such as 29/28,5 or 29/-, and has “%(value)s”.")
    return message % {"name": column, "value": cell_text(cell)[:40]}
