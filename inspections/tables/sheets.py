"""From sheets to one table: mark what is no record, carry the captions down, and stack them."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.tables.across import axles_across, days_across
from inspections.tables.asides import DIGIT, Asides, is_totals_row, text_of
from inspections.tables.captions import Captions, captions_above, captions_in, captions_of_row
from inspections.tables.columns import Headings
from inspections.tables.flat import SAMPLE_ROWS, FlatTable, values_in
from inspections.tables.grid import Cell, Row, cell_text
from inspections.tables.phrases import BARE, heading_words
from inspections.tables.profiles import Profile, wheel_or_side_in
from inspections.tables.reading import Table
from inspections.tables.vocabulary import COUNTER

NUMBERED_SHEET = re.compile(r"№?\s*([0-9]{3,}[-\w]*)")
PLACES = ("unit", "line", "station")  # whose name alone may stand over a group of rows
YEAR = re.compile(r"(19|20)[0-9]{2}")


def flat_sheet(table: Table, known: Headings, *, as_is: bool, is_one_of_many: bool) -> FlatTable:
    sample = list(islice(table.rows(), SAMPLE_ROWS))
    targets = enumerate(map(known.meant_by, table.headings))
    of_names = {i for i, t in targets if t and t.key == "name" and t.field.required}
    asides, sheet = Asides(table.headings, sample, of_names), table.grid.sheet
    header = tuple(row.number for row in table.parts)
    flat = FlatTable(
        table.headings, table.rows, table.headings, table.titles, header, sheet, table.grid.notes
    )
    records = [row for row in sample if not asides.reason(row)]
    records = [row for row in records if len(row.filled) > 1] or records
    profiles = [Profile.of(values_in(records, index)) for index in range(len(flat.headings))]
    flat = replace(flat, counter=_counter(flat, profiles, known))
    lacking = set() if as_is or not table.parts else _lacking(flat, profiles, known)
    first = (_of_sheet(sheet, known) if is_one_of_many else {}) | captions_above(
        table.titles, known
    )
    named = [key for key in known.recognisers if key in PLACES and key not in flat.keys(known)]
    lines = (
        []
        if as_is or len(table.headings) < 2
        else [text_of(row) for row in sample if len(set(row.filled)) == 1]
    )
    named = [key for key in named if any(map(known.recognisers[key], lines))]
    between = [own for row in sample if (own := _section(row, lacking, known))]
    keys = [
        key for key in known.by_key if key in lacking and any(key in c for c in (first, *between))
    ]
    keys += (key for key in named if key not in keys)
    where = _("sheet %(name)s") % {"name": sheet} if is_one_of_many else ""

    def place_in(row: Row) -> Captions:
        """A line that names no known depot is taken for one too, lest its rows join the last."""
        if not named or len(set(row.filled)) != 1 or is_totals_row(row) or asides.is_signature(row):
            return {}
        fitting = [key for key in named if known.recognisers[key](text_of(row))]
        return dict.fromkeys(fitting[:1] or (named if asides.reason(row) else []), text_of(row))

    def rows() -> Iterator[Row]:
        captions = first
        for row in table.rows():
            row = replace(row, where=where) if where else row
            if keys and (own := _section(row, set(keys), known) or place_in(row)):
                captions = captions | own
                note = _("Row %(row)s names what the rows below it are about: %(text)s")
                yield replace(row, aside=note % {"row": row.place, "text": text_of(row)[:80]})
            elif reason := asides.reason(row):
                # It may name another car in words that are not known here.
                if (
                    between
                    and len(row.filled) == 1
                    and DIGIT.search(text_of(row))
                    and not is_totals_row(row)
                ):
                    captions = {k: v for k, v in captions.items() if k == "date"}
                yield replace(row, aside=reason)
            elif keys:
                yield replace(row, cells=[*row.cells, *(captions.get(key, "") for key in keys)])
            else:
                yield row

    step = _("“%(name)s” is taken from the text above the rows.")
    steps = tuple(step % {"name": known.label(key)} for key in keys)
    return replace(
        flat, headings=[*flat.headings, *map(known.heading, keys)], rows=rows, steps=steps
    )


def _section(row: Row, lacking: set[str], known: Headings) -> Captions:
    if not lacking or sum(cell_text(cell)[:1].isdigit() for cell in row.filled) > 2:
        return {}
    if is_totals_row(row):
        return {}
    found = captions_of_row(row, known)
    return found if found.keys() & lacking else {}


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


def _lacking(table: FlatTable, profiles: list[Profile], known: Headings) -> set[str]:
    """The keys that a caption may supply, since no column holds them or what stands for them."""
    held = set(keys := table.keys(known))
    by_position = "position" in held or bool(axles_across(table.headings, known))
    by_position = by_position or any(
        wheel_or_side_in(h) and DIGIT.search(h) for h in table.headings
    )
    by_position = by_position or any(
        key in ("asset", "side") and own.holds_positions(with_sides=key == "side")
        for key, own in zip(keys, profiles, strict=True)
    )
    if by_position:
        held.add("asset")
    else:
        held.add("parent")
    if any(own.holds_dates for own in profiles if own.count > 1) or days_across(
        table.headings, known
    ):
        held.add("date")
    return {key for key, target in known.by_key.items() if target.in_titles} - held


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
    return replace(
        sheets[0], headings=list(headings.values()), rows=rows, steps=steps, sheet="", counter=None
    )
