"""What a reading must be to show that a defect is gone."""

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.journal import findings
from inspections.journal.models import Defect, Entry
from inspections.journal.models.entries import INSPECTION
from inspections.register.models import Asset
from inspections.rules.judging import Status
from inspections.rules.schema import Verdict


def remeasurement_problem(defect: Defect, reading: Entry | None) -> str | None:
    """Why this entry, loaded with its state, does not show the defect to be gone."""
    if reading is None:
        return _("This defect needs a passing re-measurement.") if defect.needs_reading else None
    if reading.kind != INSPECTION or reading.asset_id != defect.asset_id:
        return _("That entry is not an inspection of this asset.")
    if reading.state in (Entry.State.REJECTED, Entry.State.CORRECTED):
        return _("That entry was rejected or corrected.")
    if not reading.is_sound:
        return _("That entry is dated in the future, or lacks a calibrated instrument.")
    if reading.counts_at <= defect.found_at:
        return _("That entry is not dated after the failure.")
    subject = (findings.procedure_of(reading).family, findings.variant_of(reading))
    if defect.needs_reading and subject != (defect.family, defect.variant):
        return _("That entry is of another procedure, place or mode.")
    if defect.needs_inspection and reading.verdict != Verdict.FIT:
        return _("Only an inspection that declares the asset fit clears this defect.")
    passed = {(r.check, r.side) for r in reading.judged if r.status == Status.PASSED}
    if defect.measured and (defect.check_key, defect.side) not in passed:
        return _("That entry does not show this check as passed.")
    return None


def reopen_unproven_repairs(asset: Asset) -> None:
    """A repair stands only while the latest version of its re-measurement bears it out."""
    real = Defect.objects.filter(asset=asset, findings__withdrawn_by=None).distinct()
    questioned = real.filter(
        closed_by__kind="repair", closed_by__refers_to__corrections__isnull=False
    )
    for defect in questioned.select_related("closed_by"):
        # A later defect of the same check speaks for it, until that proves to be a mistake.
        repeats = real.filter(Q(closed_by=None) | Q(closed_by__kind="repair"), repeats=defect)
        assert defect.closed_by is not None
        problem = remeasurement_problem(defect, _latest_version(defect.closed_by.refers_to_id))
        if defect.needs_reading and problem and not repeats.exists():
            defect.closed_by = None
            defect.save()


def _latest_version(entry_id: int | None) -> Entry:
    entry = Entry.objects.with_state().get(id=entry_id or 0)
    corrections = Entry.objects.with_state().filter(corrects=entry)
    successor = next((e for e in corrections if e.state != Entry.State.REJECTED), None)
    return _latest_version(successor.id) if successor else entry
