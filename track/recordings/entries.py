"""A recording in the journal: its entry, its defects, and what it counts for once signed."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import datetime

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.defects.located_findings import add_located_findings
from inspections.defects.models import Defect
from inspections.defects.remeasurement import SurveyEntry
from inspections.defects.unjudged import note_unjudged
from inspections.errors import Refused
from inspections.hashing import canonical, sha256
from inspections.journal.dates import note_date
from inspections.journal.drafts import draft_action
from inspections.journal.kinds import EntryWithFiles, Fact, Link, Panel, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.signatures import take_effect
from inspections.journal.submission import submit_batch
from inspections.journal.transaction import JournalTransaction
from inspections.procedures.completions import credit_work
from inspections.procedures.conditions import note_instrument
from inspections.rules.judging import Result
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right, Verdict, worst
from inspections.rules.spans import millimetres, uncovered
from inspections.rules.wording import number_text
from track.design import GEOMETRY
from track.locator import TrackLocator
from track.models import Profile, Recording
from track.recordings.details import RecordedFile, RecordingDetails
from track.recordings.files import is_intact, report_digest, report_of
from track.recordings.labels import doubt_text, drawing_for_act, metres_text
from track.recordings.report import FEWEST, Report, check_name
from track.recordings.uploading import RECORDER, entered_before

RUN = "track.recording"  # the procedure whose period a recording meets


class LimitsMoved(Exception):
    """The rules or the layout changed during the analysis, which must then be done again."""


def limits_digest(locator: TrackLocator) -> str:
    rules = locator.rulebook.data
    limits = [rules["procedures"].get(GEOMETRY), rules["settings"], rules["facts"]]
    return sha256(canonical([limits, locator.layout.version, locator.passport]))


def require_same_limits(
    tx: JournalTransaction, recording: Recording, locator: TrackLocator
) -> None:
    present = TrackLocator.of(tx.assets[recording.track_id], tx.rulebook)
    if limits_digest(present) != limits_digest(locator):
        raise LimitsMoved


def enter_recording(
    *,
    recording: Recording,
    report: Report,
    locator: TrackLocator,
    now: datetime,
    before_zero: int = 0,
) -> Entry:
    """Its findings count at once; its stretch meets the deadline when it is signed."""
    stored = report.stored()

    def draft(tx: JournalTransaction) -> list[Entry]:
        given = Submission(
            RecordingEntry,
            recording.uuid,
            recording.track,
            RecordingDetails(file=RecordedFile(name=recording.file_name, sha256=recording.sha256)),
            procedure=GEOMETRY,
            performed_at=recording.measured_at,
            instrument=recording.instrument,
            remark=recording.remark,
        )
        return [draft_action(tx, given)]

    def write(tx: JournalTransaction, drafts: list[Entry]) -> None:
        [entry] = drafts
        require_same_limits(tx, recording, locator)
        if problem := entered_before(recording, tx.rulebook):
            raise Refused("entered", problem)
        RecordingEntry(entry).fill(recording, report, locator, report_digest(stored))
        if before_zero:
            RecordingEntry(entry).details.before_zero = before_zero
        # They only flag it: whatever it found must count.
        list(note_date(tx, entry))
        list(note_instrument(tx, entry, RECORDER))
        entry.flags += [Entry.Flag.UNDATED] if recording.is_undated else []
        tx.write([entry])
        note_unjudged([entry])
        add_located_findings(tx, entry, report.findings)
        done = {"state": Recording.State.DONE, "percent": 100, "problem": "", "preview": None}
        Recording.objects.filter(id=recording.id).update(
            entry=entry, report=stored, judged_under=limits_digest(locator), **done
        )
        profile = {"columns": recording.columns, "encoding": recording.encoding}
        Profile.objects.update_or_create(instrument=recording.instrument, defaults=profile)
        if not entry.signers:
            take_effect(tx, entry)
            tx.announce_signed([entry])
        tx.announce_failures([entry] if report.findings else [])

    return submit_batch(draft, write, by=recording.author, now=now, assets=[recording.track])[0]


class RecordingEntry(SurveyEntry, EntryWithFiles):
    key, right = "recording", Right.RECORD
    can_be_annulled = True
    Details = RecordingDetails
    details: RecordingDetails

    def fill(
        self, recording: Recording, report: Report, locator: TrackLocator, digest: str
    ) -> None:
        """Give a draft what the analysis found."""
        entry, details = self.entry, self.details
        verdicts = [finding.severity for finding in report.findings]
        if report.missing or report.unjudged or report.doubts or not report.covered:
            verdicts.append(Verdict.INCOMPLETE)
        entry.verdict, entry.missing = worst(verdicts), report.missing
        entry.results = [asdict(result) for result in report.worst]
        entry.passport, entry.place = locator.passport, locator.text(report.span)
        details.file.encoding, details.file.sheet = recording.encoding, recording.sheet
        if recording.run.isdecimal():
            details.file.run = int(recording.run)
        details.span, details.layout = report.span, locator.layout.version
        details.columns, details.samples = recording.columns, report.samples
        details.findings, details.report = len(report.findings), digest
        if report.doubts:
            details.doubts = list(dict.fromkeys((d.channel, d.cause) for d in report.doubts))
        details.covered_mm = sum(span.length for span in report.covered)

    def apply(self, tx: JournalTransaction) -> None:
        if self.entry.is_sound:
            credit_work(tx, self.entry, RUN, report_of(self.entry).covered)

    def undo(self, tx: JournalTransaction) -> None:
        """Older runs were not judged again where this one had replaced them."""
        older = Recording.objects.filter(measured_at__lte=self.entry.performed_at)
        older.filter(track=self.entry.asset_id).update(judged_under="")

    def remeasurement_problem(self, defect: Defect) -> str | None:
        assert defect.span is not None
        report, key = report_of(self.entry), defect.check_key
        # A defect found by hand names no rail, so both must pass.
        rails = [defect.side] if defect.side or key in report.judged else ["left", "right"]
        near = defect.span.widened(millimetres(self.entry.rulebook.settings.same_place_m))
        if any(doubt.span.meets(defect.span) for doubt in report.doubts):
            return _("That recording’s instrument is in doubt at the defect.")
        if report.samples - max(report.dropouts.values(), default=0) < FEWEST:
            return _("That recording is too short to show that its instrument was working.")
        for rail in rails:
            if uncovered(defect.span, report.judged.get(check_name(key, rail), [])):
                return _("That recording did not judge this check all along the defect.")
            same = (f for f in report.findings if (f.result.check, f.side) == (key, rail))
            if any(finding.span.meets(near) for finding in same):
                return _("That entry does not show this check as passed.")
        return None

    @staticmethod
    def would_find(rulebook: Rulebook) -> Iterator[tuple[Entry, str, Result]]:
        from track.recordings.rejudging import would_find  # which imports this module

        return would_find(rulebook)

    def describe(self) -> Iterator[Fact]:
        details = self.details
        yield _("File"), details.file.name
        yield "SHA-256", details.file.sha256
        yield from filled((_("Run of the file"), details.file.run))
        yield _("Samples"), number_text(details.samples)
        yield from filled((_("Samples before ПК 0, left out"), details.before_zero))
        yield _("Findings"), number_text(details.findings)
        yield _("Counts toward the deadline"), metres_text(details.covered_mm)

    def warnings(self) -> Iterator[str]:
        if doubts := self.details.doubts:
            names = "; ".join(doubt_text(*doubt, self.entry.rulebook) for doubt in doubts)
            message = _(
                "The instrument is in doubt (%(doubts)s). Those stretches clear nothing, and what "
                "was found on them counts until it is checked."
            )
            yield message % {"doubts": names}

    def drawing(self) -> Panel:
        return drawing_for_act(self.entry)

    def links(self) -> list[Link]:
        return [(_("Chart and findings"), reverse("recording", args=[self.entry.uuid]))]

    def alterations(self) -> Iterator[str]:
        recording = Recording.objects.filter(entry=self.entry).first()
        if recording is None or report_digest(recording.report) != self.details.report:
            yield "its analysis is missing or was altered"
        elif not is_intact(recording, self.details.file.sha256):
            yield "its file is missing or was altered"
