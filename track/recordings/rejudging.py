"""When a track's limits move, the worker judges its latest recordings again."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, replace
from uuid import uuid4

from django.db.models import Q

from inspections.journal.models import Defect, Entry, Finding
from inspections.journal.models.entries import REJUDGEMENT
from inspections.journal.rejudging import post_behind
from inspections.journal.sightings import Sighting, add_sightings
from inspections.journal.work import Work, writing
from inspections.register.models import Appointment, Asset, Metro
from inspections.rules.schema import worst
from inspections.rules.spans import Span, hull, merged, uncovered
from track.design import GEOMETRY
from track.kinds import TRACK
from track.models import Recording, Rejudging
from track.recordings.columns import Columns
from track.recordings.entering import limits_digest, report_of, require_same_limits
from track.recordings.processing import LONGEST, Clock, open_log
from track.recordings.report import check_name
from track.recordings.uploading import believed
from track.ruler import TrackRuler

logger = logging.getLogger(__name__)


def queue_rejudging(work: Work, assets: list[Asset]) -> None:
    if tracks := [asset for asset in assets if asset.kind == TRACK]:
        recorded = set(Recording.objects.filter(track__in=tracks).values_list("track", flat=True))
        Rejudging.objects.bulk_create(
            Rejudging(track=track, post=post_behind(work, track), next_attempt_at=work.now)
            for track in tracks
            if track.id in recorded
        )


def rejudge_next(*, clock: Clock) -> None:
    now = clock()
    if (job := Rejudging.objects.filter(next_attempt_at__lte=now).order_by("id").first()) is None:
        return
    row = Rejudging.objects.filter(id=job.id)
    if row.filter(next_attempt_at=job.next_attempt_at).update(next_attempt_at=now + LONGEST):
        ruler = TrackRuler.of(job.track, Metro.objects.get().rulebook)
        is_done, can_judge = True, GEOMETRY in ruler.rulebook.procedures
        for recording, newer in _latest(job.track) if can_judge else ():
            try:
                if recording.judged_under != limits_digest(ruler):
                    _rejudge(job, recording, newer, ruler, clock)
            except Exception:  # the job stays in the queue, and the track's page says so
                logger.exception("Recording %s was not judged again", recording.uuid)
                is_done = False
        if is_done:
            row.delete()


def _rejudge(
    job: Rejudging,
    recording: Recording,
    newer: dict[str, list[Span]],
    ruler: TrackRuler,
    clock: Clock,
) -> None:
    from track.recordings.analysis import analyse
    from track.recordings.samples import read_samples

    # The track may have been shortened since.
    unbounded = replace(ruler, layout=replace(ruler.layout, span=None))
    samples = read_samples(open_log(recording)[0], Columns(**recording.columns or {}), unbounded)
    findings = analyse(samples, ruler, is_new=False)[0].findings
    with writing(by=job.post.person, now=clock(), assets=[job.track]) as work:
        require_same_limits(work, recording, ruler)
        row = believed(Recording.objects.filter(id=recording.id))
        if row.update(judged_under=limits_digest(ruler)) and (source := recording.entry):
            _enter(work, job.post, source, _new_among(findings, source, newer), ruler)


def _latest(track: Asset) -> Iterator[tuple[Recording, dict[str, list[Span]]]]:
    """Each that is the last word on some check somewhere, with what later ones have read."""
    newer: dict[str, list[Span]] = defaultdict(list)
    recordings = believed(Recording.objects.defer("report").filter(track=track))
    for recording in recordings.order_by("-measured_at", "-id"):
        entry = Entry.objects.with_state().get(id=recording.entry_id or 0)
        read = report_of(entry).read
        if any(uncovered(span, newer[name]) for name, spans in read.items() for span in spans):
            yield recording, dict(newer)
        for name, spans in read.items() if entry.stands else ():
            newer[name] = merged([*newer[name], *spans])


def _new_among(
    findings: list[Sighting], source: Entry, newer: dict[str, list[Span]]
) -> list[Sighting]:
    """Those that reach beyond what it had found, and what has been repaired or read since."""
    known = defaultdict(list)
    before = Finding.objects.filter(Q(entry=source) | Q(entry__refers_to=source))
    for old in before.select_related("defect"):
        name = check_name(old.defect.check_key, old.defect.side)
        known[name, old.severity, old.speed_limit_kmh].append(old.span or Span(0, 0))
    repaired: dict[str, list[Span]] = defaultdict(list)
    since = {"closed_by__kind": "repair", "closed_by__performed_at__gt": source.counts_at}
    for defect in Defect.objects.filter(asset=source.asset_id, family=GEOMETRY, **since):
        repaired[check_name(defect.check_key, defect.side)] += filter(None, [defect.span])

    def is_new(finding: Sighting) -> bool:
        name = check_name(finding.result.check, finding.side)
        same = known[name, finding.severity, finding.result.speed_limit_kmh]
        return bool(uncovered(finding.span, [*same, *repaired[name], *newer.get(name, [])]))

    return list(filter(is_new, findings))


def _enter(
    work: Work, post: Appointment, source: Entry, findings: list[Sighting], ruler: TrackRuler
) -> None:
    if not findings:
        return
    track, span = work.asset_of(source), hull(finding.span for finding in findings)
    in_order = sorted(findings, key=lambda finding: finding.result.excess)
    results = {(f.result.check, f.severity): f.result for f in in_order}
    entry = work.draft(
        kind=REJUDGEMENT,
        uuid=uuid4(),
        about=track,
        post=post,
        book=source.journal.book,
        signers=[],
        procedure=GEOMETRY,
        performed_at=source.counts_at,
        place=ruler.text(span),
        refers_to=source,
        results=[asdict(result) for result in results.values()],
        verdict=worst([finding.severity for finding in findings]),
        details={"span": list(span), "layout": ruler.layout.version},
    )
    work.write([entry])
    add_sightings(work, entry, findings)
    work.announce_failures([entry])
