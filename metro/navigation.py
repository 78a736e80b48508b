"""The menu: a post's own work in one row, and the rest under More."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.offline.words import describe_phone
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.web.requests import access_for
from inspections.web.returning import way_back
from rollingstock.models import TRAINS

REGISTER = ("people", "units", "lines", "stations", "instruments", "imports", "changes", "settings")
PLANNING = ("shift", "work-orders", "campaigns", "crews", "job-cards", "labour")
IN_A_ROW = 6
TRACKS = {"track", "turnout", "tunnel"}


def navigation(request: HttpRequest) -> dict[str, Any]:
    return {
        "metro": getattr(request, "metro", None),
        "register_tabs": lambda: _register_tabs(request),
        "phone": lambda: describe_phone(request.user),
        "menu": lambda: _menu(request),
        "way_back": lambda: way_back(request),
    }


def _menu(request: HttpRequest) -> dict[str, Any]:
    access = access_for(request)
    sections = {
        "home": (_("Home"), ()),
        "round": (_("Round"), ()),
        "board": (_("Night sheet"), ("trains",)),
        "fleet": (_("Fleet"), ("releases", "repeats", "lathe")),
        "remarks": (_("Remarks"), ()),
        "tracks": (
            _("Track"),
            ("recordings", "roughness", "rails", "turnouts", "closures", "morning"),
        ),
        "windows": (_("Night window"), ()),
        "warnings": (_("Warnings"), ()),
        "escalators": (_("Escalators"), ()),
        "duty": (_("Stations"), ("outages",)),
        "plan": (_("Plan"), PLANNING),
        "reliability": (_("Reliability"), ()),
        "assets": (_("Assets"), ()),
        "journal": (_("Journal"), ()),
        "defects": (_("Defects"), ("holds",)),
        "deadlines": (_("Deadlines"), ()),
        "acts": (_("Acts"), ()),
        "rules": (_("Rules"), ()),
        "people": (_("Register"), REGISTER),
        "app": (_("Offline"), ()),
        "demo-mail": (_("Mail"), ("demo",)),
    }
    if not access.metro.is_demo:
        del sections["demo-mail"]
    kinds, here = _kinds_in_reach(access), request.path.split("/")[1] or "home"
    if not ("train" in kinds and access.may(Right.RECORD)):
        del sections["round"]
    links = {
        route: (label, reverse(route), here in (route, *also))
        for route, (label, also) in sections.items()
    }
    own = [route for route in _own_routes(access, kinds) if route in links][:IN_A_ROW]
    more = [link for route, link in links.items() if route not in own]
    return {
        "own": [links[route] for route in own],
        "more": more,
        "is_under_more": any(is_here for _label, _url, is_here in more),
    }


@prepared
def _kinds_by_unit() -> QuerySet[Asset, Any]:
    return Asset.objects.filter(parent=None).order_by().values_list("unit__path", "kind").distinct()


def _kinds_in_reach(access: Access) -> set[str]:
    """Posts are the operator's own, so what they work on is told by the assets that they cover."""
    paths = tuple(held.unit.path for held in access.appointments)
    own = {kind for path, kind in _kinds_by_unit() if path.startswith(paths)}
    return own | {held.kind for held in access.appointments if held.kind}


def _own_routes(access: Access, kinds: set[str]) -> list[str]:
    """The most used first."""
    supervises, records = access.may(Right.SUPERVISE), access.may(Right.RECORD)
    if access.may(Right.ADMINISTER):
        return ["home", "people", "assets", "rules", "deadlines", "journal"]
    if access.may(Right.AUDIT) and not records:
        return ["home", "journal", "acts", "defects", "deadlines", "rules"]
    if access.may(Right.DISPATCH):
        return ["home", "board", "windows", "warnings", "escalators", "duty"]
    routes = ["home"]
    if any(held.station_id for held in access.appointments):
        routes += ["duty", "escalators"]
    if kinds.intersection(TRAINS):
        routes += ["round"] * (not supervises) + ["board"]
    if kinds & TRACKS:
        routes += ["tracks", "warnings", "windows"]
    if "escalator" in kinds:
        routes += ["escalators"]
    if kinds.intersection(TRAINS):
        routes += ["fleet"] if supervises else [] if records else ["remarks", "warnings"]
    if supervises:
        routes += ["plan"]
    if records:
        routes += ["defects", "deadlines", "journal" if supervises else "app", "assets"]
    return list(dict.fromkeys(routes))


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
