"""xlsx, xls and ods files."""

import io
import math
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from inspections.capped import TooCostly, call_capped
from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.sheets.source import Unreadable, Value
from inspections.tables import limits
from inspections.tables.errors import TableError
from inspections.tables.grid import Cell, Grid, Row, tidy
from inspections.tables.packed import PackedSheet
from inspections.tables.packing import ZIP_MARK, pack_workbook

XLS_MARK = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
STRAYS_NAMED = 10


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_MARK, XLS_MARK))


def sheet_grids(content: bytes, *, sheet: str | None = None) -> list[Grid]:
    """The named sheet, or else every visible one."""
    is_xls = content.startswith(XLS_MARK)
    try:
        names, sheets = call_capped(pack_workbook, content, sheet, seconds=limits.MAX_SECONDS)
    except TooCostly:
        raise _refusal(Unreadable("memory")) from None
    except Unreadable as error:
        raise _refusal(error) from None
    if sheet is not None and not sheets:
        message = _("There is no sheet “%(name)s”. The sheets are: %(names)s.")
        raise TableError(message % {"name": sheet, "names": ", ".join(names)})
    return [
        Grid(rows=partial(_rows, each), sheet=each.name, notes=tuple(_notes(each, is_xls)))
        for each in [each for each in sheets if each.name == sheet] or sheets
    ]


def unbounded_grids(content: bytes, *, sheet: str | None) -> list[Grid]:
    """For a workbook that release 0.1.0 took, and today's limits would refuse. It is read whole."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    def rows(name: str) -> Iterator[Row]:
        table = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for number, values in enumerate(table, start=1):
            yield Row(number, [tidy(v) if isinstance(v, str) else _cell(v) for v in values])

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [
        Grid(rows=partial(rows, each.name), sheet=each.name)
        for each in workbook.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
        and (fold(each.name) == fold(sheet) if sheet else each.visible == SheetVisibleEnum.Visible)
    ]


def _notes(sheet: PackedSheet, is_xls: bool) -> Iterator[str]:
    if is_xls:
        yield _("In an xls file a failed formula reads as an empty cell. Prefer xlsx.")
    if sheet.strays:
        cells = ", ".join(sheet.strays[:STRAYS_NAMED]) + "…" * (len(sheet.strays) > STRAYS_NAMED)
        message = _("Left out of the sheet “%(sheet)s”, as far from its table: %(cells)s.")
        yield message % {"sheet": sheet.name, "cells": cells}


def _refusal(error: Unreadable) -> TableError:
    match error.reason:
        case "damaged":
            return TableError(
                _("The workbook is damaged, needs a password, or is not xlsx, xls or ods.")
            )
        case "memory":
            return TableError(_("The workbook holds too much. Split it, or save it as CSV."))
        case "unpacked":
            most = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
            message = _("The workbook unpacks to more than %(n)s MB.")
        case "rows":
            most, message = limits.MAX_ROWS, _("The table has more than %(n)s rows.")
        case "columns":
            most = limits.MAX_COLUMNS
            message = _(
                "The sheet “%(sheet)s” has more than %(n)s columns: it reaches the cell %(cell)s. "
                "Delete stray cells far from the table."
            )
        case "all columns":
            most = limits.MAX_WORKBOOK_COLUMNS
            message = _("The sheets have more than %(n)s columns in all. Split the workbook.")
        case "cells":
            most = limits.MAX_SHEET_CELLS
            message = _(
                "The sheets span more than %(n)s cells, and “%(sheet)s” reaches the cell %(cell)s. "
                "Delete stray cells far from the table, or split the workbook."
            )
        case "xls":
            most = limits.MAX_XLS_CELLS
            message = _(
                "The sheets span more than %(n)s cells, and one reaches the cell %(cell)s. "
                "Delete stray cells far from the table, or save the workbook as xlsx."
            )
        case "long cell":
            most = limits.MAX_CELL_CHARACTERS
            message = _("The cell %(cell)s of the sheet “%(sheet)s” has over %(n)s characters.")
    return TableError(message % {"n": most, "sheet": error.sheet, "cell": error.cell})


def _rows(sheet: PackedSheet) -> Iterator[Row]:
    for number, values in sheet.rows():
        cells: list[Cell] = [""] * sheet.width
        for column, value in values.items():
            if column <= sheet.width:
                cells[column - 1] = _cell(value)
        yield Row(number, cells)


def _cell(value: Value) -> Cell:
    if isinstance(value, str | bool | date):
        return value
    if isinstance(value, int | float) and math.isfinite(value):
        # Fifteen significant digits are what a spreadsheet shows of a binary float.
        return Decimal(f"{value:.15g}")
    if isinstance(value, timedelta):
        minutes = round(value / timedelta(minutes=1))
        return f"{minutes // 60}:{minutes % 60:02}"
    return str(value)
