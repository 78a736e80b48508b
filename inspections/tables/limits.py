"""How large a file may be."""

from typing import BinaryIO

from inspections.rules.language import gettext as _
from inspections.tables.errors import TableError

MEGABYTE = 1024 * 1024
MAX_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_ROWS = 5_000_000
MAX_COLUMNS = 1_000
# A sheet is loaded as a full rectangle, so one stray far-off cell costs as much as a filled one.
MAX_SHEET_CELLS = 20_000_000


def read_limited(stream: BinaryIO) -> bytes:
    content = stream.read(MAX_BYTES + 1)
    check_size(len(content))
    return content


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise TableError(_("The file is larger than %(n)s MB.") % {"n": MAX_BYTES // MEGABYTE})


def check_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        message = _("The workbook unpacks to more than %(n)s MB.")
        raise TableError(message % {"n": MAX_UNPACKED_BYTES // MEGABYTE})


def check_extent(*, rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise TableError(_("The table has more than %(n)s rows.") % {"n": MAX_ROWS})
    if columns > MAX_COLUMNS:
        raise TableError(_("The table has more than %(n)s columns.") % {"n": MAX_COLUMNS})


def check_sheet_extent(*, rows: int, columns: int) -> None:
    check_extent(rows=rows, columns=columns)
    if rows * columns > MAX_SHEET_CELLS:
        message = _("A sheet spans more than %(n)s cells. Delete stray cells far from the table.")
        raise TableError(message % {"n": MAX_SHEET_CELLS})
