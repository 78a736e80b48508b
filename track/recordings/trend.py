"""A stretch's roughness over all its runs, and when it should reach the limit.

docs/recordings.md has the method. A forecast blocks nothing and moves no deadline.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple
from uuid import UUID

from inspections.journal.models import Entry
from inspections.register.models import Asset, Metro
from inspections.rules.spans import Span, merged
from inspections.trends import IN_DAYS, Crossing, Point, Trend, cross, fit_trend
from track.events import TrackEventEntry
from track.models import Recording, Roughness
from track.recordings.uploading import valid_recordings

RECORDING = "track_recording"  # the period that work on line or level calls for
SMOOTHED = 0.75  # a fall to this share of the last run means work, even if none is on record
WORKED_SHARE = 0.5  # of a stretch


class Run(NamedTuple):
    recording: UUID
    measured_at: datetime
    day: int  # as an ordinal
    mm: float


def since_smoothed(points: Sequence[Point]) -> Sequence[Point]:
    """One low run between two usual ones is only a wrong one."""
    for index in range(len(points) - 1, 0, -1):
        after = [mm for _day, mm in points[index : index + 2]]
        before = [mm for _day, mm in points[max(index - 2, 0) : index]]
        if max(after) < SMOOTHED * min(before):
            return points[index:]
    return points


@dataclass
class History:
    """Of one stretch, in one measure."""

    track: Asset
    span: Span
    measure: str
    limit: float | None
    runs: list[Run] = field(default_factory=list)  # the oldest first
    work: list[datetime] = field(default_factory=list)

    @property
    def is_worked_on(self) -> bool:
        return bool(self.work) and self.work[-1] >= self.runs[-1].measured_at

    @cached_property
    def points(self) -> Sequence[Point]:
        """Since the track was last smoothed."""
        fresh = (run for run in self.runs if not self.work or run.measured_at > self.work[-1])
        return since_smoothed([(run.day, run.mm) for run in fresh])

    @cached_property
    def trend(self) -> Trend | None:
        return fit_trend(self.points, IN_DAYS)

    @property
    def is_past_limit(self) -> bool:
        return bool(self.limit and not self.is_worked_on and self.runs[-1].mm >= self.limit)

    @cached_property
    def crossing(self) -> Crossing | None:
        if self.limit and self.is_past_limit:
            return Crossing(self.limit, *[self.runs[-1].day] * 3)
        return cross(self.trend, self.limit, is_upper=True) if self.trend and self.limit else None

    @property
    def earliest(self) -> date | None:
        return _day(self.crossing.earliest) if self.crossing else None

    @property
    def expected(self) -> date | None:
        return _day(self.crossing.expected) if self.crossing else None

    @property
    def latest(self) -> date | None:
        return _day(self.crossing.latest) if self.crossing else None

    @property
    def rank(self) -> tuple[bool, date, float]:
        """The worst first: by when it reaches the limit, and then by how rough it is."""
        when = date.min if self.is_past_limit else self.expected or date.max
        return self.is_worked_on, when, -self.runs[-1].mm / (self.limit or 1)


def _day(ordinal: float | None) -> date | None:
    return date.fromordinal(int(ordinal)) if ordinal else None


def histories_of(tracks: Sequence[Asset], metro: Metro) -> list[History]:
    """By track and place, for each measure that the rulebook lists."""
    limits, by_id = metro.rulebook.contents.roughness, {track.id: track for track in tracks}
    valid = valid_recordings(Recording.objects.filter(track__in=tracks, is_undated=False))
    rows = Roughness.objects.filter(recording__in=valid).order_by("recording__measured_at", "pk")
    found: dict[tuple[int, Span, str], History] = {}
    for track, uuid, at, sections in rows.values_list(
        "recording__track", "recording__uuid", "recording__measured_at", "sections"
    ):
        day = metro.calendar.date_of(at).toordinal()
        for start, end, by_channel in sections:
            for measure, rule in limits.items():
                if rails := [mm for name, mm in by_channel.items() if name.startswith(measure)]:
                    if (key := (track, Span(start, end), measure)) not in found:
                        limit = float(rule.limit_mm) if rule.limit_mm else None
                        found[key] = History(by_id[track], key[1], measure, limit)
                    found[key].runs.append(Run(uuid, at, day, max(rails)))
    work = defaultdict[int | None, list[Entry]](list)
    for entry in _smoothing_work(tracks, metro):
        work[entry.asset_id].append(entry)
    for history in found.values():
        history.work = list(_times_worked(history, work[history.track.id]))
    return [found[key] for key in sorted(found)]


def _smoothing_work(tracks: Sequence[Asset], metro: Metro) -> Iterator[Entry]:
    keys = {
        key for key, event in metro.rulebook.contents.events.items() if RECORDING in event.calls_for
    }
    events = Entry.objects.believed().filter(asset__in=tracks, kind=TrackEventEntry.key)
    return (e for e in events.order_by("performed_at") if TrackEventEntry(e).details.event in keys)


def _times_worked(history: History, work: list[Entry]) -> Iterator[datetime]:
    """Between two runs, several nights' work may add up to the stretch. A spot repair does not."""
    there = [
        (e.counts_at, e.span.clipped(history.span))
        for e in work
        if e.span and e.span.overlaps(history.span)
    ]
    if not there:
        return
    ends = [run.measured_at for run in history.runs] + [max(at for at, _span in there)]
    for since, until in pairwise([None, *ends]):
        own = [
            (at, span) for at, span in there if (not since or at > since) and until and at <= until
        ]
        length = sum(span.length for span in merged(span for _at, span in own))
        if length >= WORKED_SHARE * history.span.length:
            yield max(at for at, _span in own)
