"""A station's entries for a period, whichever unit's journal holds each."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.journal.models import Entry
from inspections.journal.models.entries import EntryQuerySet
from inspections.printouts.book import Book, recorded_in
from inspections.printouts.models import Printout
from inspections.printouts.requesting import period_terms, request_printout, require_printable
from inspections.register.access import Access, access_of, in_scope
from inspections.register.models import Person, Station

BOOKS = ("inspection", "defects")


def station_entries(station: Station, access: Access) -> EntryQuerySet:
    return in_scope(Entry.objects.filter(station=station, journal__book__in=BOOKS), access)


def print_station_journal(
    *, id: UUID, station: Station, since: date, until: date, author: Person, now: datetime
) -> Printout:
    access, terms = access_of(author, now), {"station": station.id, **period_terms(since, until)}
    require_printable(recorded_in(station_entries(station, access), terms, access))
    return request_printout(id, access, "station_journal", terms, _("Inspection journal"))


def station_journal(terms: Mapping[str, Any], access: Access) -> Book:
    station = Station.objects.get(id=terms["station"])
    return Book(station, station_entries(station, access))
