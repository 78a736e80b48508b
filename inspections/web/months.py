"""A month as pages and the API name it: by its first day."""

import calendar
from datetime import date, timedelta
from typing import Any

from django.http import HttpRequest
from django.utils.dates import MONTHS
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from inspections.register.dates import require_plausible
from inspections.rules.values import YEARS
from inspections.web.requests import access_for


@extend_schema_field({"type": "string", "pattern": r"^\d{4}-\d\d$"})
class Month(serializers.DateField):
    """Not a whole date, as the schema would otherwise say."""

    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("help_text", "As YYYY-MM.")
        super().__init__(format="%Y-%m", input_formats=["%Y-%m"], **kwargs)

    def to_internal_value(self, value: Any) -> date:
        month = super().to_internal_value(value)
        require_plausible(self.field_name or "", month.year)
        return month


def month_asked(request: HttpRequest) -> date:
    """Its first day. This month, unless `month` names another as YYYY-MM."""
    try:
        first = date.fromisoformat(request.GET.get("month", "") + "-01")
    except ValueError:
        first = date.min
    return first if first.year in YEARS else access_for(request).today.replace(day=1)


def last_day(first: date) -> date:
    return first.replace(day=calendar.monthrange(first.year, first.month)[1])


def month_text(first: date) -> str:
    return f"{MONTHS[first.month]} {first.year}"


def month_links(first: date) -> dict[str, str]:
    earlier, later = first - timedelta(days=1), last_day(first) + timedelta(days=1)
    return {"month": month_text(first), "earlier": f"{earlier:%Y-%m}", "later": f"{later:%Y-%m}"}
