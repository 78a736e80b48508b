"""Dates and times as people read them, and the years that can be meant."""

from datetime import date, datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.rules.errors import InputError
from inspections.rules.values import YEARS
from inspections.rules.wording import Figure


def date_text(day: date) -> str:
    return Figure.of(f"{day:%d.%m.%Y}", day)


def time_text(moment: datetime) -> str:
    return Figure.of(f"{timezone.localtime(moment):%d.%m.%Y %H:%M}", moment)


def require_plausible(name: str, year: int) -> None:
    if year not in YEARS:
        raise InputError.at(name, _("Check the year."))
