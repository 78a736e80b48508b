"""Before power goes on, a listed foreman reports each section ready."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.defects.models import Defect
from inspections.errors import Refused
from inspections.hashing import canonical, sha256
from inspections.journal.details import EntryDetails, later
from inspections.journal.kinds import EntryKind, Fact, Submission
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalListener, JournalTransaction
from inspections.logins.credentials import Signer
from inspections.readiness.blockers import Blocker, NotReady
from inspections.readiness.cautions import Caution, caution_keys, note_cautions
from inspections.readiness.models import Permit
from inspections.register.labels import kind_label
from inspections.register.models import Asset, Metro
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from inspections.rules.spans import Span
from inspections.work_orders.shifts import Part, Shift
from track.keys import PLACEABLE, TRACK
from track.layout import Section
from track.layout_changes import require_track
from track.models import Closure, Report, SpeedWarning, Window
from track.models.windows import OPEN
from track.owed import Owed, cautions_along, owed_on
from track.situation import Along, Situation, situations, tracks_under, with_assets
from track.speeds import Speed, speed_over, speeds_along
from track.warnings.coverage import along_tracks, warnings_on
from track.warnings.first_trains import unwarned_work
from track.window.occupants import Occupant, occupants_of, occupants_text


class State(models.TextChoices):
    BLOCKED = "blocked", gettext_lazy("Not ready")
    CLOSED = "closed", gettext_lazy("Closed to traffic")
    OUT_OF_USE = "out_of_use", gettext_lazy("Secured out of use")
    UNREPORTED = "unreported", gettext_lazy("Not yet reported")
    RESTRICTED = "restricted", gettext_lazy("Ready with restrictions")
    READY = "ready", gettext_lazy("Ready")


@dataclass(frozen=True)
class SectionStatus:
    section: Section
    place: str
    blockers: list[Blocker]
    closures: list[Closure]
    restrictions: list[Defect]
    warnings: list[SpeedWarning]
    unwarned: list[Entry]  # work after which the first trains must still be warned
    permits: list[Permit]
    is_out_of_use: bool
    report: Report | None
    cautions: list[Caution]
    speed_limit_kmh: int | None  # the lowest in it
    occupants: list[Occupant]  # of the night window

    @property
    def may_be_reported(self) -> bool:
        is_shut = self.blockers or self.closures or self.is_out_of_use
        return not (is_shut or self.unwarned or self.occupants or self.report)

    @property
    def state(self) -> State:
        if self.blockers or self.closures:
            return State.BLOCKED if self.blockers else State.CLOSED
        if self.is_out_of_use or self.report is None or self.unwarned:
            return State.OUT_OF_USE if self.is_out_of_use else State.UNREPORTED
        is_restricted = self.restrictions or self.warnings or self.permits
        return State.RESTRICTED if is_restricted else State.READY


@dataclass(frozen=True)
class TrackStatus:
    situation: Situation
    sections: list[SectionStatus]
    warnings: Along[SpeedWarning]  # in force
    speeds: list[Speed]
    owed: list[Owed]
    cautions: Along[Caution]

    @property
    def fingerprint(self) -> str:
        """Of what a report signs for: the open defects and the cautions."""
        defects = [(d.id, d.severity, d.speed_limit_kmh) for _span, d in self.situation.defects]
        return sha256(canonical([defects, caution_keys(c for _span, c in self.cautions)]))


def statuses(
    tracks: Sequence[Asset], *, metro: Metro, now: datetime, afresh: bool = False
) -> list[TrackStatus]:
    reports = defaultdict(list)
    for report in _live(now).filter(track__in=tracks).select_related("entry").order_by("-id"):
        reports[report.track_id].append(report)
    in_force = along_tracks(SpeedWarning.objects.in_force(now).order_by("id"))
    unwarned, owed = unwarned_work(tracks, metro, now), owed_on(tracks, metro, now)
    found, occupants = [], occupants_of(tracks)
    for situation in situations(tracks, metro=metro, now=now, afresh=afresh):
        track, warnings = situation.track.id, warnings_on(situation, in_force)
        speeds, cautions = speeds_along(situation, warnings), cautions_along(situation, owed[track])
        status = TrackStatus(situation, [], warnings, speeds, owed[track], Along(cautions))
        work = Along((situation.within(e.span), e) for e in unwarned if e.asset_id == track)
        inside = Along((situation.within(o.span), o) for o in occupants if o.track_id == track)
        status.sections.extend(_sections(status, reports[track], work, inside))
        found.append(status)
    return found


def _live(now: datetime) -> models.QuerySet[Report]:
    return Report.objects.filter(valid_until__gt=now, lapsed_at=None)


def lapse_reports(
    tx: JournalTransaction, tracks: Sequence[Asset], span: Span | None = None
) -> None:
    """A section that is worked on after its report must be reported again."""
    live = _live(tx.now).filter(track__in=tracks)
    lapsed = [each.id for each in live if not (span and each.span) or each.span.overlaps(span)]
    Report.objects.filter(id__in=lapsed).update(lapsed_at=tx.now)


def _inside(span: Span) -> Span:
    """The span without its ends, so that a closure that ends at a section does not touch it."""
    return span.widened(-1)


def _sections(
    status: TrackStatus, reports: list[Report], work: Along[Entry], inside: Along[Occupant]
) -> Iterator[SectionStatus]:
    situation = status.situation
    for section in situation.layout.sections:
        span = section.span
        yield SectionStatus(
            section,
            situation.layout.text(span),
            situation.blockers.at(span),
            situation.closures.at(_inside(span)),
            situation.restrictions.at(span),
            status.warnings.at(span),
            work.over(span),
            situation.out_of_use.at(span),
            situation.is_out_of_use(span),
            next((report for report in reports if report.span and report.span.holds(span)), None),
            status.cautions.over(span),
            speed_over(status.speeds, span),
            inside.over(span),
        )


def report_ready(
    *,
    id: UUID,
    track: Asset,
    sections: Sequence[int],
    signer: Signer,
    now: datetime,
    remark: str = "",
    seen: str = "",
) -> Entry:
    """`sections` holds the distance at which each begins. `seen` is the track's fingerprint."""
    require_track(track)
    details = TrackReportEntry.Details(starts=sorted(set(sections)))
    given = Submission(TrackReportEntry, id, track, details, seen=seen, remark=remark)
    return submit(given, by=signer, now=now, assets=with_assets(track))


