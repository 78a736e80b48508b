"""Tables in HTML, which accounting systems export under the name .xls."""

import re
from collections.abc import Iterable
from functools import partial
from html.parser import HTMLParser

from inspections.rules.language import gettext as _
from inspections.tables.encodings import declared_encoding, decode, find_encoding
from inspections.tables.errors import TableError
from inspections.tables.grid import Cell, Grid, Row, tidy
from inspections.tables.limits import MAX_COLUMNS, check_page_extent

START = re.compile(
    r"\s*(<\?xml[^>]*>\s*)?<(!doctype|!--|html|head|meta|body|table|style|div)", re.I
)
CHARSET = re.compile(rb"<meta[^>]+charset=[\"']?(utf-8|windows-1251|koi8-[ru]|cp866)", re.I)
SAMPLE_BYTES = 4096
BLOCKS = frozenset({"br", "p", "div", "h1", "h2", "h3", "h4", "caption", "li"})
UNSEEN = frozenset({"script", "style", "title", "xml"})


def is_web_page(content: bytes) -> bool:
    sample = content[:SAMPLE_BYTES]
    return bool(START.match(sample.decode(declared_encoding(sample) or "latin-1", "ignore")))


def page_grid(content: bytes, *, encoding: str | None, expected_text: Iterable[str]) -> Grid:
    """All its tables as one sheet, with each line of text around them as a row."""
    named = CHARSET.search(content[:SAMPLE_BYTES])
    encoding, _is_guessed = find_encoding(
        content, encoding or (named[1].decode() if named else None), expected_text
    )
    page = _Page()
    try:
        page.feed(decode(content, encoding))
        page.close()
    except AssertionError:  # how the parser refuses a broken declaration
        raise TableError(_("This web page is damaged.")) from None
    page.end_row()
    return Grid(rows=partial(iter, page.rows))


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self._cells: list[Cell] = []
        self._text: list[str] = []
        self._span: tuple[int, int] | None = None  # the rows and columns of the open cell
        self._merged_down: dict[int, tuple[int, Cell]] = {}  # by column: its last row, its value
        self._is_in_row = self._is_unseen = False
        self._width = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_endtag(tag)  # a cell or a row may have been left open
        self._is_unseen = tag in UNSEEN or (self._is_unseen and tag not in ("body", "table"))
        if tag in ("tr", "td", "th"):
            self._is_in_row = True
        if tag in ("td", "th"):
            given = dict(attrs)
            self._span = _count(given.get("rowspan")), _count(given.get("colspan"))

    def handle_endtag(self, tag: str) -> None:
        if tag in UNSEEN:
            self._is_unseen = False
        elif tag in ("td", "th"):
            self._end_cell()
        elif tag in ("tr", "table") or (tag in BLOCKS and not self._is_in_row):
            self.end_row()
        elif tag in BLOCKS:
            self._text.append(" ")

    def handle_data(self, data: str) -> None:
        if not self._is_unseen:
            self._text.append(data)

    def _taken_text(self) -> str:
        text, self._text = " ".join(tidy("".join(self._text)).split()), []
        return text

    def _end_cell(self) -> None:
        text = self._taken_text()
        if self._span is None:
            return
        (height, width), self._span = self._span, None
        self._fill_merged()
        last_row = len(self.rows) + height
        for cell in (text, *[""] * (width - 1)):
            self._merged_down[len(self._cells)] = (last_row, cell)
            self._cells.append(cell)
        self._width = max(self._width, len(self._cells))
        check_page_extent(rows=len(self.rows) + 1, columns=self._width)

    def _fill_merged(self) -> None:
        while (above := self._merged_down.get(len(self._cells))) and above[0] > len(self.rows):
            self._cells.append(above[1])

    def end_row(self) -> None:
        if self._is_in_row:
            self._end_cell()
            self._fill_merged()
            self.rows.append(Row(len(self.rows) + 1, self._cells))
        elif line := self._taken_text():
            self.rows.append(Row(len(self.rows) + 1, [line]))
        self._cells, self._is_in_row = [], False
        check_page_extent(rows=len(self.rows), columns=self._width)


def _count(given: str | None) -> int:
    found = re.match(r"\s*([0-9]{1,6})", given or "")
    return min(max(int(found[1]), 1), MAX_COLUMNS) if found else 1
