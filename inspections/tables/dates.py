"""Dates in a column, where the other values tell what 02/05/2026 means."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Literal

from dateutil import parser

from inspections.rules.language import gettext as _
from inspections.tables.errors import TableError
from inspections.tables.grid import Cell, cell_text

DateOrder = Literal["day-first", "month-first"]

YEAR_WORD = r" ?(?:года|року|год|рік|г|р)\b\.?"
# 14:30, or after a whole date 14-30 and 14.30.
TIME = re.compile(
    r"(?:(?<=\d)t|,? (?:в |о )?)(\d{1,2}(?::\d\d(?::\d\d(?:[.,]\d+)?)?|[-.]\d\d))"
    r"((?: ?[ap]m)?(?: ?(?:z|utc|[-+]\d\d(?::?\d\d)?))?)$"
)
ROUGH = re.compile(r"(?:(?P<month>\d\d?|[^\W\d]{3,})[-./ ]+)?(?P<year>(?:18|19|20)\d\d)")
NO_YEAR = re.compile(r"\d\d?[-./]\d\d?|\d\d?[-. ]*(?P<month>[^\W\d]{3,})")
YEAR_FIRST = re.compile(r"(\d{4})[-./](\d\d?)[-./](\d\d?)|(\d{4})(\d\d)(\d\d)")
# 26-05-02 could start with its year, so dashes need all four digits.
YEAR_LAST = re.compile(r"(\d\d?)([-./,])(\d\d?)\2(\d{4}|(?<!-)\d\d)")
NAMED_MONTH = (
    re.compile(r"(?P<day>\d\d?)[-. ]*(?P<month>[^\W\d]{3,})[-., ]+(?P<year>\d{4}|\d\d)"),
    re.compile(r"(?P<month>[^\W\d]{3,})[. ]+(?P<day>\d\d?),? (?P<year>\d{4})"),
)
MONTHS = (
    "january января январь січня січень",
    "february февраля февраль лютого лютий",
    "march марта березня березень",
    "april апреля апрель квітня квітень",
    "may мая май травня травень",
    "june июня июнь червня червень",
    "july июля июль липня липень",
    "august августа серпня серпень",
    "september сентября сентябрь вересня вересень",
    "october октября октябрь жовтня жовтень",
    "november ноября ноябрь листопада",
    "december декабря декабрь грудня грудень",
)
# Excel's day numbers from 1954 to 2064. Any other number is more likely in the wrong column.
SERIAL = re.compile(r"([2-5]\d{4})([.,]\d+)?")
SERIAL_ZERO = date(1899, 12, 30)
CENTURY_PIVOT = 69
EXCEL_START = range(1899, 1910)  # where it puts a year or a small number that it takes for a day


class RoughDate(date):
    """The first day of a year or a month, where no more was written."""

    has_month = False

    def covers(self, day: date) -> bool:
        return day.year == self.year and (day.month == self.month or not self.has_month)


@dataclass
class DateColumn:
    """Show it every cell with `observe` before the first `read`. A time of day is dropped."""

    order: DateOrder | None = None
    may_be_rough: bool = False
    _orders_seen: dict[str, set[DateOrder]] = field(
        default_factory=lambda: defaultdict(set), init=False
    )

    def observe(self, cell: Cell) -> None:
        if parts := YEAR_LAST.fullmatch(_bare(cell)):
            readings = _both_ways(parts)
            if len(readings) == 1:
                self._orders_seen[parts[2]].update(readings)

    def read(self, cell: Cell) -> date:
        if isinstance(cell, date):
            if cell.year in EXCEL_START:
                message = _("Excel has taken a number for a date, “%(value)s”. Type it again.")
                raise TableError(message % {"value": cell_text(cell)})
            return cell.date() if isinstance(cell, datetime) else cell
        text = _bare(cell)
        parts = YEAR_LAST.fullmatch(text)
        if day := self._settle(parts) if parts else _unambiguous(text):
            return day
        if self.may_be_rough and (day := first_day_of(text)):
            return day
        message = _("“%(value)s” is not a date.")
        if (short := NO_YEAR.fullmatch(text)) and (
            not short["month"] or month_named(short["month"])
        ):
            message = f"{message} {_('It lacks the year.')}"
        raise TableError(message % {"value": cell_text(cell)[:40]})

    def _settle(self, parts: re.Match[str]) -> date | None:
        readings = _both_ways(parts)
        if self.order:
            return readings.get(self.order)
        if len(set(readings.values())) < 2:
            return next(iter(readings.values()), None)
        orders = self._orders_seen[parts[2]]
        if parts[2] in ".,":
            orders = orders | {"day-first"}
        if len(orders) == 1:
            return readings[next(iter(orders))]
        details = {
            "value": parts[0],
            "one": readings["day-first"],
            "other": readings["month-first"],
        }
        message = _("“%(value)s” may mean %(one)s or %(other)s.")
        raise TableError(message % details, setting="date_order")


def with_time(day: date, cell: Cell) -> date:
    """A datetime, if the cell has a time of day. Midnight is how a spreadsheet says "none"."""
    if isinstance(cell, datetime):
        return cell if cell.time() != time() else day
    if (found := _time_in(_tidied(cell))) is None:
        return day
    clock = found[1].replace(",", ".") if ":" in found[1] else re.sub("[-.]", ":", found[1])
    try:
        moment = parser.parse(f"{day} {clock}{found[2].upper()}")
    except (ValueError, OverflowError):
        raise TableError(
            _("“%(value)s” is not a date.") % {"value": cell_text(cell)[:40]}
        ) from None
    return moment if moment.tzinfo or moment.time() != time() else day


def _bare(cell: Cell) -> str:
    text = _tidied(cell)
    return (text[: found.start()] if (found := _time_in(text)) else text).rstrip(" .")


def _tidied(cell: Cell) -> str:
    """Without what clerks add: «05» мая 2026 г., or spaces after the points."""
    text = re.sub(rf"(?<=\d){YEAR_WORD}", "", cell_text(cell).casefold())
    text = " ".join(re.sub('[«»„“”"_]', " ", text).split())
    return re.sub(r"^(\d\d?) ?([.,]) ?(\d\d?) ?\2 ?(?=\d)", r"\1\2\3\2", text)


def _time_in(text: str) -> re.Match[str] | None:
    found = TIME.search(text)
    return found if found and re.search(r"\d\d\.?$", text[: found.start()]) else None


def month_named(word: str) -> int | None:
    """By its name or the first three letters or more, in any of the languages."""
    if (word := word.casefold()) == "лист":  # a sheet, and not листопад
        return None
    return next(
        (
            number
            for number, names in enumerate(MONTHS, start=1)
            if len(word) > 2 and any(name.startswith(word) for name in names.split())
        ),
        None,
    )


def first_day_of(text: str) -> RoughDate | None:
    """Of a year alone, or of a month with its year."""
    if (parts := ROUGH.fullmatch(_bare(text))) is None:
        return None
    written = parts["month"] or "1"
    month = int(written) if written.isdigit() else month_named(written)
    if not month or month > len(MONTHS):
        return None
    day = RoughDate(int(parts["year"]), month, 1)
    day.has_month = bool(parts["month"])
    return day


def _both_ways(parts: re.Match[str]) -> dict[DateOrder, date]:
    first, second, year = int(parts[1]), int(parts[3]), parts[4]
    readings: dict[DateOrder, date | None] = {
        "day-first": _date(year, month=second, day=first),
        "month-first": _date(year, month=first, day=second),
    }
    return {order: day for order, day in readings.items() if day}


def _unambiguous(text: str) -> date | None:
    if parts := YEAR_FIRST.fullmatch(text):
        year, month, day = filter(None, parts.groups())
        return _date(year, month=int(month), day=int(day))
    if parts := SERIAL.fullmatch(text):
        return SERIAL_ZERO + timedelta(days=int(parts[1]))
    for pattern in NAMED_MONTH:
        if (parts := pattern.fullmatch(text)) and (number := month_named(parts["month"])):
            return _date(parts["year"], month=number, day=int(parts["day"]))
    return None


def _date(year: str, *, month: int, day: int) -> date | None:
    century = 0 if len(year) == 4 else 2000 if int(year) < CENTURY_PIVOT else 1900
    try:
        return date(century + int(year), month, day)
    except ValueError:
        return None
