"""Earths and short-circuiters on the contact rail."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.journal.details import later
from inspections.journal.kinds import Submission
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.names import fold
from track.layout_changes import require_track
from track.locator import TrackLocator
from track.models import Booking, Earth
from track.morning import lapse_reports
from track.window.alerts import alert_breach
from track.window.nights import (
    NightDetails,
    NightEntry,
    line_of,
    tonight,
    tracks_of,
    why_power_is_not_off,
)
from track.window.occupants import BOOKINGS, EARTHS


def place_earth(
    *,
    id: UUID,
    track: Asset,
    name: str,
    signer: Signer,
    now: datetime,
    place: str = "",
    already_in: bool = False,
    sender: Person | None = None,
    remark: str = "",
) -> Entry:
    """`place` is the stretch that it protects."""
    require_track(track)
    details = EarthPlacedEntry.Details(name=name.strip(), already_in=already_in)
    given = Submission(
        EarthPlacedEntry, id, track, details, sender=sender, place=place, remark=remark
    )
    return submit(given, by=signer, now=now, assets=tracks_of(line_of(track)))


class EarthPlacedEntry(NightEntry):
    key = "earth_placed"

    class Details(NightDetails):
        name: str
        already_in: bool
        is_breach: bool = later()

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        track, details = tx.asset_of(self.entry), self.details
        window = self.join(tx, line_of(track), tonight(tx.now, tx.metro))
        standing = Earth.objects.filter(window__line=window.line_id, is_standing=True)
        if any(fold(earth.name) == fold(details.name) for earth in standing):
            raise InputError.at("name", _("An earth of this name already stands on the line."))
        locator = TrackLocator.of(track, tx.rulebook)
        if not (span := locator.stretch(self.entry.place)).length:
            raise InputError.at("place", _("Give a stretch, such as ПК 12 – ПК 15+50."))
        if (problem := why_power_is_not_off(window, tx)) and not details.already_in:
            way_out = _("If it stands all the same, tick “Already placed”.")
            raise Refused("power_not_off", f"{problem} {way_out}")
        self.entry.place, details.span, details.is_breach = locator.text(span), span, bool(problem)

    def record(self, tx: JournalTransaction) -> None:
        track, span = tx.asset_of(self.entry), self.details.span
        earth = Earth.objects.create(
            window=self.window,
            entry=self.entry,
            track=track,
            name=self.details.name,
            **Earth.at(span),
        )
        self.log()
        self.withdraw_clearance(track)
        lapse_reports(tx, [track], span)
        if self.details.is_breach:
            alert_breach(tx, earth)

    def topic(self) -> object:
        return self.details.name

    def warnings(self) -> Iterator[str]:
        if self.details.is_breach:
            yield _("It stood when power was not recorded as off.")


def remove_earth(
    *,
    id: UUID,
    earth: Earth,
    signer: Signer,
    now: datetime,
    sender: Person | None = None,
    remark: str = "",
) -> Entry:
    given = Submission(
        EarthRemovedEntry, id, earth.track, sender=sender, remark=remark, refers_to=earth.entry
    )
    return submit(given, by=signer, now=now, assets=tracks_of(earth.window.line))


def gangs_under(earth: Earth) -> list[Booking]:
    inside = BOOKINGS.filter(track=earth.track_id, inside__gt=0)
    return [
        b for b in inside if not b.is_train and b.span and earth.span and b.span.meets(earth.span)
    ]


class EarthRemovedEntry(NightEntry):
    """Not refused for a gang that is still in, since a gang takes off its earth as it leaves."""

    key = "earth_removed"
    falls_with_its_message = True

    class Details(NightDetails):
        name: str = later()

    details: Details

    @property
    def earth(self) -> Earth:
        return EARTHS.get(entry=self.entry.refers_to_id or 0)

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        earth = self._standing()
        self.join(tx, earth.window.line, earth.window.day)
        self.entry.place, self.details.name = earth.entry.place, earth.name

    def _standing(self) -> Earth:
        if not (earth := self.earth).is_standing:
            raise Refused("not_standing", _("This earth is already recorded as removed."))
        return earth

    def apply(self, tx: JournalTransaction) -> None:
        Earth.objects.filter(id=self._standing().id).update(is_standing=False)
        self.log()

    def reject_phone_message(self, tx: JournalTransaction) -> None:
        if self.strike(tx):
            Earth.objects.filter(id=(earth := self.earth).id).update(is_standing=True)
            self.withdraw_clearance(earth.track)
            lapse_reports(tx, [earth.track], earth.span)
            alert_breach(tx, earth)

    def topic(self) -> object:
        return self.details.name
