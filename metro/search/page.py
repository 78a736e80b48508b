from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from inspections.register.access import Access
from inspections.web.requests import access_for
from metro.search.assets import assets, stations
from metro.search.defects import defects
from metro.search.entries import acts, by_uuid, entries
from metro.search.lookups import Lookups
from metro.search.orders import orders
from metro.search.remarks import remarks
from metro.search.sections import MOST, Section
from metro.search.terms import terms_of

LONGEST = 100
# The sorts share the page's rows, and each has a link to more of its own.
ROWS, FEWEST = 15, 4
SORTS = {
    "assets": assets,
    "stations": stations,
    "defects": defects,
    "remarks": remarks,
    "orders": orders,
    "acts": acts,
    "entries": entries,
}


def sections_for(text: str, access: Access, only: str = "") -> dict[str, Section]:
    """Those that have a hit, and first those that have an exact one."""
    if not (terms := terms_of(text)):
        return {}
    lookups = Lookups(access, room=MOST if only else ROWS)
    sections = by_uuid(text, lookups) or {
        key: find(terms, lookups) for key, find in SORTS.items() if only in ("", key)
    }
    in_order = sorted(sections.items(), key=lambda pair: not pair[1].is_exact)
    return {key: section for key, section in in_order if section.ids}


def search(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").replace("\0", "").strip()[:LONGEST]
    only = request.GET.get("in", "")
    sections = sections_for(text, access_for(request), only)
    shown = MOST if only else max(FEWEST, ROWS // max(len(sections), 1))
    parts = [
        (key, each.heading, each.table_of(each.ids[:shown]), len(each.ids) > shown)
        for key, each in sections.items()
    ]
    context = {"title": _("Search"), "text": text, "parts": parts, "only": only}
    return render(request, "search.html", context)
