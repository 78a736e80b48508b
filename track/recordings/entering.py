"""A recording in the journal: its entry, its defects, and what it counts for once signed."""

from dataclasses import asdict
from datetime import datetime

from django.utils.translation import gettext as _

from inspections.acts.issuing import issue_acts
from inspections.errors import Refused
from inspections.hashing import canonical, sha256
from inspections.journal.conditions import note_date, note_instrument
from inspections.journal.inspecting import credit_work
from inspections.journal.models import Defect, Entry
from inspections.journal.sightings import add_sightings
from inspections.journal.signing import take_effect
from inspections.journal.work import Work, writing
from inspections.rules.schema import Right, Verdict, worst
from inspections.rules.spans import millimetres, uncovered
from track.design import GEOMETRY
from track.models import Profile, Recording
from track.recordings.files import report_digest
from track.recordings.report import Report, check_name
from track.recordings.uploading import RECORDER, entered_before
from track.ruler import TrackRuler

RUN = "track.recording"  # the procedure whose period a recording meets


class LimitsMoved(Exception):
    """The rules or the layout changed during the analysis, which must then be done again."""


def limits_digest(ruler: TrackRuler) -> str:
    rules = ruler.rulebook.data
    limits = [rules["procedures"].get(GEOMETRY), rules["settings"], rules["facts"]]
    return sha256(canonical([limits, ruler.layout.version, ruler.passport]))


def require_same_limits(work: Work, recording: Recording, ruler: TrackRuler) -> None:
    present = TrackRuler.of(work.assets[recording.track_id], work.rulebook)
    if limits_digest(present) != limits_digest(ruler):
        raise LimitsMoved


def enter_recording(
    *, recording: Recording, report: Report, ruler: TrackRuler, now: datetime
) -> Entry:
    """Its findings count at once; its stretch meets the deadline when it is signed."""
    stored = report.stored()
    with writing(by=recording.author, now=now, assets=[recording.track]) as work:
        file = {"name": recording.file_name, "sha256": recording.sha256}
        entry = work.draft_action(
            "recording",
            recording.uuid,
            recording.track,
            Right.RECORD,
            procedure=GEOMETRY,
            performed_at=recording.measured_at,
            instrument=recording.instrument,
            remark=recording.remark,
            details={"file": file},
        )
        if first := work.retried(entry):
            return first
        require_same_limits(work, recording, ruler)
        if problem := entered_before(recording, work.rulebook):
            raise Refused("entered", problem)
        _fill(entry, recording, report, ruler)
        entry.details["report"] = report_digest(stored)
        # They only flag it: whatever it found must count.
        list(note_date(work, entry))
        list(note_instrument(work, entry, RECORDER))
        work.write([entry])
        add_sightings(work, entry, report.findings)
        done = {"state": Recording.State.DONE, "percent": 100, "problem": "", "preview": None}
        Recording.objects.filter(id=recording.id).update(
            entry=entry, report=stored, judged_under=limits_digest(ruler), **done
        )
        profile = {"columns": recording.columns, "encoding": recording.encoding}
        Profile.objects.update_or_create(instrument=recording.instrument, defaults=profile)
        if not entry.signers:
            take_effect(work, entry)
            issue_acts(work, [entry])
        work.announce_failures([entry] if report.findings else [])
        return entry


def _fill(entry: Entry, recording: Recording, report: Report, ruler: TrackRuler) -> None:
    verdicts = [finding.severity for finding in report.findings]
    if report.missing or report.unjudged or not report.covered:
        verdicts.append(Verdict.INCOMPLETE)
    entry.verdict, entry.missing = worst(verdicts), report.missing
    entry.results, entry.passport = [asdict(result) for result in report.worst], ruler.passport
    entry.place = ruler.text(report.span)
    entry.details["file"] |= {"encoding": recording.encoding, "sheet": recording.sheet}
    entry.details |= {
        "span": list(report.span),
        "layout": ruler.layout.version,
        "columns": recording.columns,
        "samples": report.samples,
        "findings": len(report.findings),
        "covered_mm": sum(span.length for span in report.covered),
    }


def report_of(entry: Entry) -> Report:
    return Report.load(Recording.objects.values_list("report", flat=True).get(entry=entry) or {})


def credit_recording(work: Work, entry: Entry) -> None:
    if entry.is_sound:
        credit_work(work, entry, RUN, report_of(entry).covered)


def remeasurement_problem(defect: Defect, entry: Entry) -> str | None:
    assert defect.span is not None
    report, settings = report_of(entry), entry.rulebook.settings
    # A defect found by hand names no rail, so both must pass.
    rails = [defect.side] if defect.side or defect.check_key in report.judged else ["left", "right"]
    near = defect.span.widened(millimetres(settings.same_place_m))
    for rail in rails:
        if uncovered(defect.span, report.judged.get(check_name(defect.check_key, rail), [])):
            return _("That recording did not judge this check all along the defect.")
        same = (f for f in report.findings if (f.result.check, f.side) == (defect.check_key, rail))
        if any(finding.span.meets(near) for finding in same):
            return _("That entry does not show this check as passed.")
    return None
