"""From an import's file and what its person has said, to records."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

from django.utils.translation import gettext as _

from inspections.imports.importers import Importer
from inspections.imports.models import Import
from inspections.reshaping.blanks import CARRIED
from inspections.reshaping.flattening import read_flat
from inspections.rules.errors import InputError, Problem
from inspections.tables.cells import CellReader, Notation
from inspections.tables.errors import TableError
from inspections.tables.flat import FlatTable
from inspections.tables.guessing import Question, open_questions
from inspections.tables.layouts import Layout
from inspections.tables.records import Record, gather, survey
from inspections.tables.targets import Column

LAYOUT = tuple(each.name for each in fields(Layout))


def table_of(
    importer: Importer, saved: Mapping[str, str] | None = None, *, as_is: bool = False
) -> FlatTable:
    """`saved` is the layout of an earlier file. By default it is read as it was for its preview."""
    job = importer.job
    if saved is None:
        # A file that 0.1.0 previewed was mapped with no reshaping.
        saved = job.preview.get("layout", {"shape": "as-is"})
    said: dict[str, Any] = {**saved, **job.options, **({"shape": "as-is"} if as_is else {})}
    if "header" in said:
        said["header"] = tuple(said["header"])
    layout = Layout(**{name: said[name] for name in LAYOUT if name in said})
    return read_flat(job.original.read_bytes(), importer.headings, layout)


def questions_of(job: Import) -> list[Question]:
    return [Question(**each) for each in job.preview.get("questions", [])]


def unused_of(job: Import) -> list[int]:
    return list(job.options.get("unused", job.preview.get("unused", [])))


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
    if (key := job.preview.get("unfolded")) and key not in job.columns:
        message = _("“%(name)s” comes from the headings. Choose its column, or turn reshaping off.")
        raise InputError.at(f"columns.{key}", message % {"name": headings.label(key)})
    importer.check_columns(columns)
    given = dict.fromkeys(job.fixed, -1) | job.columns
    if asked := open_questions(questions_of(job), given, unused_of(job), headings, [*names, ""]):
        remedy = _("Say what it holds, or leave it unused.")
        raise InputError(*(Problem(f"unused.{q.index}", f"{q.text} {remedy}") for q in asked))
    return columns


def _reader(importer: Importer, column: Column) -> CellReader:
    options = importer.job.options
    notation = Notation(
        options.get("date_order"),
        options.get("decimal_mark"),
        keeps_time=True,
        today=importer.access.today,
    )
    return CellReader(column, importer.headings.units(column.target.field), notation)


def records_of(
    importer: Importer, table: FlatTable, progress: Callable[[float], None]
) -> Iterator[Record]:
    job = importer.job
    if [text[:200] for text in table.headings] != job.preview["headings"]:
        raise TableError(_("The file now reads otherwise than in its preview. Upload it again."))
    readers, fixed = [_reader(importer, c) for c in columns_of(importer)], list(job.fixed.values())
    for text in (*table.notes, *table.steps):
        importer.summary.note(text)
    in_file = readers[: len(job.columns)]
    rows, count = survey(table, in_file, importer.summary.note, importer.most_rows)
    needed = [
        r.column
        for r in readers
        if r.column.target.part == "record" and r.column.target.field.required
    ]
    whole = (replace(row, cells=row.cells + fixed) for row in rows) if fixed else rows
    done = 0
    for record in gather(whole, readers, in_order=False):
        progress((done := done + len(record.rows)) / count)
        for column in needed if not record.problems else []:
            if column.target.path not in record.values:
                may_repeat = column.target.key in CARRIED and done > len(record.rows)
                error = TableError(
                    _("This field is required."), setting="blanks" if may_repeat else None
                )
                record.refuse(error, row=record.rows[0], column=column)
        yield record
