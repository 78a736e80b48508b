"""Assets by number, name, kind, type and station; and stations by name."""

from collections.abc import Sequence

from django.db.models import Case, Q, TextField, Value, When
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Length, Replace
from django.db.models.lookups import Contains, Regex
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.register.labels import located_label
from inspections.register.models import Asset, Station
from inspections.rules.rulebook import TYPE
from inspections.rules.word_forms import common_start, forms_of
from inspections.web.lists import Column, link
from metro.search.lookups import Lookups, one_of
from metro.search.marking import marked
from metro.search.patterns import as_written, in_a_row, pattern_of, whole_number
from metro.search.sections import Section, first_hits
from metro.search.terms import Term

SHORTEST_STEM = 4  # a shorter one is inside too many other words
ASSETS = Asset.objects.select_related("unit", "parent", "station")
ITS_TYPE = Cast(KT(f"passport__{TYPE}"), TextField())


def _in_number_or_name(term: Term) -> Q:
    if term.key.isalpha():
        start = common_start(forms_of(term.key))
        names = Replace("search_key", Value("'"), output_field=TextField())
        return Q(Contains(names, start if len(start) >= SHORTEST_STEM else term.key))
    if term.key.isdigit():
        return Q(search_key__contains=term.key)
    # The plain tests first, since they leave the slow one few rows.
    holding = Q(*(Q(search_key__contains=word) for word in term.words if word.isdigit()))
    return holding & Q(search_key__regex=pattern_of(term.key))


def _of_type(term: Term) -> Q:
    return Q(Regex(ITS_TYPE, as_written(term)))


def assets(terms: Sequence[Term], lookups: Lookups) -> Section:
    access, found = lookups.access, Q()
    for term in terms:
        found &= (
            one_of("kind", lookups.labels.kinds.named_by(term))
            | one_of("station", lookups.stations(term))
            | _in_number_or_name(term)
            | _of_type(term)
        )
    own = [term for term in terms if not lookups.labels.kinds.named_by(term)] or terms
    exact = Q(number_key__regex=whole_number(terms, own, *([term] for term in own)))
    if not all(term.key.isdigit() for term in own):
        exact |= ~Q(name="") & Q(search_key__regex=f" {in_a_row(own)}$")
    is_scrapped = Case(When(status=Asset.Status.SCRAPPED, then=1), default=0)
    order = (is_scrapped, Length("number"), "number", "id")
    hits = first_hits(ASSETS, access, found, *order, exact=exact)

    def label(asset: Asset) -> str:
        return link(asset.get_absolute_url(), located_label(access.rulebook, asset))

    columns = [
        Column(_("Asset"), label),
        Column(_("Name"), lambda asset: marked(asset.name, terms)),
        Column(_("Type"), lambda asset: marked(str(asset.passport.get(TYPE) or ""), terms)),
        Column(_("Where"), lambda asset: marked(str(asset.station or asset.unit), own)),
    ]
    return Section(_("Assets"), hits, columns)


def stations(terms: Sequence[Term], lookups: Lookups) -> Section:
    ids = set.intersection(*(set(lookups.stations(term)) for term in terms))
    exact = Q(search_key__regex=f"^{in_a_row(terms)}$")
    rows = Station.objects.select_related("line")
    hits = first_hits(rows, lookups.access, one_of("id", ids), "name", "id", exact=exact)
    columns = [
        Column(_("Station"), lambda each: link(reverse("station-journal", args=[each.id]), each)),
        Column(_("Line"), lambda station: station.line),
    ]
    return Section(_("Stations"), hits, columns)
