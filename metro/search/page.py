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
SORTS = (assets, stations, defects, remarks, orders, acts, entries)


def sections_for(text: str, access: Access, room: int = ROWS) -> list[Section]:
    """Those that have a hit, and first those that have an exact one."""
    if not (terms := terms_of(text)):
        return []
    lookups = Lookups(access, room)
    sections = by_uuid(text, access) or [find(terms, lookups) for find in SORTS]
    return sorted((each for each in sections if each.ids), key=lambda each: not each.is_exact)


def search(request: HttpRequest) -> HttpResponse:
    text, only = request.GET.get("q", "").replace("\0", "").strip()[:LONGEST], request.GET.get("in")
    sections = sections_for(text, access_for(request), MOST if only else ROWS)
    sections = [each for each in sections if each.key == only or not only]
    shown = MOST if only else max(FEWEST, ROWS // max(len(sections), 1))
    parts = [(each, each.table_of(each.ids[:shown]), len(each.ids) > shown) for each in sections]
    context = {"title": _("Search"), "text": text, "parts": parts, "only": only}
    return render(request, "search.html", context)
