"""The one step between a file and its mapping. Whatever its layout, it leaves a record to a row."""

from dataclasses import replace

from inspections.reshaping.across import header_score, unfolded
from inspections.reshaping.blanks import filled_down
from inspections.reshaping.bogies import counted_through
from inspections.reshaping.downward import OVER_NAMES, widened
from inspections.reshaping.pairs import sides_named_in, split_pairs
from inspections.reshaping.sheets import flat_sheet, is_a_sheet_to_each, stacked
from inspections.reshaping.yearless import dated
from inspections.tables.columns import Headings
from inspections.tables.flat import FlatTable
from inspections.tables.layouts import Layout, any_tables
from inspections.tables.phrases import heading_words
from inspections.tables.reading import ALL_SHEETS, Table, grids_of, several_sheets, tables_in


def read_flat(
    content: bytes, known: Headings, layout: Layout, *, by_hand: bool = True
) -> FlatTable:
    """With `by_hand`, it need have no known heading, since a person will map it."""

    def is_heading(text: str) -> bool:
        says_what = "date" in known.by_key and heading_words(text) in OVER_NAMES
        return says_what or known.knows(text) or known.knows(sides_named_in(text)[0])

    expected = list(known.vocabulary())
    grids = grids_of(content, encoding=layout.encoding, sheet=layout.sheet, expected_text=expected)
    score = header_score(known, is_heading)
    tables = (
        any_tables(grids, layout, is_heading, score)
        if by_hand
        else tables_in(grids, is_heading, score)
    )
    is_many = len(tables) > 1
    if is_many and layout.sheet != ALL_SHEETS and not is_a_sheet_to_each(tables, known):
        raise several_sheets(table.grid for table in tables)
    sheets = [_reshaped(table, known, layout, is_many) for table in tables]
    if not is_many:
        return sheets[0]
    return replace(stacked(sheets), unfolded=next((s.unfolded for s in sheets if s.unfolded), ""))


def _reshaped(table: Table, known: Headings, layout: Layout, is_one_of_many: bool) -> FlatTable:
    as_is = layout.shape == "as-is"
    flat = flat_sheet(table, known, as_is=as_is, is_one_of_many=is_one_of_many)
    if as_is:
        return flat
    every_blank = layout.blanks == "as-above"
    # Before the columns are unfolded, since a ditto mark means the cell above it in the file.
    flat = counted_through(dated(flat, known, layout.month), known)
    flat = filled_down(flat, known, every_blank=every_blank)
    flat = unfolded(widened(flat, known), known, layout.month)
    split = counted_through(split_pairs(flat, known, layout.sides), known)
    has_new_axles = "position" in split.keys(known) and "position" not in flat.keys(known)
    return filled_down(split, known, every_blank=False) if has_new_axles else split
