"""The first reading of a file: its preview, and its columns as guessed or as saved before."""

from dataclasses import asdict
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from inspections.imports.importers import Importer
from inspections.imports.models import Import
from inspections.imports.reading import table_of
from inspections.tables.errors import TableError
from inspections.tables.flat import FlatTable
from inspections.tables.grid import cell_text
from inspections.tables.guessing import Guess, guess_columns
from inspections.tables.reading import ALL_SHEETS

PREVIEW_ROWS, LOOKED_BACK = 5, 50
# The answers that suit the next file of the same form. A month or a sheet's name would not.
SAVED = ("shape", "sides", "blanks")
# The next file is seldom about the same asset or place, or of the same day.
OF_ONE_FILE = ("asset", "parent", "position", "station", "date")


def read_anew(importer: Importer) -> None:
    """Sets the job's preview, columns and fixed values."""
    job = importer.job
    applied = Import.objects.filter(
        kind=job.kind, variant=job.variant, unit=job.unit, state=Import.State.APPLIED
    )
    earlier = list(applied.defer("effects", "summary").order_by("-id")[:LOOKED_BACK])
    layout = _saved_layout(importer, earlier)
    table = table_of(importer, layout)
    guess = guess_columns(table, importer.headings)
    job.preview, job.columns, job.fixed = _preview(table, guess, layout), guess.columns, {}
    for other in earlier:
        if {*other.columns, *other.fixed} <= importer.headings.by_key.keys() and _fits(other, job):
            _map_as(other, job, guess)
            return
    job.preview["notes"] += guess.notes


def _preview(table: FlatTable, guess: Guess, layout: dict[str, str]) -> dict[str, Any]:
    rows = islice(table.records(), PREVIEW_ROWS)
    return {
        "headings": _cut(table.headings),
        "rows": [[cell_text(cell)[:60] for cell in row.cells] for row in rows],
        "header": list(table.header),
        "sheet": table.sheet,
        "notes": list(table.notes),
        "file_headings": _cut(table.file_headings),
        "steps": list(table.steps),
        "unfolded": table.unfolded,
        "layout": layout,
        "questions": list(map(asdict, guess.questions)),
        "unused": [],
    }


def _cut(headings: list[str]) -> list[str]:
    return [text[:200] for text in headings]


def _layout_of(job: Import) -> dict[str, str]:
    said = job.preview.get("layout", {}) | job.options
    return {k: v for k, v in said.items() if k in SAVED or (k, v) == ("sheet", ALL_SHEETS)}


def _saved_layout(importer: Importer, earlier: list[Import]) -> dict[str, str]:
    """What was said of the last file that had the same headings of its own."""
    if not any(map(_layout_of, earlier)):
        return {}
    try:
        own = _cut(table_of(importer, {"sheet": ALL_SHEETS}, as_is=True).file_headings)
    except TableError:
        return {}
    same = (other for other in earlier if other.preview.get("file_headings") == own)
    return next(map(_layout_of, same), {})


def _fits(other: Import, job: Import) -> bool:
    """A file of 0.1.0 was not reshaped. Its mapping holds if columns were only added since."""
    saved, now = other.preview["headings"], job.preview["headings"]
    if "steps" in other.preview:
        return bool(saved == now)
    return bool(saved == job.preview["file_headings"] == now[: len(saved)])


def _map_as(other: Import, job: Import, guess: Guess) -> None:
    job.fixed = {k: v for k, v in other.fixed.items() if k not in OF_ONE_FILE}
    saved = other.columns
    if "steps" not in other.preview:  # 0.1.0 took a row counter for a number, and passed flats over
        saved = {
            k: i for k, i in saved.items() if i not in guess.counters or k not in guess.columns
        }
        asked = {each.index for each in guess.questions if each.kind == "reading"}
        added = asked | set(range(len(other.preview["headings"]), len(job.preview["headings"])))
        saved |= {
            key: index
            for key, index in guess.columns.items()
            if (index in added or key in other.columns)
            and key not in saved
            and index not in saved.values()
        }
    job.fixed = {key: text for key, text in job.fixed.items() if key not in saved}
    job.columns = saved
    job.preview["unused"] = other.options.get("unused", other.preview.get("unused", []))
    job.preview["notes"].append(_("The columns are as they were for %(name)s.") % {"name": other})
