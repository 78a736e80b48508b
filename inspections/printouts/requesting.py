from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.errors import Forbidden, Refused
from inspections.journal.models.entries import EntryQuerySet
from inspections.printouts.book import in_book, recorded_in
from inspections.printouts.models import Printout
from inspections.register.access import Access, access_of, in_scope
from inspections.register.changes import require_known
from inspections.register.dates import require_plausible
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Person, Unit
from inspections.rules.errors import InputError
from inspections.rules.language import current_language

MOST_WAITING = 10


def print_passport(*, id: UUID, asset: Asset, author: Person, now: datetime) -> Printout:
    access = access_of(author, now)
    if not access.sees(asset):
        raise Forbidden("forbidden", _("Your post does not allow this here."))
    title = _("Passport") + f": {asset_label(access.rulebook, asset)}"
    return request_printout(id, access, "passport", {"asset": asset.id}, title)


def print_book(
    *, id: UUID, unit: Unit, book: str, since: date, until: date, author: Person, now: datetime
) -> Printout:
    """The entries recorded on those days, both included."""
    access = access_of(author, now)
    books = access.rulebook.contents.books
    require_known("book", book, books)
    terms = {"unit": unit.id, "book": book, **period_terms(since, until)}
    require_printable(recorded_in(in_scope(in_book(terms), access), terms, access))
    return request_printout(id, access, "book", terms, str(books[book]))


def period_terms(since: date, until: date) -> dict[str, str]:
    require_plausible("since", since.year)
    require_plausible("until", until.year)
    if until < since:
        raise InputError.at("until", _("The end is before the start."))
    return {"since": str(since), "until": str(until)}


def require_printable(entries: EntryQuerySet) -> None:
    if not entries.exists():
        raise InputError.at("", _("This book has no entry in that period."))


def request_printout(
    id: UUID, access: Access, kind: str, terms: dict[str, Any], title: str
) -> Printout:
    person, now = access.person, access.now
    waiting = Printout.objects.filter(person=person, state=Printout.State.WAITING).exclude(uuid=id)
    if waiting.count() >= MOST_WAITING:
        raise Refused("busy", _("Your earlier prints are still being made. Wait for them first."))
    asked = {"person": person, "kind": kind, "terms": terms, "title": title}
    asked |= {"language": current_language(), "requested_at": now, "next_attempt_at": now}
    printout = Printout.objects.get_or_create(uuid=id, defaults=asked)[0]
    if (printout.person_id, printout.kind, printout.terms) != (person.id, kind, terms):
        raise Refused("conflict", _("Another print was asked for under this id."))
    return printout
