"""What work needs in order to count, besides its readings: a date, an instrument, a permit."""

from collections.abc import Iterator

from django.db.models import Q, QuerySet, Sum
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.deadlines.models import Completion, Run, exact
from inspections.deadlines.totals import opening_km
from inspections.defects.findings import procedure_of
from inspections.defects.models import Defect
from inspections.journal.dates import note_date
from inspections.journal.models import Entry
from inspections.journal.transaction import JournalTransaction
from inspections.readiness.follow_ups import steps_before
from inspections.readiness.models import Permit
from inspections.readiness.permits import permit_allows
from inspections.register.models import Instrument
from inspections.rules.errors import Problem
from inspections.rules.schema import Verdict


def check_conditions(tx: JournalTransaction, entry: Entry) -> list[Problem]:
    """Flag a judged draft. Return the mistakes that its author could still put right."""
    return [
        *note_date(tx, entry),
        *note_instrument(tx, entry, procedure_of(entry).spec.instrument),
        *_note_permit(tx, entry),
        *_note_order(tx, entry),
    ]


def has_failure(entry: Entry) -> bool:
    return any(result.outcome for result in entry.judged)


def _note_order(tx: JournalTransaction, entry: Entry) -> Iterator[Problem]:
    basis, too_early = steps_before(entry)
    if basis:
        entry.typed_details.basis = [step.uuid for step in basis]
        parts = tx.asset_of(entry).with_parts()
        unfit = Defect.objects.filter(asset__in=parts, closed_by=None, severity=Verdict.UNFIT)
        # What it failed itself is put right only by passing it.
        if defect := unfit.exclude(family=procedure_of(entry).family).first():
            too_early = _("Defect %(defect)s must be repaired first.") % {"defect": defect}
    if problem := too_early or already_in_service(tx, entry) or not_acceptable(tx, entry):
        yield Problem("procedure", problem)
        entry.flags.append(Entry.Flag.OUT_OF_TURN)


@prepared
def _instruments(id: int) -> QuerySet[Instrument]:
    return Instrument.objects.filter(id=id).select_related("unit").order_by()


def note_instrument(tx: JournalTransaction, entry: Entry, needed: str | None) -> Iterator[Problem]:
    calibrated = False
    if entry.instrument_id:
        id_ = entry.instrument_id
        found = tx.once((Instrument, id_), lambda: _instruments(id=id_))
        entry.instrument = next(
            (
                each
                for each in found
                if tx.access.sees(each.unit) or each.unit == entry.journal.unit
            ),
            None,
        )
        if entry.instrument is None:
            yield Problem("instrument", _("Your unit has no such instrument."))
    if instrument := entry.instrument:
        entry.instrument_was = {
            "name": instrument.name,
            "number": instrument.number,
            "calibrated_until": instrument.calibrated_until.isoformat(),
        }
        day = tx.metro.calendar.date_of(entry.counts_at)
        calibrated = instrument.kind == needed and instrument.is_calibrated_on(day)
        was_in_use = instrument.withdrawn_at and instrument.withdrawn_at > entry.counts_at
        calibrated = calibrated and bool(instrument.in_use or was_in_use)
    if needed and not calibrated:
        entry.flags.append(Entry.Flag.UNCALIBRATED)


def _note_permit(tx: JournalTransaction, entry: Entry) -> Iterator[Problem]:
    if (purpose := procedure_of(entry).spec.permit) is None:
        return
    then = Permit.objects.filter(granted_at__lte=entry.counts_at, expires_at__gt=entry.counts_at)
    asset = tx.asset_of(entry)
    if not any(permit_allows(permit, purpose, asset) for permit in then.select_related("entry")):
        message = _(
            "No signed permit covered %(asset)s at that time. "
            "If one has since ended, give the time at which the work was done."
        )
        yield Problem("performed_at", message % {"asset": asset})
        entry.flags.append(Entry.Flag.NO_PERMIT)


def not_acceptable(tx: JournalTransaction, entry: Entry) -> str:
    """Why work that accepts its asset for service cannot do so yet. Or empty."""
    procedure = procedure_of(entry)
    if not procedure.spec.accepts:
        return ""
    blocking = Q(severity=Verdict.UNFIT) | Q(repair_by__lt=tx.access.today)
    parts = tx.asset_of(entry).with_parts()
    still_open = Defect.objects.filter(blocking, asset__in=parts, closed_by=None)
    # A failed acceptance is put right only by a passing one.
    defect = still_open.exclude(family=procedure.family).order_by("id").first()
    return _("Defect %(defect)s must be repaired first.") % {"defect": defect} if defect else ""


def already_in_service(tx: JournalTransaction, entry: Entry) -> str:
    """Why the asset cannot be accepted as new, which would reset all its periods. Or empty."""
    if not procedure_of(entry).spec.starts_service:
        return ""
    periods = [p for p in tx.rulebook.periods.values() if entry.procedure in p.procedures]
    earlier = Completion.objects.filter(
        asset=entry.asset_id, procedure__in={key for p in periods for key in p.procedures}
    ).exclude(entry__in=entry.earlier_versions)
    before = earlier.filter(Q(done_at__lt=entry.counts_at) | Q(procedure=entry.procedure))
    # Testing and delivery leave a new car well short of its first maintenance by distance.
    delivery_km = min((p.every.km for p in periods if p.every and p.every.km), default=None)
    runs = Run.objects.filter(asset=entry.asset_id, ended_at__lte=entry.counts_at)
    km = opening_km(tx.asset_of(entry)) + exact(runs.aggregate(km=Sum("km"))["km"])
    if not (delivery_km and km > delivery_km) and not before.exists():
        return ""
    return _("%(asset)s has been in service, so it is not new.") % {"asset": tx.asset_of(entry)}
