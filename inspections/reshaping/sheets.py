"""From sheets to one table: each with its captions, and then one under another."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from inspections.reshaping.across import axles_across
from inspections.reshaping.captions import Captions, captions_above, captions_in
from inspections.reshaping.sections import Sections, lacking_keys
from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.tables.asides import Asides
from inspections.tables.columns import Headings
from inspections.tables.flat import FlatTable, values_in
from inspections.tables.grid import Cell, Row
from inspections.tables.limits import SAMPLE_ROWS
from inspections.tables.phrases import BARE, heading_words
from inspections.tables.profiles import Profile
from inspections.tables.reading import Table
from inspections.tables.vocabulary import COUNTER

NUMBERED_SHEET = re.compile(r"№?\s*([0-9]{3,}[-\w]*)")
YEAR = re.compile(r"(19|20)[0-9]{2}")


def flat_sheet(table: Table, known: Headings, *, as_is: bool, is_one_of_many: bool) -> FlatTable:
    sheet, sample = table.grid.sheet, list(islice(table.rows(), SAMPLE_ROWS))
    where, asides = _("sheet %(name)s") % {"name": sheet}, Asides(table.headings, sample, known)

    def placed() -> Iterator[Row]:
        return (replace(row, where=where) for row in table.rows())

    header, rows = (
        tuple(row.number for row in table.parts),
        placed if is_one_of_many else table.rows,
    )
    flat = FlatTable(
        table.headings, rows, table.headings, table.titles, header, sheet, table.grid.notes
    )
    records = [row for row in sample if not asides.reason(row)]
    records = [row for row in records if len(row.filled) > 1] or records
    profiles = [Profile.of(values_in(records, index)) for index in range(len(flat.headings))]
    flat = replace(flat, counter=_counter(flat, profiles, known))
    lacking = set() if as_is or not table.parts else lacking_keys(flat, profiles, known)
    above = _of_sheet(sheet, known) if is_one_of_many else {}
    above |= captions_above(table.titles, known)
    sections = Sections(flat, [] if as_is else sample, asides, known, lacking, above)
    step = _("“%(name)s” is taken from the text above the rows.")
    return replace(
        flat,
        headings=[*flat.headings, *map(known.heading, sections.keys)],
        rows=sections.rows,
        steps=tuple(step % {"name": known.label(key)} for key in sections.keys),
    )


def _counter(table: FlatTable, profiles: list[Profile], known: Headings) -> int | None:
    """A first column «№» of 1, 2, 3, where the others tell the asset without it."""
    first = next((index for index, own in enumerate(profiles) if own.count), None)
    if first is None or heading_words(table.headings[first]) not in BARE:
        return None
    keys = table.keys(known)
    others = {key for index, key in enumerate(keys) if index != first}
    is_needless = others & {keys[first], "position", "parent"} - {""} or axles_across(
        table.headings, known
    )
    is_free = not known.is_mapped(table.headings[first])
    return first if profiles[first].is_counter and is_needless and is_free else None


def _of_sheet(name: str, known: Headings) -> Captions:
    numbered = NUMBERED_SHEET.fullmatch(name.strip())
    if numbered and not YEAR.fullmatch(numbered[1]):
        return {"parent" if "parent" in known.by_key else "asset": numbered[1]}
    return captions_in(name, known)


def is_a_sheet_to_each(tables: list[Table], known: Headings) -> bool:
    """True if each is about a car or a station of its own. Other sheets may be copies or drafts."""
    subjects = []
    for table in tables:
        found = _of_sheet(table.grid.sheet, known) | captions_above(table.titles, known)
        subjects.append(frozenset(fold(value) for key, value in found.items() if key != "date"))
    return all(subjects) and len(set(subjects)) == len(subjects)


def stacked(sheets: list[FlatTable]) -> FlatTable:
    """Columns are matched by their headings. One that a sheet lacks is empty in its rows."""
    headings: dict[tuple[str, int], str] = {}
    orders = []
    for sheet in sheets:
        seen = Counter[str]()
        orders.append(order := list[tuple[str, int]]())
        for index, heading in enumerate(sheet.headings):
            heading = COUNTER[0] if index == sheet.counter else heading
            seen[fold(heading)] += 1
            order.append((fold(heading), seen[fold(heading)]))
            headings.setdefault(order[-1], heading)

    def rows() -> Iterator[Row]:
        for sheet, order in zip(sheets, orders, strict=True):
            for row in sheet.rows():
                cells: dict[tuple[str, int], Cell] = dict(zip(order, row.cells, strict=False))
                yield replace(row, cells=[cells.get(column, "") for column in headings])

    names = ", ".join(sheet.sheet for sheet in sheets)
    step = _("These sheets are read as one table: %(names)s.") % {"names": names}
    steps = tuple(dict.fromkeys([step, *(each for sheet in sheets for each in sheet.steps)]))
    notes = tuple(dict.fromkeys(each for sheet in sheets for each in sheet.notes))
    whole = replace(sheets[0], headings=list(headings.values()), rows=rows, counter=None)
    return replace(whole, sheet="", steps=steps, notes=notes)
