"""Values that a spreadsheet has changed past recovery. Only the person knows what was typed."""

import re
from datetime import date
from decimal import Decimal

from inspections.rules.language import gettext as _
from inspections.tables.dates import month_named
from inspections.tables.grid import Cell, cell_text
from inspections.tables.numbers import SPREADSHEET_DIGITS

SCIENTIFIC = re.compile(r"[0-9]([.,][0-9]+)?[EЕ]\+[0-9]{2,3}")
DAY_AND_MONTH = re.compile(r"[0-9]{1,2}[-. ]([^\W\d]{3})\.?|([^\W\d]{3})[-.][0-9]{2}")
FULL_DATE = re.compile(r"[0-3][0-9]\.[01][0-9]\.(19|20)[0-9]{2}")
# Perhaps 7701 in a column that is formatted for figures; but a number may truly be 7.701.
FORMATTED = re.compile(r"[0-9]+[.,]0+|[0-9]{1,3}([\s.,][0-9]{3})+([.,]0+)?")
FAILED = re.compile(r"#{3,}|#[^\W\d]+(/\w)?[!?]|#N/A|#Н/Д")


def refuse_spoilt_code(cell: Cell) -> None:
    """For an asset's number, a login or a type."""
    text = cell_text(cell)
    is_rounded = isinstance(cell, Decimal) and cell.adjusted() >= SPREADSHEET_DIGITS
    if is_rounded or SCIENTIFIC.fullmatch(text):
        message = _("Excel has rounded a long number to “%(value)s”.")
        raise ValueError(f"{message % {'value': text}} {_remedy()}")
    if FAILED.fullmatch(text):
        raise ValueError(_("“%(value)s” is an error of Excel, and no value.") % {"value": text})
    refuse_made_a_date(cell)


def refuse_made_a_date(cell: Cell) -> None:
    """As 1.2 becomes «01.фев», and 2001-1 «янв.01»."""
    text = cell_text(cell)
    short = DAY_AND_MONTH.fullmatch(text)
    is_short = short and month_named(short[1] or short[2]) and not text.isupper()
    if isinstance(cell, date) or is_short or FULL_DATE.fullmatch(text):
        message = _("Excel has turned this into a date, “%(value)s”.")
        raise ValueError(f"{message % {'value': text}} {_remedy()}")


def _remedy() -> str:
    return _("Format the column as text, and type the value again.")
