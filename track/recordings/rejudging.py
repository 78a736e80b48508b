"""When a track's limits move, the worker judges its latest recordings again."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, replace
from uuid import uuid4

from django.db.models import Q

from inspections.database.held_rows import comes_free
from inspections.database.jobs import claim
from inspections.defects.located_findings import LocatedFinding, add_located_findings
from inspections.defects.models import Defect, Finding
from inspections.defects.rejudgement import RejudgementEntry, post_for_rejudging
from inspections.journal.drafts import draft_entry
from inspections.journal.models import Entry
from inspections.journal.models.entries import REPAIR, VOID
from inspections.journal.transaction import JournalListener, JournalTransaction, writing
from inspections.register.models import Appointment, Asset, Metro
from inspections.rules.judging import Result
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import worst
from inspections.rules.spans import Span, hull, merged, uncovered
from track.design import GEOMETRY
from track.keys import TRACK
from track.locator import TrackLocator
from track.models import LayoutVersion, Recording, Rejudging
from track.recordings.columns import ALL_RUNS, Columns
from track.recordings.entries import limits_digest, require_same_limits
from track.recordings.files import report_of
from track.recordings.processing import LONGEST, Clock, open_log
from track.recordings.report import check_name
from track.recordings.uploading import valid_recordings
from track.situation import TRACKS

logger = logging.getLogger(__name__)


class RejudgingQueue(JournalListener):
    def limits_moved(self, tx: JournalTransaction, assets: list[Asset]) -> None:
        if tracks := [asset for asset in assets if asset.kind == TRACK]:
            recordings = Recording.objects.filter(track__in=tracks)
            recorded = set(recordings.values_list("track", flat=True))
            Rejudging.objects.bulk_create(
                Rejudging(track=track, post=post_for_rejudging(tx, track), next_attempt_at=tx.now)
                for track in tracks
                if track.id in recorded
            )


class RejudgedDetails(RejudgementEntry.Details):
    layout: int | None  # the entry of the layout that gave the new limits


def rejudge_next(*, clock: Clock) -> None:
    now = clock()
    waiting = Rejudging.objects.filter(next_attempt_at__lte=now).order_by("id")
    if (job := next((each for each in waiting if comes_free(each.track.unit)), None)) is None:
        return
    if claim(job, until=now + LONGEST):
        locator = TrackLocator.of(job.track, Metro.objects.get().rulebook)
        is_done, can_judge = True, GEOMETRY in locator.rulebook.procedures
        for recording, newer in _latest(job.track) if can_judge else ():
            try:
                if recording.judged_under != limits_digest(locator):
                    _rejudge(job, recording, newer, locator, clock)
            except Exception:  # the job stays in the queue, and the track's page says so
                logger.exception("Recording %s was not judged again", recording.uuid)
                is_done = False
        if is_done:
            job.delete()


def _rejudge(
    job: Rejudging,
    recording: Recording,
    newer: dict[str, list[Span]],
    locator: TrackLocator,
    clock: Clock,
) -> None:
    findings = _findings(recording, locator)
    with writing(by=job.post.person, now=clock(), assets=[job.track]) as tx:
        require_same_limits(tx, recording, locator)
        row = valid_recordings(Recording.objects.filter(id=recording.id))
        if row.update(judged_under=limits_digest(locator)) and (source := recording.entry):
            _enter(tx, job.post, source, _new_among(findings, source, newer), locator)


def _findings(recording: Recording, locator: TrackLocator) -> list[LocatedFinding]:
    from track.recordings.analysis import analyse
    from track.recordings.samples import read_samples

    # The track may have been shortened since.
    unbounded = replace(locator, layout=replace(locator.layout, span=None))
    columns, run = (
        Columns(**recording.columns or {}),
        recording.run if recording.run.isdecimal() else ALL_RUNS,
    )
    samples = read_samples(open_log(recording)[0], columns, unbounded, run=run)
    return analyse(samples, locator, is_new=False)[0].findings


def would_find(rulebook: Rulebook) -> Iterator[tuple[Entry, str, Result]]:
    for track in TRACKS.all() if GEOMETRY in rulebook.procedures else ():
        locator = TrackLocator.of(track, rulebook)
        for recording, newer in _latest(track):
            if (source := recording.entry) and recording.judged_under != limits_digest(locator):
                for finding in _new_among(_findings(recording, locator), source, newer):
                    yield source, locator.text(finding.span), finding.result


def _latest(track: Asset) -> Iterator[tuple[Recording, dict[str, list[Span]]]]:
    """Each recording that is still the latest somewhere, and the stretches that later ones read."""
    newer: dict[str, list[Span]] = defaultdict(list)
    recordings = valid_recordings(Recording.objects.defer("report").filter(track=track))
    for recording in recordings.order_by("-measured_at", "-id"):
        entry = Entry.objects.with_state().get(id=recording.entry_id or 0)
        read = report_of(entry).read
        if any(uncovered(span, newer[name]) for name, spans in read.items() for span in spans):
            yield recording, dict(newer)
        for name, spans in read.items() if entry.stands else ():
            newer[name] = merged([*newer[name], *spans])


def _new_among(
    findings: list[LocatedFinding], source: Entry, newer: dict[str, list[Span]]
) -> list[LocatedFinding]:
    """The findings that it had not made before, on track not repaired or recorded again since."""
    known = defaultdict(list)
    before = Finding.objects.filter(Q(entry=source) | Q(entry__refers_to=source))
    for old in before.select_related("defect__closed_by").prefetch_related("entry"):
        if _was_voided_under_other_limits(old):
            continue
        name = check_name(old.defect.check_key, old.defect.side)
        known[name, old.severity, old.speed_limit_kmh].append(old.span or Span(0, 0))
    repaired: dict[str, list[Span]] = defaultdict(list)
    since = {"closed_by__kind": REPAIR, "closed_by__performed_at__gt": source.counts_at}
    # A repair is entered after the reading that proves it, but was made before it.
    proven = Q(closed_by__refers_to=None) | Q(
        closed_by__refers_to__performed_at__gt=source.counts_at
    )
    defects = Defect.objects.filter(proven, asset=source.asset_id, family=GEOMETRY, **since)
    for defect in defects.exclude(closed_by__refers_to=source):
        repaired[check_name(defect.check_key, defect.side)] += filter(None, [defect.span])

    def is_new(finding: LocatedFinding) -> bool:
        name = check_name(finding.result.check, finding.side)
        same = known[name, finding.severity, finding.result.speed_limit_kmh]
        return bool(uncovered(finding.span, [*same, *repaired[name], *newer.get(name, [])]))

    return list(filter(is_new, findings))


def _was_voided_under_other_limits(finding: Finding) -> bool:
    """Then the void may have rested on those limits, and not on any doubt of the reading."""
    void, entry = finding.defect.closed_by, finding.entry
    if not void or void.kind != VOID:
        return False
    own = Entry.objects.filter(id=entry.id).values_list("details__layout", flat=True).get()
    layouts = LayoutVersion.objects.filter(track=entry.asset_id, entry__lt=void.id)
    return void.edition_id != entry.edition_id or layouts.filter(entry__gt=own or 0).exists()


def _enter(
    tx: JournalTransaction,
    post: Appointment,
    source: Entry,
    findings: list[LocatedFinding],
    locator: TrackLocator,
) -> None:
    if not findings:
        return
    track, span = tx.asset_of(source), hull(finding.span for finding in findings)
    in_order = sorted(findings, key=lambda finding: finding.result.excess)
    results = {(f.result.check, f.severity): f.result for f in in_order}
    entry = draft_entry(
        tx,
        RejudgementEntry,
        uuid=uuid4(),
        about=track,
        post=post,
        book=source.journal.book,
        signers=[],
        procedure=GEOMETRY,
        performed_at=source.counts_at,
        place=locator.text(span),
        refers_to=source,
        results=[asdict(result) for result in results.values()],
        verdict=worst([finding.severity for finding in findings]),
        details=RejudgedDetails(span=span, layout=locator.layout.version),
    )
    tx.write([entry])
    add_located_findings(tx, entry, findings)
    tx.announce_failures([entry])
