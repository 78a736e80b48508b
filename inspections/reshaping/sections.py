"""Carry what a title or a line between the rows says down to the rows, as more columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from inspections.reshaping.across import axles_across, days_across
from inspections.reshaping.captions import DATE, Captions, captions_of_line, opens_with_a_caption
from inspections.rules.language import gettext as _
from inspections.tables.asides import DIGIT, SHOWN, Asides, text_of
from inspections.tables.columns import Headings
from inspections.tables.flat import FlatTable
from inspections.tables.grid import Row, cell_text, is_figure
from inspections.tables.profiles import Profile, wheel_or_side_in

PLACES = ("unit", "line", "station")  # whose name alone may stand over a group of rows
MOST_CELLS = 8


def lacking_keys(table: FlatTable, profiles: list[Profile], known: Headings) -> set[str]:
    """Those that a caption may supply, since no column holds them or what stands for them."""
    held = set(keys := table.keys(known))
    by_position = (
        "position" in held
        or axles_across(table.headings, known)
        or any(wheel_or_side_in(text) and DIGIT.search(text) for text in table.headings)
        or any(
            key in ("asset", "side") and own.holds_positions(with_sides=key == "side")
            for key, own in zip(keys, profiles, strict=True)
        )
    )
    held.add("asset" if by_position else "parent")
    if any(own.holds_dates for own in profiles) or days_across(table.headings, known):
        held.add("date")
    return {key for key, target in known.by_key.items() if target.in_titles} - held


class Sections:
    def __init__(
        self,
        table: FlatTable,
        sample: Sequence[Row],
        asides: Asides,
        known: Headings,
        lacking: set[str],
        above: Captions,
    ) -> None:
        self._table, self._asides, self._known = table, asides, known
        self._lacking, self._above = lacking, above
        self._titles = {_form_of(row) for row in table.titles}
        lines = [text_of(row) for row in sample if len(set(row.filled)) == 1]
        places = [
            key for key in PLACES if key in known.recognisers and key not in table.keys(known)
        ]
        self._places = [
            key
            for key in places
            if len(table.headings) > 1 and any(map(known.recognisers[key], lines))
        ]
        self._between = {key for row in sample for key in self._captions(row)}
        given = (above.keys() | self._between) & lacking | set(self._places)
        self.keys = [key for key in known.by_key if key in given]

    def rows(self) -> Iterator[Row]:
        captions = self._above
        for row in self._table.rows():
            aside = self._asides.reason(row)
            if self.keys and (own := self._captions(row) or self._place(row, aside)):
                captions = captions | own
                aside = _("Row %(row)s names what the rows below it are about: %(text)s")
                aside %= {"row": row.place, "text": text_of(row)[:SHOWN]}
            elif self.keys and aside and self._asides.is_remark(row):
                captions = {k: v for k, v in captions.items() if not self._may_replace(row, k)}
            if self.keys or aside:
                cells = [*row.cells, *(captions.get(key, "") for key in self.keys)]
                row = replace(row, cells=cells, aside=aside)
            yield row

    def _captions(self, row: Row) -> Captions:
        """A remark may name a car too, so the line must open with it, or repeat a title."""
        if not self._lacking or len(row.filled) > MOST_CELLS:
            return {}
        figures = [cell_text(cell) for cell in row.filled if is_figure(cell)]
        if len(figures) > 2 or self._asides.is_total(row) or self._asides.has_a_finding(row):
            return {}
        found = captions_of_line(text := text_of(row), self._known)
        is_clean = all(figure in found.values() for figure in figures) and (
            opens_with_a_caption(text, self._known) or _form_of(row) in self._titles
        )
        return found if is_clean and found.keys() & self._lacking else {}

    def _place(self, row: Row, aside: str) -> Captions:
        """A line that names no known depot is taken for one too, lest its rows join the last."""
        if not self._places or len(set(row.filled)) != 1:
            return {}
        fitting = [key for key in self._places if self._known.recognisers[key](text_of(row))]
        is_unknown = aside and self._asides.is_remark(row)
        return dict.fromkeys(fitting[:1] or (self._places if is_unknown else []), text_of(row))

    def _may_replace(self, row: Row, key: str) -> bool:
        """It may name another car or day in words unknown here. The rows below are then refused."""
        text = text_of(row)
        if key == "date":
            return bool(DATE.search(text))
        is_in_sections = key in self._between or re.search("[0-9]{3}", DATE.sub("", text))
        return bool(is_in_sections and DIGIT.search(text) and _form_of(row) not in self._titles)


def _form_of(row: Row) -> str:
    return re.sub("[0-9]+", "0", text_of(row))
