"""One duty officer lists what is open, and the next signs for it."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from django.utils import translation
from django.utils.translation import gettext as _

from inspections.duty.open_items import open_at
from inspections.errors import Forbidden, Refused
from inspections.journal.describing import Fact
from inspections.journal.models import Entry, Pending
from inspections.journal.models.entries import EntryQuerySet
from inspections.journal.signing import decide
from inspections.journal.work import Work, writing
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
    with writing(by=signer.person, now=now, assets=assets, units=units) as work:
        if (post := post_at(station, work.access)) is None:
            raise Forbidden("wrong_post", _("You are not a duty officer of this station."))
        content = {"remark": remark, "details": {"station": station.id, "relief": relief.id}}
        entry = work.draft_action(HANDOVER, id, post.unit, Right.REPORT, **content)
        if first := work.retried(entry):
            return first
        if relief not in reliefs(station, work.access):
            raise InputError.at("relief", _("Name another duty officer of this station."))
        items = open_at(station, work.access)
        if seen != items.fingerprint:
            raise Refused("changed", _("What is open has changed. Look at the list once more."))
        with translation.override(work.metro.language):
            lines = items.lines(work.access)
        entry.details |= {
            "name": str(station),
            "keys": items.keys,
            "items": lines,
            "relief_name": relief.name,
            "named": {role: {"id": relief.id, "name": relief.name} for role in entry.signers[1:2]},
            "locks": [asset.id for asset in assets],
        }
        entry.station = station
        earlier = handovers(station).filter(journal=entry.journal)
        Pending.objects.filter(entry__in=earlier).delete()  # this one takes their place
        return decide(work, entry)


def take_over(work: Work, entry: Entry) -> None:
    items = open_at(Station.objects.get(id=entry.station_id or 0), work.access)
    if set(items.keys) - set(entry.details["keys"]):
        message = _(
            "Something new is open since this list was made. Reject it, and ask for another."
        )
        raise Refused("changed", message)


def handover_facts(entry: Entry) -> Iterator[Fact]:
    yield _("Handed to"), entry.details["relief_name"]
    for number, line in enumerate(entry.details["items"], 1):
        yield _("Open item %(n)s") % {"n": number}, line
    if not entry.details["items"]:
        yield _("Open items"), _("None.")
