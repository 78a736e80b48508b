"""After some work on the track, the first trains must be warned."""

from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta
from typing import NamedTuple

from django.db.models import Max, Q

from inspections.defects.models import Defect
from inspections.journal.models import Entry
from inspections.register.models import Asset, Metro
from inspections.rules.schema import Verdict
from inspections.rules.spans import Span, uncovered
from track.events import TrackEventEntry
from track.keys import TRAINS_PASSED
from track.models import Closure, SpeedWarning
from track.warnings.coverage import along_tracks

DAY = timedelta(days=1)


def next_traffic(moment: datetime, metro: Metro) -> datetime:
    """That moment; or in the night break, the start of service."""
    settings, calendar = metro.rulebook.settings, metro.calendar
    opens, closes = map(time.fromisoformat, (settings.service_from, settings.service_until))
    day = calendar.date_of(moment)
    if (start := calendar.at(day, opens)) <= moment:
        day += DAY
        start = calendar.at(day, opens)
    closed_at = calendar.at(day - DAY * (closes > opens), closes)
    return start if closed_at <= moment else moment


class Stoppage(NamedTuple):
    """A time without traffic on a stretch, by a closure or a defect that blocks."""

    track: int
    span: Span | None
    start: datetime
    end: datetime

    def lies_over(self, work: Entry) -> bool:
        """False if trains had a day to run between the work and its start."""
        is_there = not (self.span and work.span) or self.span.overlaps(work.span)
        return self.track == work.asset_id and is_there and self.start < work.counts_at + DAY


def _stoppages(tracks: list[Asset], metro: Metro, now: datetime) -> Iterator[Stoppage]:
    """Those that last, or that ended within a day."""
    ordered = Closure.objects.filter(track__in=tracks, closed_at__isnull=False)
    for each in ordered.exclude(opened_at__lt=now - DAY):
        yield Stoppage(each.track_id, each.span, each.closed_at or now, each.opened_at or now)
    blocks = Q(severity=Verdict.UNFIT) | Q(repair_by__lt=metro.calendar.date_of(now))
    defects = Defect.objects.filter(blocks, asset__in=tracks).defer("result")
    dated = defects.annotate(ended=Max("closed_by__signatures__signed_at"))
    for defect in dated.filter(Q(closed_by=None) | Q(ended__gte=now - DAY)):
        overdue_at, end = metro.calendar.at(defect.repair_by + DAY, time()), defect.ended or now
        start = defect.found_at if defect.severity == Verdict.UNFIT else overdue_at
        if start <= end:
            yield Stoppage(defect.asset_id, defect.span, start, end)


def unwarned_work(tracks: Iterable[Asset], metro: Metro, now: datetime) -> list[Entry]:
    """The work that needs such a warning and has none, until trains have run there for a day."""
    tracks = list(tracks)
    stoppages = list(_stoppages(tracks, metro, now))
    since = min([now, *(each.start for each in stoppages)]) - DAY
    lately = Entry.objects.filter(
        kind=TrackEventEntry.key, asset__in=tracks, performed_at__gte=since
    )
    given = SpeedWarning.objects.exclude(ordered_at=None).exclude(ended_at__lte=since)
    warnings = along_tracks(given.exclude(ends_at__lte=since).select_related("ended_by"))

    def is_owed(work: Entry) -> bool:
        ends = (each.end for each in stoppages if each.lies_over(work))
        first = next_traffic(max([work.counts_at, *ends]), metro)
        if not work.span or first < now - DAY:
            return False
        spans = (
            warning.span
            for warning in warnings
            if warning.span and warning.asset_id == work.asset_id
            if any(_holds_at(warning, at) for at in (first, next_traffic(now, metro)))
            or _trains_passed(warning, work, metro)
        )
        return bool(uncovered(work.span, spans))

    return [
        entry
        for entry in lately.believed().order_by("id")
        if TrackEventEntry(entry).event.warns_first_trains and is_owed(entry)
    ]


def _holds_at(warning: SpeedWarning, moment: datetime) -> bool:
    ends = filter(None, (warning.ends_at, warning.ended_at))
    start = max(warning.starts_at, warning.ordered_at or moment)
    return start <= moment and all(moment < end for end in ends)


def _trains_passed(warning: SpeedWarning, work: Entry, metro: Metro) -> bool:
    """An older warning was about other trains, even if it was ended only after this work."""
    ending, is_fresh = warning.ended_by, next_traffic(warning.starts_at, metro) >= work.counts_at
    is_after = ending and ending.kind == TRAINS_PASSED and ending.counts_at >= work.counts_at
    return bool(is_after and is_fresh)
