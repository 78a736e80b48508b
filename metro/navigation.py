from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.offline.words import describe_phone
from inspections.rules.schema import Right
from inspections.web.requests import access_for

REGISTER = ("people", "units", "lines", "stations", "instruments", "imports", "changes", "settings")
SERVICES = 7  # the sections of the first row; the second holds what they share


def navigation(request: HttpRequest) -> dict[str, Any]:
    metro = getattr(request, "metro", None)
    sections = [
        (_("Home"), "home", ()),
        (_("Release board"), "board", ("trains",)),
        (_("Fleet"), "fleet", ("releases", "remarks", "repeats", "lathe")),
        (_("Track"), "tracks", ("recordings", "turnouts", "closures", "morning")),
        (_("Warnings"), "warnings", ()),
        (_("Escalators"), "escalators", ()),
        (_("Stations"), "duty", ("outages",)),
        (_("Search"), "search", ()),
        (_("Assets"), "assets", ()),
        (_("Journal"), "journal", ()),
        (_("Defects"), "defects", ("holds",)),
        (_("Deadlines"), "deadlines", ()),
        (_("Acts"), "acts", ()),
        (_("Rules"), "rules", ()),
        (_("Register"), "people", REGISTER),
        (_("Offline"), "app", ()),
    ]
    if metro and metro.is_demo:
        sections.append((_("Mail"), "demo-mail", ("demo",)))
    here = request.path.split("/")[1]
    links = [
        (label, reverse(route), (here or "home") in (route, *also))
        for label, route, also in sections
    ]
    return {
        "metro": metro,
        "register_tabs": lambda: _register_tabs(request),
        "phone": lambda: describe_phone(request.user),
        "sections": links,
        "section_rows": (links[:SERVICES], links[SERVICES:]),
    }


def _register_tabs(request: HttpRequest) -> list[tuple[str, str]]:
    labels = [
        _("People"),
        _("Units"),
        _("Lines"),
        _("Stations"),
        _("Instruments"),
        _("Import"),
        _("Changes"),
    ]
    if access_for(request).may(Right.ADMINISTER):
        labels.append(_("Metro settings"))
    return [(label, reverse(route)) for label, route in zip(labels, REGISTER, strict=False)]
