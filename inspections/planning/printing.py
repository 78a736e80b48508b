"""The report of plan against done, on paper."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.planning.report import report_of, report_tables
from inspections.printouts.models import Printout
from inspections.printouts.requesting import request_printout
from inspections.register.access import Access, access_of
from inspections.register.models import Person, Unit
from inspections.web.months import month_text


def print_plan(*, id: UUID, unit: Unit, month: date, author: Person, now: datetime) -> Printout:
    title = f"{_('Plan against done')}: {month_text(month)}"
    terms = {"unit": unit.id, "month": str(month)}
    return request_printout(id, access_of(author, now), "plan", terms, title)


def plan_context(terms: Mapping[str, Any], access: Access) -> dict[str, Any]:
    unit = Unit.objects.get(id=terms["unit"])
    report = report_of(unit, date.fromisoformat(terms["month"]), access)
    return report_tables(report, access) | {"place": unit}
