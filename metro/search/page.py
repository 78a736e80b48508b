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
from metro.search.sections import Section
from metro.search.terms import terms_of

LONGEST = 100
SORTS = (assets, stations, defects, remarks, orders, acts, entries)


def sections_for(text: str, access: Access) -> list[Section]:
    """Those that have a hit, and first those that have an exact one."""
    if not (terms := terms_of(text)):
        return []
    lookups = Lookups(access)
    sections = by_uuid(text, access) or [find(terms, lookups) for find in SORTS]
    return sorted((s for s in sections if s.hits.rows), key=lambda s: not s.hits.is_exact)


def search(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").replace("\0", "").strip()[:LONGEST]
    sections = sections_for(text, access_for(request))
    context = {"title": _("Search"), "text": text, "sections": sections}
    return render(request, "search.html", context)
