"""xlsx, xls and ods files."""

import io
import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.tables.archives import Extras, survey
from inspections.tables.errors import TableError
from inspections.tables.grid import Cell, Grid, Row, tidy
from inspections.tables.limits import check_sheet_extent

ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_MARK, XLS_MARK))


def sheet_grids(content: bytes, *, sheet: str | None = None) -> list[Grid]:
    """The named sheet, or else every visible one."""
    is_zipped = content.startswith(ZIP_MARK)
    caveat = _("In an xls file a failed formula reads as an empty cell. Prefer xlsx.")
    with _refusing_damage():
        extras = survey(ZipFile(io.BytesIO(content))) if is_zipped else {}
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [
            Grid(
                rows=partial(_rows, workbook.get_sheet_by_name(name), extras.get(name, Extras())),
                sheet=name,
                notes=() if is_zipped else (caveat,),
            )
            for name in _sheet_names(workbook, sheet)
        ]


def _sheet_names(workbook: CalamineWorkbook, wanted: str | None) -> list[str]:
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    names = [sheet.name for sheet in sheets]
    if wanted in names:
        return [wanted]
    if alike := [name for name in names if fold(name) == fold(wanted)]:
        return alike
    message = _("There is no sheet “%(name)s”. The sheets are: %(names)s.")
    raise TableError(message % {"name": wanted, "names": ", ".join(names)})


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (TableError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    # Zip, XML and calamine each fail in many ways, and a Rust panic is not even an Exception.
    except BaseException as error:
        message = _("The workbook is damaged, needs a password, or is not xlsx, xls or ods.")
        raise TableError(message) from error


def _rows(sheet: CalamineSheet, extras: Extras) -> Iterator[Row]:
    if sheet.end is None:
        return
    width = sheet.end[1] + 1
    check_sheet_extent(rows=sheet.end[0] + 1, columns=width)
    with _refusing_damage():
        merges = defaultdict(list)
        for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
            merges[top + 1].append((left, bottom + 1))
        for top, left, bottom in extras.merges:
            merges[top].append((left - 1, bottom))
        merged_down: dict[int, tuple[int, Cell]] = {}
        for number, values in enumerate(sheet.iter_rows(), start=1):
            # calamine gives the empty rows above the data, but not the empty columns beside it.
            padded = [""] * (width - len(values)) + values
            cells = [
                extras.failures.get((number, column)) or _cell(value)
                for column, value in enumerate(padded, start=1)
            ]
            # A cell merged down, such as a wheelset's number beside its two wheels, is in each row.
            for column, bottom in merges.get(number, ()):
                if column < width:
                    merged_down[column] = (bottom, cells[column])
            for column, (bottom, cell) in merged_down.items():
                if number <= bottom:
                    cells[column] = cell
            yield Row(number, cells)


def _cell(value: object) -> Cell:
    if isinstance(value, bool | date):
        return value
    if isinstance(value, int | float) and math.isfinite(value):
        # Fifteen significant digits are what a spreadsheet shows of a binary float.
        return Decimal(f"{value:.15g}")
    if isinstance(value, timedelta):
        minutes = round(value / timedelta(minutes=1))
        return f"{minutes // 60}:{minutes % 60:02}"
    return tidy(str(value))
