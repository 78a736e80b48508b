"""Write a table as CSV or xlsx. Numbers and dates stay what they are, and text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from typing import IO, Any
from zoneinfo import ZoneInfo

from inspections.rules.language import current_language
from inspections.rules.language import gettext as _
from inspections.tables.cells import GUARDED

Value = str | int | Decimal | bool | date | None
LIKE_A_FORMULA = re.compile(r"'*[-=+@\t\r]")
TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
XLSX_ROWS = 1_048_575


@dataclass(frozen=True)
class Sheet:
    headings: Sequence[str]
    rows: Iterable[Sequence[Value]]


def write_sheet(sheet: Sheet, stream: IO[bytes], form: str, zone: ZoneInfo) -> None:
    (_write_xlsx if form == "xlsx" else _write_csv)(sheet, stream, zone)


def _write_csv(sheet: Sheet, stream: IO[bytes], zone: ZoneInfo) -> None:
    """As Excel expects it in this language."""
    is_english = current_language() == "en"

    def text(value: Value) -> object:
        match value:
            case bool():
                return _("yes") if value else _("no")
            case Decimal():
                # Three decimals after a comma could be taken for thousands.
                written = f"{value:f}" + "0" * (value.as_tuple().exponent == -3)
                return written if is_english else written.replace(".", ",")
            case datetime():
                return f"{value.astimezone(zone):%Y-%m-%d %H:%M:%S}"
            case str() if LIKE_A_FORMULA.match(value):
                return f"'{value}"
        return value

    lines = io.TextIOWrapper(stream, "utf-8-sig", newline="")
    writer = csv.writer(lines, delimiter="," if is_english else ";")
    headings, rows = _with_zone(sheet, zone)
    writer.writerow(map(text, headings))
    writer.writerows(map(text, row) for row in rows)
    lines.detach()


def _with_zone(sheet: Sheet, zone: ZoneInfo) -> tuple[list[str], Iterable[Sequence[Value]]]:
    """Names the zone over each column that holds times."""
    rows = iter(sheet.rows)
    first = list(islice(rows, 1000))
    timed = {i for row in first for i, value in enumerate(row) if isinstance(value, datetime)}
    headings = [
        f"{text} ({zone.key})" if i in timed else text for i, text in enumerate(sheet.headings)
    ]
    return headings, chain(first, rows)


def _write_xlsx(sheet: Sheet, stream: IO[bytes], zone: ZoneInfo) -> None:
    import xlsxwriter  # seldom needed

    with xlsxwriter.Workbook(stream, {"constant_memory": True}) as book:
        bold, day, moment = map(
            book.add_format,
            ({"bold": True}, {"num_format": "dd.mm.yyyy"}, {"num_format": "dd.mm.yyyy hh:mm"}),
        )
        headings, rows = _with_zone(sheet, zone)

        def new_page() -> Any:
            page = book.add_worksheet()
            page.freeze_panes(1, 0)
            for column, heading in enumerate(headings):
                page.set_column(column, column, min(max(len(heading) + 2, 18), 50))
                page.write_string(0, column, heading, bold)
            return page

        page = new_page()
        for count, row in enumerate(rows):
            page = new_page() if count and not count % XLSX_ROWS else page
            for column, value in enumerate(row):
                at = (count % XLSX_ROWS + 1, column)
                match value:
                    case bool():
                        page.write_boolean(*at, value)
                    case int() | Decimal():
                        page.write_number(*at, value)
                    case datetime():
                        page.write_datetime(
                            *at, value.astimezone(zone).replace(tzinfo=None), moment
                        )
                    case date() if value.year > 1900:
                        page.write_datetime(*at, value, day)
                    case _ if value:
                        # Read back, a leading apostrophe is taken for the guard of a CSV file.
                        text = str(value)
                        page.write_string(*at, f"'{text}" if GUARDED.match(text) else text)
