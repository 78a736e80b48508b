"""What a reading must be to show that a defect is gone."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from inspections.defects.findings import no_longer_applies, procedure_of, variant_of
from inspections.defects.models import Defect
from inspections.defects.protocols import failed_alongside
from inspections.journal.kinds import EntryKind, keys_of_kinds, kind_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION
from inspections.rules.judging import Result, Status, judge
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict
from inspections.rules.spans import Span, millimetres, uncovered
from inspections.rules.wording import number_text, value_text


class SurveyEntry(EntryKind):
    """A kind that measures all along a stretch, such as a track recording.

    It can stand for a re-measurement. Its own service judges it again when limits move.
    """

    opens_defects = True

    def remeasurement_problem(self, defect: Defect) -> str | None:
        """Why it does not show this defect, which has a place, to be gone."""
        raise NotImplementedError

    @staticmethod
    def would_find(rulebook: Rulebook) -> Iterator[tuple[Entry, str, Result]]:
        """What the latest surveys would newly fail under that rulebook, each with its place."""
        raise NotImplementedError


class RenewalEntry(EntryKind):
    """A kind that replaces a stretch, such as a rail. What it took out needs no re-measurement."""

    def has_removed(self, defect: Defect) -> bool:
        raise NotImplementedError


def is_renewal(entry: Entry | None) -> bool:
    return bool(entry and isinstance(kind_of(entry), RenewalEntry))


def survey_kinds() -> list[str]:
    return keys_of_kinds(lambda kind: issubclass(kind, SurveyEntry))


def remeasurement_problem(defect: Defect, reading: Entry | None) -> str | None:
    """Why this entry, loaded with its state, does not show the defect to be gone."""
    if reading is None:
        return _("This defect needs a passing re-measurement.") if defect.needs_reading else None
    is_proof = reading.kind in (INSPECTION, *survey_kinds()) or is_renewal(reading)
    if not is_proof or reading.asset_id != defect.asset_id:
        return _("That entry is not an inspection of this asset.")
    if reading.state in (Entry.State.REJECTED, Entry.State.CORRECTED):
        return _("That entry was rejected or corrected.")
    if reading.is_imported:
        return str(Entry.Flag.IMPORTED.label)
    if not reading.is_sound:
        return _("That entry is dated in the future, or lacks a calibrated instrument.")
    if reading.counts_at <= defect.found_at:
        return _("That entry is not dated after the failure.")
    if isinstance(renewal := kind_of(reading), RenewalEntry):
        return None if renewal.has_removed(defect) else _("That work did not remove this defect.")
    if failed_alongside(reading, defect):
        return _("Another run of that protocol failed. Test again after the repair.")
    is_placed = bool(defect.span and reading.span)
    variant = variant_of(reading, with_place=not is_placed)
    subject = (procedure_of(reading).family, variant)
    if defect.needs_reading and reading.span and not defect.span:
        return _("The defect’s place could not be read. Correct its entry first.")
    if defect.needs_reading and subject != (defect.family, defect.variant):
        return _("That entry is of another procedure, place or mode.")
    if defect.needs_inspection and reading.verdict != Verdict.FIT:
        return _("Only an inspection that declares the asset fit clears this defect.")
    if defect.needs_reading and is_placed:
        if isinstance(kind := kind_of(reading), SurveyEntry):
            return kind.remeasurement_problem(defect)
        return _stretch_problem(defect, reading)
    if defect.measured and not _passes(reading, defect):
        return _("That entry does not show this check as passed.")
    if not defect.measured:
        return None
    return _easier_retest(defect, reading) or _wider_limit(defect, reading)


def _wider_limit(defect: Defect, reading: Entry) -> str | None:
    """A gap that failed as newly installed is not mended by calling the machine "in service"."""
    family = reading.rulebook.procedures[defect.family]
    if not (keys := family.spec.retest_as):
        return None
    own = {key: value for key, value in reading.readings.items() if key in family.readings}
    for finding in defect.findings.filter(withdrawn_by=None).select_related("entry"):
        as_then = own | {key: v for key, v in finding.entry.readings.items() if key in keys}
        judged = judge(reading.rulebook, family.key, readings=as_then, passport=reading.passport)
        if any((r.check, r.side) == (defect.check_key, defect.side) for r in judged.findings):
            return _("That reading would still fail the limit that the defect was found under.")
    return None


def _easier_retest(defect: Defect, reading: Entry) -> str | None:
    """A brake that failed from 60 km/h proves nothing by stopping from 10."""
    procedure = procedure_of(reading)
    for key in procedure.spec.retest_at_least:
        findings = defect.findings.filter(withdrawn_by=None).select_related("entry")
        least = max((Decimal(each.entry.readings.get(key, 0)) for each in findings), default=0)
        if Decimal(reading.readings.get(key, 0)) < least:
            asked = procedure.readings[key]
            words = {
                "name": asked.label,
                "least": value_text(reading.rulebook, asked.field, str(least)),
            }
            return (
                _("The retest needs no less than the failed test had. %(name)s: %(least)s.") % words
            )
    return None


def _passes(reading: Entry, defect: Defect) -> bool:
    # A recording tells the rails apart where its procedure does not.
    sides = (defect.side, "") if defect.span else (defect.side,)
    check = procedure_of(reading).check(defect.check_key, defect.side)
    return bool(check and not defect.span and no_longer_applies(check, reading)) or any(
        result.check == defect.check_key and result.side in sides and result.status == Status.PASSED
        for result in reading.judged
    )


def taken_with(reading: Entry, defect: Defect) -> list[Entry]:
    """The entry, and the other points of its sheet that lie at the defect."""
    if reading.kind != INSPECTION or not defect.span:
        return [reading]
    step = millimetres(reading.rulebook.settings.hand_step_m)
    others = Entry.objects.measurements().with_state().filter(sheet=reading.sheet)
    near = (other for other in others if other.span and other.span.meets(defect.span, step // 2))
    return [reading, *(other for other in near if other != reading)]


def _stretch_problem(defect: Defect, reading: Entry) -> str | None:
    """Readings must pass at the worst point, and all along the defect."""
    assert defect.span is not None
    settings = reading.rulebook.settings
    half_step, slack = millimetres(settings.hand_step_m) // 2, millimetres(settings.longest_gap_m)
    passing = [
        each.span
        for each in taken_with(reading, defect)
        if each.span
        and each.is_sound
        and each.counts_at > defect.found_at
        and (_passes(each, defect) if defect.measured else each.verdict == Verdict.FIT)
    ]
    peak = Span(defect.peak_mm or defect.span.start, defect.peak_mm or defect.span.start)
    if not any(span.meets(peak, slack // 2) for span in passing):
        return _("That entry does not show this check as passed at the defect’s worst point.")
    if uncovered(defect.span, (span.widened(half_step) for span in passing)):
        message = _("Measure all along the defect, at steps of %(step)s m or less.")
        return message % {"step": number_text(settings.hand_step_m)}
    return None


def places_to_remeasure(defect: Defect, rulebook: Rulebook) -> list[Span]:
    """The fewest points that can clear it, or its whole stretch."""
    procedure = rulebook.procedures.get(defect.family)
    if not (defect.span and procedure and procedure.spec.point_by_point):
        return [defect.span] if defect.span else []
    step, (start, end) = millimetres(rulebook.settings.hand_step_m), defect.span
    peak = defect.peak_mm or start
    steps = range(-((peak - start + step // 2) // step), (end - peak + step // 2) // step + 1)
    return [Span(peak + n * step, peak + n * step).clipped(defect.span) for n in steps]
