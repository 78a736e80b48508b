from collections.abc import Mapping, Sequence

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from inspections.register.access import Access
from inspections.web.requests import access_for
from metro.search.assets import assets, stations
from metro.search.defects import defects
from metro.search.entries import acts, by_uuid, entries
from metro.search.lookups import Lookups
from metro.search.narrowing import narrowest_first
from metro.search.orders import orders
from metro.search.remarks import remarks
from metro.search.sections import MOST, Section
from metro.search.terms import Term, terms_of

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
BY_NOTES = {"defects", "remarks", "orders"}


def _rows_each(sections: Mapping[str, Section], only: str) -> int:
    with_hits = sum(bool(each.ids) for each in sections.values())
    return MOST if only else max(FEWEST, ROWS // max(with_hits, 1))


def _by_words(terms: Sequence[Term], lookups: Lookups, only: str) -> dict[str, Section]:
    """Looks further only for a sort that lacks its rows, and one more to say that more follow."""
    sections: dict[str, Section] = {}
    wanted = [key for key in SORTS if only in ("", key)]
    in_turn = [lookups] if BY_NOTES.isdisjoint(wanted) else narrowest_first(terms, lookups)
    for near in in_turn:
        sections |= {key: SORTS[key](terms, near) for key in wanted}
        rows = _rows_each(sections, only)  # more hits can only lessen it
        wanted = [key for key, each in sections.items() if each.is_partial and not each.ids[rows:]]
        if not wanted:
            break
    return sections


def sections_for(text: str, access: Access, only: str = "") -> dict[str, Section]:
    """Those that have a hit, and first those that have an exact one."""
    if not (terms := terms_of(text)):
        return {}
    lookups = Lookups(access, room=MOST if only else ROWS)
    sections = by_uuid(text, lookups) or _by_words(terms, lookups, only)
    in_order = sorted(sections.items(), key=lambda pair: not pair[1].is_exact)
    return {key: section for key, section in in_order if section.ids}


def search(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").replace("\0", "").strip()[:LONGEST]
    only = request.GET.get("in", "")
    sections = sections_for(text, access_for(request), only)
    shown = _rows_each(sections, only)
    parts = [
        (key, each.heading, each.table_of(each.ids[:shown]), len(each.ids) > shown)
        for key, each in sections.items()
    ]
    context = {"title": _("Search"), "text": text, "parts": parts, "only": only}
    return render(request, "search.html", context)
