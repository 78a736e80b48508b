"""From an import's file and what its person has said, to records."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from inspections.imports.importers import Importer
from inspections.imports.models import Import
from inspections.rules.errors import InputError
from inspections.tables.cells import CellReader, Notation
from inspections.tables.columns import Column
from inspections.tables.grid import cell_text
from inspections.tables.layouts import Layout, any_table
from inspections.tables.reading import Table
from inspections.tables.records import Record, gather, survey

PREVIEW_ROWS = 5


def table_of(importer: Importer) -> Table:
    options, headings = importer.job.options, importer.headings
    header = tuple(options["header"]) if "header" in options else None
    layout = Layout(options.get("encoding"), options.get("sheet"), header)
    return any_table(
        importer.job.original.read_bytes(), layout, headings.knows, headings.vocabulary()
    )


def preview_of(table: Table) -> dict[str, Any]:
    header = [row.number for row in table.parts or [table.header] if row.number]
    rows = [
        [cell_text(cell)[:60] for cell in row.cells] for row in islice(table.rows(), PREVIEW_ROWS)
    ]
    found = {"headings": [text[:200] for text in table.headings], "rows": rows, "header": header}
    return found | {"sheet": table.grid.sheet, "notes": list(table.grid.notes)}


def guess_columns(importer: Importer) -> None:
    """Map the columns as for the last file with these headings, or else by the headings' words."""
    job, headings = importer.job, importer.job.preview["headings"]
    applied = Import.objects.filter(
        kind=job.kind, variant=job.variant, unit=job.unit, state=Import.State.APPLIED
    )
    for earlier in applied.order_by("-id")[:50]:
        if (
            earlier.preview["headings"] == headings
            and {*earlier.columns, *earlier.fixed} <= importer.headings.by_key.keys()
        ):
            # The next file is seldom about the same asset, or the same day.
            job.fixed = {k: v for k, v in earlier.fixed.items() if k not in ("asset", "date")}
            job.columns = earlier.columns
            job.preview["notes"].append(
                _("The columns are as they were for %(name)s.") % {"name": earlier}
            )
            return
    keys = {id(target): key for key, target in reversed(importer.headings.by_key.items())}
    found: dict[str, list[int]] = {}
    for index, heading in enumerate(headings):
        if len(named := importer.headings.named(heading)) == 1:
            found.setdefault(keys[id(named[0])], []).append(index)
    # Of two columns that fit, neither is picked for the person.
    job.columns = {key: indexes[0] for key, indexes in found.items() if len(indexes) == 1}
    job.fixed = {}


def columns_of(importer: Importer) -> list[Column]:
    """A fixed value is read as one more column."""
    job, headings = importer.job, importer.headings
    names, columns = job.preview["headings"], []
    for key, index in job.columns.items():
        if key not in headings.by_key or not 0 <= index < len(names):
            raise InputError.at(f"columns.{key}", _("Unknown key."))
        heading = names[index] or _("column %(n)s (no heading)") % {"n": index + 1}
        columns.append(Column(index, heading, headings.by_key[key]))
    for index, (key, text) in enumerate(job.fixed.items(), start=len(names)):
        if key not in headings.by_key or key in job.columns:
            raise InputError.at(f"fixed.{key}", _("Give either a column or a fixed value."))
        columns.append(Column(index, headings.label(key), headings.by_key[key]))
        try:
            _reader(importer, columns[-1]).read(text)
        except ValueError as error:
            raise InputError.at(f"fixed.{key}", str(error)) from None
    importer.check_columns(columns)
    return columns


def _reader(importer: Importer, column: Column) -> CellReader:
    options = importer.job.options
    notation = Notation(options.get("date_order"), options.get("decimal_mark"), keeps_time=True)
    return CellReader(column, importer.headings.units(column.target.field), notation)


def records_of(
    importer: Importer, table: Table, progress: Callable[[int], None]
) -> Iterator[Record]:
    readers, fixed = (
        [_reader(importer, c) for c in columns_of(importer)],
        list(importer.job.fixed.values()),
    )
    in_file = readers[: len(importer.job.columns)]
    for text in table.grid.notes:
        importer.summary.note(text)
    skipped, last = survey(table, in_file, importer.summary.note, importer.most_rows)
    needed = [
        r.column
        for r in readers
        if r.column.target.part == "record" and r.column.target.field.required
    ]
    rows = (
        replace(row, cells=row.cells + fixed) if fixed else row
        for row in table.rows()
        if row.number not in skipped
    )
    for record in gather(rows, readers, in_order=False):
        progress(90 * record.rows[-1] // last)
        for column in needed if not record.problems else []:
            if column.target.path not in record.values:
                record.refuse(_("This field is required."), row=record.rows[0], column=column)
        yield record
