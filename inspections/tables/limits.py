"""How large a file may be."""

from typing import BinaryIO

from inspections.rules.language import gettext as _
from inspections.sheets import source
from inspections.tables.errors import TableError

MEGABYTE = 1024 * 1024
MAX_BYTES = 100 * MEGABYTE
MAX_ROWS = source.MAX_ROWS
MAX_COLUMNS = 1_000

MAX_WORKBOOK_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_PACKED_BYTES = 80 * MEGABYTE  # its cells, as they are kept in memory
MAX_SECONDS = 300  # of processor time, to read them
MAX_SHEET_CELLS = 20_000_000  # filled rows times columns, in all the sheets that are read
MAX_CELL_CHARACTERS = source.MAX_CELL_CHARACTERS
MAX_WORKBOOK_CHARACTERS = 30_000_000

# Rows that are unpacked together: the first of every sheet, to find its header, and a sample.
HEADER_WITHIN_ROWS, SAMPLE_ROWS = 50, 1000
MAX_WORKBOOK_COLUMNS = 20_000
# A row weighs one for each filled cell, and one more for so many characters.
CHARACTERS_TO_A_CELL = 10
MAX_TOP_WEIGHT, MAX_SAMPLE_WEIGHT = 1_000_000, 500_000

# An xls file and a web page are held in memory whole, empty cells too.
MAX_XLS_BYTES = MAX_PAGE_BYTES = 20 * MEGABYTE
MAX_XLS_CELLS = MAX_PAGE_CELLS = source.MAX_XLS_CELLS
MAX_PAGE_ROWS = 100_000


def read_limited(stream: BinaryIO) -> bytes:
    content = stream.read(MAX_BYTES + 1)
    check_size(len(content))
    return content


def check_size(size: int, most: int = MAX_BYTES) -> None:
    if size > most:
        raise TableError(_("The file is larger than %(n)s MB.") % {"n": most // MEGABYTE})


def check_extent(*, rows: int, columns: int, most_rows: int = MAX_ROWS) -> None:
    if rows > most_rows:
        raise TableError(_("The table has more than %(n)s rows.") % {"n": most_rows})
    if columns > MAX_COLUMNS:
        raise TableError(_("The table has more than %(n)s columns.") % {"n": MAX_COLUMNS})


def check_page_extent(*, rows: int, columns: int) -> None:
    check_extent(rows=rows, columns=columns, most_rows=MAX_PAGE_ROWS)
    if rows * columns > MAX_PAGE_CELLS:
        message = _("This web page spans more than %(n)s cells. Save it as xlsx or CSV.")
        raise TableError(message % {"n": MAX_PAGE_CELLS})
