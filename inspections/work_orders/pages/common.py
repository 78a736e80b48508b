"""What the pages of planned work share."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.journal.kinds import Link
from inspections.register.access import Access, in_scope
from inspections.register.models import Asset, Unit
from inspections.rules.values import YEARS
from inspections.web.forms import Control
from inspections.web.inputs import Options
from inspections.web.requests import access_for
from inspections.work_orders.crews import workers_over
from inspections.work_orders.models import Crew


def tabs() -> list[Link]:
    pages = (
        (_("Plan"), "plan"),
        (_("This shift"), "shift"),
        (_("Work orders"), "work-orders"),
        (_("Campaigns"), "campaigns"),
        (_("Crews"), "crews"),
        (_("Job cards"), "job-cards"),
        (_("Parts and hours"), "labour"),
    )
    return [(label, reverse(route)) for label, route in pages]


def units_seen(access: Access) -> list[Unit]:
    """Those that have assets of their own. The person's own unit is first."""
    owners = Asset.objects.filter(parent=None).values("unit")
    units = in_scope(Unit.objects.filter(id__in=owners), access)
    return sorted(units, key=lambda unit: unit.id != access.person.unit_id)


def unit_asked(request: HttpRequest) -> tuple[Unit | None, list[Control]]:
    """With the control that chooses another, if there is another."""
    units = units_seen(access_for(request))
    asked = (unit for unit in units if str(unit.id) == request.GET.get("unit"))
    unit = next(asked, units[0] if units else None)
    if unit is None or len(units) == 1:
        return unit, []
    options = [(str(each.id), each.name) for each in units]
    return unit, [Control("unit", _("Unit"), value=str(unit.id), options=options)]


def day_asked(request: HttpRequest, name: str) -> date | None:
    try:
        day = date.fromisoformat(request.GET.get(name, ""))
    except ValueError:
        return None
    return day if day.year in YEARS else None


def assignee_options(targets: Sequence[Asset | Unit], access: Access) -> dict[str, Options]:
    people = workers_over(targets, access)
    crews = in_scope(Crew.objects.filter(in_use=True, memberships__person__in=people), access)
    return {
        "crew": [(crew.id, crew) for crew in crews.distinct()],
        "person": [(person.id, person) for person in people],
    }


def choice_page(
    request: HttpRequest, title: Any, name: str, label: Any, options: Options
) -> HttpResponse:
    """The first step of a form whose other fields depend on it."""
    control = Control(name, label, required=True, options=[(str(k), str(v)) for k, v in options])
    return render(request, "work_orders/choose.html", {"title": title, "control": control})
