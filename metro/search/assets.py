"""Assets by number, name, kind, type and station; and stations by name."""

from collections.abc import Sequence

from django.db.models import Case, Q, QuerySet, TextField, Value, When
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Length, Replace
from django.db.models.lookups import Contains, Regex
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.register.labels import located_label
from inspections.register.models import Asset, Station
from inspections.rules.rulebook import TYPE
from inspections.web.lists import Column, link, table
from inspections.words.stems import without_ending
from metro.search.conditions import any_of, one_of
from metro.search.lookups import Lookups
from metro.search.marking import marked
from metro.search.patterns import as_written, holding_its_digits, in_a_row, pattern_of, whole_number
from metro.search.sections import Section, Table, best_ids, in_order
from metro.search.terms import Term

SHORTEST_STEM = 4  # a shorter one is inside too many other words
ITS_TYPE = Cast(KT(f"passport__{TYPE}"), TextField())


def _in_number_or_name(term: Term) -> Q:
    if term.key.isalpha():
        start = without_ending(term.key)
        names = Replace("search_key", Value("'"), output_field=TextField())
        return Q(Contains(names, start if len(start) >= SHORTEST_STEM else term.key))
    if term.key.isdigit():
        return Q(search_key__contains=term.key)
    return holding_its_digits("search_key", term) & Q(search_key__regex=pattern_of(term.key))


def _named_by(term: Term, lookups: Lookups) -> Q:
    return any_of(
        one_of("kind", lookups.labels.kinds.named_by(term)),
        one_of("station", lookups.stations(term)),
        _in_number_or_name(term),
        Q(Regex(ITS_TYPE, as_written(term))),
    )


@prepared
def _assets(ids: list[int]) -> QuerySet[Asset]:
    return (
        Asset.objects.filter(id__among=ids).select_related("unit", "parent", "station").order_by()
    )


def assets(terms: Sequence[Term], lookups: Lookups) -> Section:
    access, found = lookups.access, Q(*(_named_by(term, lookups) for term in terms))
    own = [term for term in terms if not lookups.labels.kinds.named_by(term)] or terms
    exact = Q(number_key__regex=whole_number(terms, own, *([term] for term in own)))
    if not all(term.is_a_number for term in own):
        exact |= ~Q(name="") & Q(search_key__regex=f" {in_a_row(own)}$")
    is_scrapped = Case(When(status=Asset.Status.SCRAPPED, then=1), default=0)
    order = (is_scrapped, Length("number"), "number", "id")

    def label(asset: Asset) -> str:
        return link(asset.get_absolute_url(), located_label(access.rulebook, asset))

    def table_of(ids: list[int]) -> Table:
        columns = [
            Column(_("Asset"), label),
            Column(_("Name"), lambda asset: marked(asset.name, terms)),
            Column(_("Type"), lambda asset: marked(str(asset.passport.get(TYPE) or ""), terms)),
            Column(_("Where"), lambda asset: marked(str(asset.station or asset.unit), own)),
        ]
        return table(columns, in_order(ids, _assets(ids=ids)))

    ids, is_exact = best_ids(Asset, lookups, found, *order, exact=exact)
    return Section(_("Assets"), ids, is_exact, table_of)


def stations(terms: Sequence[Term], lookups: Lookups) -> Section:
    found = one_of("id", set.intersection(*(set(lookups.stations(term)) for term in terms)))
    exact = Q(search_key__regex=f"^{in_a_row(terms)}$")
    ids, is_exact = best_ids(Station, lookups, found, "name", "id", exact=exact)
    return Section(_("Stations"), ids, is_exact, _table_of_stations)


def _table_of_stations(ids: list[int]) -> Table:
    columns = [
        Column(_("Station"), lambda each: link(reverse("station-journal", args=[each.id]), each)),
        Column(_("Line"), lambda station: station.line),
    ]
    return table(columns, in_order(ids, Station.objects.select_related("line").filter(id__in=ids)))
