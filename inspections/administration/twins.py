"""The list of people, units and assets that answer to one name."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from inspections.register.access import Access
from inspections.register.identity import twins
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Person
from inspections.rules.schema import Right
from inspections.web.requests import access_for


def twins_page(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    access.require(Right.ADMINISTER)
    sets = [
        (capfirst(same[0]._meta.verbose_name), [_shown(row, access) for row in same])
        for same in twins(access)
    ]
    return render(request, "administration/twins.html", {"title": _("Twins"), "sets": sets})


def _shown(row: Any, access: Access) -> tuple[str, str, object]:
    """Its name, its address, and what tells it from the other."""
    if isinstance(row, Asset):
        about = f"{row.unit}, {row.get_status_display().lower()}"
        return asset_label(access.rulebook, row), row.get_absolute_url(), about
    if isinstance(row, Person):
        return row.username, row.get_absolute_url(), f"{row}, {row.unit}"
    return row.name, reverse(f"{row._meta.model_name}-edit", args=[row.id]), ""
