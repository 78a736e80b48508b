"""What work needs in order to count, besides its readings: a date, an instrument, a permit."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Q, QuerySet, Sum
from django.utils.translation import gettext as _

from inspections.deadlines.mileage import opening_km
from inspections.deadlines.models import Completion, Run, exact
from inspections.journal.findings import procedure_of
from inspections.journal.follow_ups import steps_before
from inspections.journal.models import Defect, Entry, Permit
from inspections.journal.work import Work
from inspections.queries import prepared
from inspections.register.models import Instrument
from inspections.rules.errors import Problem
from inspections.rules.schema import Verdict
from inspections.rules.values import YEARS

CLOCK_SLACK = timedelta(minutes=5)


@dataclass(frozen=True)
class Clock:
    """Of a phone that dated work by itself, having set its clock against the server's."""

    error_s: int  # what it added to its own time
    sent_at: datetime  # with the same added


def note_clock(entry: Entry, clock: Clock | None) -> None:
    if clock and abs(clock.sent_at - entry.recorded_at) > CLOCK_SLACK:
        entry.flags.append(Entry.Flag.CLOCK_MOVED)
    elif clock and abs(clock.error_s) > CLOCK_SLACK.total_seconds():
        entry.flags.append(Entry.Flag.CLOCK_WRONG)


def check_conditions(work: Work, entry: Entry) -> list[Problem]:
    """Flag a judged draft. Gives the mistakes that its author could still put right."""
    return [
        *note_date(work, entry),
        *note_instrument(work, entry, procedure_of(entry).spec.instrument),
        *_note_permit(work, entry),
        *_note_order(work, entry),
    ]


def has_failure(entry: Entry) -> bool:
    return any(result.outcome for result in entry.judged)


def _note_order(work: Work, entry: Entry) -> Iterator[Problem]:
    basis, too_early = steps_before(entry)
    if basis:
        entry.details["basis"] = [str(step.uuid) for step in basis]
        parts = work.asset_of(entry).with_parts()
        unfit = Defect.objects.filter(asset__in=parts, closed_by=None, severity=Verdict.UNFIT)
        if defect := unfit.first():
            too_early = _("Defect %(defect)s must be repaired first.") % {"defect": defect}
    if problem := too_early or already_in_service(work, entry):
        yield Problem("procedure", problem)
        entry.flags.append(Entry.Flag.OUT_OF_TURN)


def note_date(work: Work, entry: Entry) -> Iterator[Problem]:
    if entry.performed_at.year not in YEARS:
        yield Problem("performed_at", _("Check the year."))
        entry.details["dated"], entry.performed_at = entry.performed_at.isoformat(), work.now
        entry.flags.append(Entry.Flag.MISDATED)
    lateness = entry.recorded_at - entry.performed_at
    if lateness < -CLOCK_SLACK:
        entry.flags.append(Entry.Flag.FUTURE)
    elif lateness > timedelta(hours=work.rulebook.settings.late_after_hours):
        entry.flags.append(Entry.Flag.LATE)


@prepared
def _instruments(id: int) -> QuerySet[Instrument]:
    return Instrument.objects.filter(id=id).select_related("unit").order_by()


def note_instrument(work: Work, entry: Entry, needed: str | None) -> Iterator[Problem]:
    calibrated = False
    if entry.instrument_id:
        found = _instruments(id=entry.instrument_id)
        entry.instrument = next((each for each in found if work.access.sees(each.unit)), None)
        if entry.instrument is None:
            yield Problem("instrument", _("Your unit has no such instrument."))
    if instrument := entry.instrument:
        entry.instrument_was = {
            "name": instrument.name,
            "number": instrument.number,
            "calibrated_until": instrument.calibrated_until.isoformat(),
        }
        day = work.metro.calendar.date_of(entry.counts_at)
        calibrated = instrument.kind == needed and instrument.is_calibrated_on(day)
    if needed and not calibrated:
        entry.flags.append(Entry.Flag.UNCALIBRATED)


def _note_permit(work: Work, entry: Entry) -> Iterator[Problem]:
    if (purpose := procedure_of(entry).spec.permit) is None:
        return
    then = Permit.objects.filter(granted_at__lte=entry.counts_at, expires_at__gt=entry.counts_at)
    asset = work.asset_of(entry)
    if not any(permit.allows(purpose, asset) for permit in then.select_related("entry")):
        message = _(
            "No signed permit covered %(asset)s at that time. "
            "If one has since ended, give the time at which the work was done."
        )
        yield Problem("performed_at", message % {"asset": asset})
        entry.flags.append(Entry.Flag.NO_PERMIT)


def already_in_service(work: Work, entry: Entry) -> str:
    """Accepting a used car as new would reset all its periods without the work."""
    if not procedure_of(entry).spec.starts_service:
        return ""
    periods = [p for p in work.rulebook.periods.values() if entry.procedure in p.procedures]
    earlier = Completion.objects.filter(
        asset=entry.asset_id, procedure__in={key for p in periods for key in p.procedures}
    ).exclude(entry__in=entry.earlier_versions)
    before = earlier.filter(Q(done_at__lt=entry.counts_at) | Q(procedure=entry.procedure))
    # Testing and delivery leave a new car well short of its first maintenance by distance.
    delivery_km = min((p.every.km for p in periods if p.every and p.every.km), default=None)
    runs = Run.objects.filter(asset=entry.asset_id, ended_at__lte=entry.counts_at)
    km = opening_km(work.asset_of(entry)) + exact(runs.aggregate(km=Sum("km"))["km"])
    if not (delivery_km and km > delivery_km) and not before.exists():
        return ""
    return _("%(asset)s has been in service, so it is not new.") % {"asset": work.asset_of(entry)}
