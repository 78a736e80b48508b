"""CSV and TSV files."""

import csv
import re
from collections.abc import Iterable, Iterator
from functools import partial

from inspections.rules.language import gettext as _
from inspections.tables.encodings import find_encoding, open_text
from inspections.tables.errors import TableError
from inspections.tables.grid import Grid, Row, tidy
from inspections.tables.limits import check_extent

# The comma is last, so that "10,5" in a file of one column stays one number.
DELIMITERS = "\t;,"
DECLARED_DELIMITER = re.compile(r'"?sep=([^"\r\n])"?[\t;, ]*[\r\n]*', re.IGNORECASE)
CODE_FENCE = re.compile(r"```\w*\s*")  # around a table copied from a chat


def text_grids(
    content: bytes, *, encoding: str | None = None, expected_text: Iterable[str] = ()
) -> list[Grid]:
    """The file split at each delimiter that it may use."""
    encoding, is_guessed = find_encoding(content, encoding, expected_text)
    note = _("The file names no encoding, and was read as %(encoding)s.") % {"encoding": encoding}
    declared = DECLARED_DELIMITER.fullmatch(open_text(content, encoding).readline())
    return [
        Grid(
            rows=partial(_rows, content, encoding, delimiter, skip=1 if declared else 0),
            delimiter=delimiter,
            notes=(note,) if is_guessed else (),
            lines=partial(open_text, content, encoding),
        )
        for delimiter in (declared[1] if declared else DELIMITERS)
    ]


def _rows(content: bytes, encoding: str, delimiter: str, *, skip: int) -> Iterator[Row]:
    lines = open_text(content, encoding)
    for _line in range(skip):
        lines.readline()
    # Strict, or else a quotation mark left open would swallow the rows after it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True)
    number = skip + 1
    try:
        for cells in reader:
            check_extent(rows=number, columns=len(cells))
            if len(cells) != 1 or not CODE_FENCE.fullmatch(cells[0]):
                yield Row(number, [tidy(cell) for cell in cells])
            number = skip + reader.line_num + 1
    except csv.Error:
        message = _("Row %(row)s has an unmatched quotation mark or an overlong cell.")
        raise TableError(message % {"row": number}) from None
