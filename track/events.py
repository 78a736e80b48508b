"""Work or an incident on a track, which makes checks due on that stretch."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any
from uuid import UUID, uuid5

from django.utils.translation import gettext as _

from inspections.assets.incidents import IncidentEntry
from inspections.journal.dates import CLOCK_SLACK, PhoneClock, note_clock
from inspections.journal.drafts import draft_action
from inspections.journal.kinds import Fact, Link, Submission
from inspections.journal.models import Entry
from inspections.journal.signatures import propose
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.register.changes import require_known
from inspections.register.dates import require_plausible
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from track.layout_changes import require_track
from track.locator import TrackLocator
from track.situation import with_assets
from track.warnings.labels import request_link


def require_past(name: str, moment: datetime | None, now: datetime) -> None:
    if moment:
        require_plausible(name, moment.year)
        if moment > now + CLOCK_SLACK:
            raise InputError.at(name, _("This date is in the future."))


def record_event(
    *,
    id: UUID,
    track: Asset,
    event: str,
    place: str,
    author: Person,
    now: datetime,
    performed_at: datetime | None = None,
    remark: str = "",
    clock: PhoneClock | None = None,
) -> Entry:
    require_track(track)
    require_past("performed_at", performed_at, now)
    given = Submission(
        TrackEventEntry,
        id,
        track,
        TrackEventEntry.Details(event=event),
        place=place,
        remark=remark,
        performed_at=performed_at,
        clock=clock,
    )
    return submit(given, by=author, now=now, assets=with_assets(track))


def note_event(tx: JournalTransaction, cause: Entry, event: str) -> None:
    """Enter the event that some work is, on that work's sheet, where the rules know it."""
    track = tx.asset_of(cause)
    if event in tx.rulebook.events_for(track.kind):
        tx.include(with_assets(track))
        details, id_ = TrackEventEntry.Details(event=event), uuid5(cause.uuid, event)
        content: Any = {"place": cause.place, "performed_at": cause.counts_at}
        given = Submission(TrackEventEntry, id_, track, details, sheet=cause.sheet, **content)
        kind = TrackEventEntry(draft_action(tx, given))
        kind.prepare(tx, given)
        propose(tx, kind)


def call_for_recording(tx: JournalTransaction, surfacing: Entry) -> None:
    note_event(tx, surfacing, "line_or_level")


class TrackEventEntry(IncidentEntry):
    """An incident with a place. It calls for checks there, and on what stands there."""

    key = "event"

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        track = tx.asset_of(self.entry)
        require_known("event", self.details.event, tx.rulebook.events_for(track.kind))
        note_clock(self.entry, given.clock)
        locator = TrackLocator.of(track, tx.rulebook)
        span = locator.stretch(self.entry.place)
        there = [track.id, *(p.asset for p in locator.layout.placed if p.span.meets(span))]
        self.entry.place, self.details.span = locator.text(span), span
        self.call_for_checks(tx.assets[id_] for id_ in dict.fromkeys(there))

    def describe(self) -> Iterator[Fact]:
        yield from super().describe()
        if self.event.warns_first_trains:
            trains = self.entry.rulebook.contents.warnings.first_trains.trains
            yield _("Then owed"), _("Warning for the first trains: %(n)s") % {"n": trains}

    def links(self) -> list[Link]:
        return [request_link(event=self.entry.uuid)] if self.event.warns_first_trains else []
