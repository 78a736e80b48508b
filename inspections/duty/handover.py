"""One duty officer lists what is open, and the next signs for it."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.duty.open_items import open_at
from inspections.errors import Forbidden, Refused
from inspections.journal.details import EntryDetails, NamedSigner, later
from inspections.journal.kinds import EntryKind, Fact, Submission
from inspections.journal.models import Entry, Pending
from inspections.journal.models.entries import EntryQuerySet
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.register.access import Access, holders_of
from inspections.register.models import Appointment, Asset, Person, Station
from inspections.rules.errors import InputError
from inspections.rules.schema import Right

HANDOVER = "handover"


def _is_on_duty(held: Appointment, station: Station, access: Access) -> bool:
    roles = access.rulebook.actions[HANDOVER].signers
    is_officer = any(held.post in access.rulebook.roles[role].posts for role in roles)
    return is_officer and held.station_id == station.id


def post_at(station: Station, access: Access) -> Appointment | None:
    return next((held for held in access.appointments if _is_on_duty(held, station, access)), None)


def reliefs(station: Station, access: Access) -> list[Person]:
    """The station's other officers."""
    own, posts = post_at(station, access), holders_of(Right.REPORT, access.metro, access.now)
    others = (held for held in posts if own and held.unit.contains(own.unit))
    people = {held.person for held in others if _is_on_duty(held, station, access)}
    return sorted(people - {access.person}, key=str)


def handovers(station: Station) -> EntryQuerySet:
    return Entry.objects.filter(kind=HANDOVER, station=station)


def hand_over(
    *,
    id: UUID,
    station: Station,
    relief: Person,
    seen: str,
    signer: Signer,
    now: datetime,
    remark: str = "",
) -> Entry:
    """`seen` is the fingerprint of the open items as the officer saw them."""
    assets = list(Asset.objects.filter(station=station))
    units = [held.unit for held in signer.person.appointments.select_related("unit")]

    def submission(tx: JournalTransaction) -> Submission:
        if (post := post_at(station, tx.access)) is None:
            raise Forbidden("wrong_post", _("You are not a duty officer of this station."))
        details = HandoverEntry.Details(station=station.id, relief=relief.id)
        return Submission(HandoverEntry, id, post.unit, details, seen=seen, remark=remark)

    return submit(submission, by=signer, now=now, assets=assets, units=units)


class HandoverEntry(EntryKind):
    key, right = HANDOVER, Right.REPORT
    instead = gettext_lazy(
        "It moves no block. The relief rejects it, or the duty is handed over again."
    )

    class Details(EntryDetails):
        station: int
        relief: int
        name: str = later()  # the station's
        relief_name: str = later()
        # What was open: as `OpenItems.keys`, and in the metro's language.
        keys: list[str] = later()
        items: list[str] = later()

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        entry, details = self.entry, self.details
        entry.station = station = Station.objects.get(id=details.station)
        officers = {person.id: person for person in reliefs(station, tx.access)}
        if (relief := officers.get(details.relief)) is None:
            raise InputError.at("relief", _("Name another duty officer of this station."))
        items = open_at(station, tx.access)
        if given.seen != items.fingerprint:
            raise Refused("changed", _("What is open has changed. Look at the list once more."))
        with translation.override(tx.metro.language):
            details.items = items.lines(tx.access)
        details.name, details.relief_name, details.keys = str(station), relief.name, items.keys
        signer = NamedSigner(id=relief.id, name=relief.name)
        details.named = dict.fromkeys(entry.signers[1:2], signer)
        details.locks = [asset.id for asset in Asset.objects.filter(station=station)]
        earlier = handovers(station).filter(journal=entry.journal)
        Pending.objects.filter(entry__in=earlier).delete()  # this one takes their place

    def apply(self, tx: JournalTransaction) -> None:
        items = open_at(Station.objects.get(id=self.details.station), tx.access)
        if set(items.keys) - set(self.details.keys):
            message = _(
                "Something new is open since this list was made. Reject it, and ask for another."
            )
            raise Refused("changed", message)

    def subject(self) -> str:
        return self.details.name

    def describe(self) -> Iterator[Fact]:
        yield _("Handed to"), self.details.relief_name
        for number, line in enumerate(self.details.items, 1):
            yield _("Open item %(n)s") % {"n": number}, line
        if not self.details.items:
            yield _("Open items"), _("None.")
