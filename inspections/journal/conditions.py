"""What work needs in order to count, besides its readings: a date, an instrument, a permit."""

from datetime import timedelta

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.deadlines.models import Completion
from inspections.journal.findings import procedure_of
from inspections.journal.follow_ups import steps_before
from inspections.journal.models import Entry, Permit
from inspections.journal.work import Work
from inspections.register.access import in_scope
from inspections.register.models import Instrument
from inspections.rules.errors import InputError
from inspections.rules.values import YEARS

CLOCK_SLACK = timedelta(minutes=5)


def check_conditions(work: Work, entry: Entry) -> None:
    """Flag a judged draft, or refuse it if it passes and could never count."""
    _note_date(work, entry)
    _note_instrument(work, entry)
    _note_permit(work, entry)
    basis, too_early = steps_before(entry)
    if too_early:
        _refuse_if_passing(entry, "procedure", too_early)
    if basis:
        entry.details["basis"] = [str(step.uuid) for step in basis]
    if problem := already_in_service(work, entry):
        _refuse_if_passing(entry, "procedure", problem)


def has_failure(entry: Entry) -> bool:
    return any(result.outcome for result in entry.judged)


def _refuse_if_passing(entry: Entry, name: str, message: str) -> None:
    """A failure is accepted whatever else is wrong with its entry."""
    if not has_failure(entry):
        raise InputError.at(name, message)


def _note_date(work: Work, entry: Entry) -> None:
    if entry.performed_at.year not in YEARS:
        _refuse_if_passing(entry, "performed_at", _("Check the year."))
        entry.details["dated"], entry.performed_at = entry.performed_at.isoformat(), work.now
        entry.flags.append(Entry.Flag.MISDATED)
    lateness = entry.recorded_at - entry.performed_at
    if lateness < -CLOCK_SLACK:
        entry.flags.append(Entry.Flag.FUTURE)
    elif lateness > timedelta(hours=work.rulebook.settings.late_after_hours):
        entry.flags.append(Entry.Flag.LATE)


def _note_instrument(work: Work, entry: Entry) -> None:
    calibrated, needed = False, procedure_of(entry).spec.instrument
    if entry.instrument_id:
        usable = in_scope(Instrument.objects.filter(id=entry.instrument_id), work.access)
        entry.instrument = usable.first()
        if entry.instrument is None:
            _refuse_if_passing(entry, "instrument", _("Your unit has no such instrument."))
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


def _note_permit(work: Work, entry: Entry) -> None:
    if (purpose := procedure_of(entry).spec.permit) is None:
        return
    then = Permit.objects.filter(granted_at__lte=entry.counts_at, expires_at__gt=entry.counts_at)
    asset = work.asset_of(entry)
    if not any(permit.allows(purpose, asset) for permit in then.select_related("entry")):
        message = _(
            "No signed permit covered %(asset)s at that time. "
            "If one has since ended, give the time at which the work was done."
        )
        _refuse_if_passing(entry, "performed_at", message % {"asset": asset})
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
    if not before.exists():
        return ""
    return _("%(asset)s has been in service, so it is not new.") % {"asset": work.asset_of(entry)}
