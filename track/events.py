"""Work or an incident on a track, which makes checks due on that stretch."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.journal.conditions import CLOCK_SLACK
from inspections.journal.describing import Fact
from inspections.journal.incidents import call_for_checks, incident_facts
from inspections.journal.models import Entry
from inspections.journal.work import require_plausible, writing
from inspections.register.models import Asset, Person
from inspections.register.saving import require_known
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from track.laying_out import require_track
from track.ruler import TrackRuler
from track.situation import with_assets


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
) -> Entry:
    require_track(track)
    require_past("performed_at", performed_at, now)
    with writing(by=author, now=now, assets=with_assets(track)) as work:
        content = {"place": place, "remark": remark, "performed_at": performed_at}
        entry = work.draft_action(
            "event", id, track, Right.REPORT, details={"event": event}, **content
        )
        if first := work.retried(entry):
            return first
        require_known("event", event, work.rulebook.events_for(track.kind))
        ruler = TrackRuler.of(work.asset_of(entry), work.rulebook)
        span = ruler.stretch(place)
        there = [track.id, *(p.asset for p in ruler.layout.placed if p.span.meets(span))]
        entry.place, entry.details["span"] = ruler.text(span), list(span)
        return call_for_checks(work, entry, (work.assets[id_] for id_ in dict.fromkeys(there)))


def event_facts(entry: Entry) -> Iterator[Fact]:
    rulebook = entry.rulebook
    event = rulebook.contents.events[entry.details["event"]]
    yield from incident_facts(entry)
    if event.warns_first_trains:
        trains = rulebook.contents.warnings.first_trains.trains
        yield _("Then owed"), _("Warning for the first trains: %(n)s") % {"n": trains}
