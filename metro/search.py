"""One box for assets, stations, entries and acts, by number or name."""

import re
from typing import Any
from uuid import UUID

from django.db.models import Case, Q, QuerySet, When
from django.db.models.functions import Length
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.acts.models import Act
from inspections.acts.pages import act_columns
from inspections.defects.columns import DEFECTS, defect_columns
from inspections.journal.columns import entry_columns
from inspections.journal.models import Entry, Journal
from inspections.register.access import Access, in_scope
from inspections.register.labels import located_label
from inspections.register.models import Asset, Station
from inspections.rules.names import fold
from inspections.rules.schema import Text
from inspections.web.filters import matching
from inspections.web.lists import Column, link, table
from inspections.web.requests import access_for

SHOWN = 15
NUMBERED = re.compile(r"(?:no\.? ?|#)?([0-9]{1,12})")


def _named(section: Any, words: list[str], attribute: str = "label") -> list[str]:
    """The keys of the items whose name, in some language, holds all the words."""

    def fits(text: Text | None) -> bool:
        return bool(text and any(all(w in fold(name) for w in words) for name in text.spellings))

    return [key for key, item in section.items() if words and fits(getattr(item, attribute))]


def _assets(text: str, access: Access) -> QuerySet[Asset]:
    """Also by kind and number together, as in “вагон 1012”."""
    *first, last = fold(text).split()
    rows, kinds = in_scope(Asset.objects.all(), access), access.rulebook.kinds
    found = matching(rows, "search_key", text) | rows.filter(
        kind__in=_named(kinds, first), number_key__contains=last
    )
    found |= rows.filter(kind__in=_named(kinds, [*first, last]))
    is_exact = Case(When(number_key__in=[fold(text), last], then=0), default=1)
    return found.select_related("unit", "parent", "station").order_by(
        is_exact, Length("number"), "number", "id"
    )


def _records(text: str, access: Access) -> tuple[Q, Q, Q]:
    """The conditions by which entries, acts and defects match the search."""
    rulebook, words, nothing = access.rulebook, fold(text).split(), Q(pk__in=[])
    try:
        return Q(uuid=UUID(text)), Q(uuid=UUID(text)), nothing
    except ValueError:
        pass
    if found := NUMBERED.fullmatch(fold(text)):
        number = int(found[1])
        return Q(journal__in=Journal.objects.all(), number=number), Q(number=number), Q(id=number)
    specs = rulebook.contents.procedures
    entries = Q(procedure__in=_named(specs, words)) | Q(kind__in=_named(rulebook.actions, words))
    titles = (_named(section, words, "act") for section in (specs, rulebook.actions))
    acts = Q(
        id__in=Entry.objects.filter(
            Q(procedure__in=next(titles)) | Q(kind__in=next(titles))
        ).values("acts")
    )
    if len(words) > 1 and (found := NUMBERED.fullmatch(words[-1])):  # such as “акт № 12”
        acts |= Q(number=int(found[1]))
    return entries, acts, nothing


def search(request: HttpRequest) -> HttpResponse:
    access, text = access_for(request), request.GET.get("q", "").replace("\0", "").strip()[:100]
    parts = []
    if fold(text):
        entries, acts, defects = _records(text, access)
        assets = [
            Column(
                _("Asset"), lambda a: link(a.get_absolute_url(), located_label(access.rulebook, a))
            ),
            Column(_("Name"), lambda asset: asset.name),
            Column(_("Where"), lambda asset: asset.station or asset.unit),
        ]
        stations = [
            Column(_("Station"), lambda s: link(reverse("station-journal", args=[s.id]), s)),
            Column(_("Line"), lambda station: station.line),
        ]
        sources: list[tuple[str, list[Column], QuerySet[Any]]] = [
            (_("Assets"), assets, _assets(text, access)),
            (
                _("Stations"),
                stations,
                matching(Station.objects.select_related("line"), "search_key", text),
            ),
            (_("Acts"), act_columns(), Act.objects.with_state().filter(acts).order_by("-id")),
            (
                _("Entries"),
                entry_columns(),
                Entry.objects.with_state().filter(entries).order_by("-id"),
            ),
            (_("Defects"), defect_columns(access.rulebook, access.today), DEFECTS.filter(defects)),
        ]
        for heading, columns, rows in sources:
            if found := list(in_scope(rows, access)[: SHOWN + 1]):
                parts.append((heading, table(columns, found[:SHOWN]), len(found) > SHOWN))
    return render(request, "search.html", {"title": _("Search"), "text": text, "parts": parts})