class TrackReportEntry(EntryKind):
    key, right = "track_report", Right.REPORT
    can_be_annulled = True

    class Details(EntryDetails):
        starts: list[int]
        sections: list[tuple[str, str, int, int]] = later()  # name, place, start and end
        out_of_use: list[tuple[str, str]] = later()  # each secured asset's kind and number

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        chosen, details = self._reportable(tx, given.seen), self.details
        note_cautions(details, (caution for s in chosen for caution in s.cautions))
        details.sections = [(s.section.name, s.place, *s.section.span) for s in chosen]
        details.defects = sorted({defect.id for s in chosen for defect in s.restrictions})
        secured = {(p.asset.kind, p.asset.number) for s in chosen for p in s.permits}
        details.out_of_use = sorted(secured)

    def apply(self, tx: JournalTransaction) -> None:
        entry = self.entry
        calendar, line = tx.metro.calendar, tx.asset_of(entry).line_id
        until = calendar.next_day_start(entry.recorded_at)
        # One made at night with power off is for the coming day, even before that day begins.
        for window in Window.objects.filter(line=line or 0, power__in=OPEN):
            if Shift(window.day, Part.NIGHT).start(tx.metro) <= entry.recorded_at:
                until = max(until, calendar.end_of_operating_day(window.day))
        # Looked at again, since an operator's rulebook may add signers.
        Report.objects.bulk_create(
            Report(track_id=entry.asset_id, entry=entry, valid_until=until, **Report.at(span))
            for span in [each.section.span for each in self._reportable(tx)]
        )

    def undo(self, tx: JournalTransaction) -> None:
        Report.objects.filter(entry=self.entry, lapsed_at=None).update(lapsed_at=tx.now)

    def _reportable(self, tx: JournalTransaction, seen: str = "") -> list[SectionStatus]:
        [status] = statuses([tx.asset_of(self.entry)], metro=tx.metro, now=tx.now, afresh=True)
        starts = self.details.starts
        chosen = [each for each in status.sections if each.section.span.start in starts]
        if not chosen or len(chosen) < len(starts):
            raise InputError.at("sections", _("Choose among this track’s sections."))
        for each in chosen:
            name = {"section": each.section.name or each.place}
            if each.blockers:
                message = _("%(section)s cannot be reported ready while anything blocks it.") % name
                raise NotReady("not_ready", message, each.blockers, tx.metro)
            if each.closures:
                raise Refused("closed", _("%(section)s is closed for work. Open it first.") % name)
            if each.occupants:
                who = occupants_text(each.occupants, tx.rulebook)
                raise Refused("still_in", f"{_('%(section)s is not clear.') % name} {who}")
            if each.unwarned:
                message = _("%(section)s had work after which the first trains must be warned.")
                raise Refused(
                    "unwarned", f"{message % name} {_('Have that warning ordered first.')}"
                )
        if seen and seen != status.fingerprint:
            raise Refused("changed", _("Its defects or cautions have changed. Look at it again."))
        return chosen

    def describe(self) -> Iterator[Fact]:
        names = (", ".join(filter(None, section[:2])) for section in self.details.sections)
        yield _("Sections reported"), "\n".join(names)
        if secured := self.details.out_of_use:
            rulebook = self.entry.rulebook
            labels = (f"{kind_label(rulebook, kind)} {number}" for kind, number in secured)
            yield _("Secured out of use"), ", ".join(labels)


class ReportLapses(JournalListener):
    """A section that has been blocked since its report must be reported again."""

    def assets_touched(self, tx: JournalTransaction, heads: list[Asset]) -> None:
        touched = [head for head in heads if head.kind in (TRACK, *PLACEABLE)]
        if not touched or not (live := list(_live(tx.now))):
            return
        tracks = [
            t for t in tracks_under(touched) if any(report.track_id == t.id for report in live)
        ]
        found = {s.track.id: s for s in situations(tracks, metro=tx.metro, now=tx.now)}
        lapsed = [
            report.id
            for report in live
            if (situation := found.get(report.track_id)) and (span := report.span)
            if situation.blockers.at(span)
            or situation.closures.at(_inside(span))
            or situation.is_out_of_use(span)
        ]
        Report.objects.filter(id__in=lapsed).update(lapsed_at=tx.now)
