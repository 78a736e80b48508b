"""What every way out of a defect shares."""

from django.utils.translation import gettext as _

from inspections.defects.models import Defect
from inspections.defects.reopening import hold_again
from inspections.errors import Refused
from inspections.journal.models import Entry, Pending
from inspections.journal.transaction import JournalTransaction
from inspections.register.models import Asset


def open_defect_of(entry: Entry) -> Defect:
    defect = Defect.objects.get(id=entry.defect_id or 0)
    if defect.closed_by_id:
        raise Refused("closed", _("This defect is already closed."))
    return defect


def close_defects(defects: list[Defect], entry: Entry) -> None:
    Defect.objects.filter(id__in=[defect.id for defect in defects]).update(closed_by=entry)
    Pending.objects.filter(entry__defect__in=defects).delete()


def reopen_defects(tx: JournalTransaction, closer: Entry) -> None:
    """Open again those that this entry closed, unless their findings have been withdrawn."""
    real = list(Defect.objects.filter(closed_by=closer, findings__withdrawn_by=None).distinct())
    Defect.objects.filter(id__in=[defect.id for defect in real]).update(closed_by=None)
    tx.include(Asset.objects.filter(entry__in=[defect.entry_id for defect in real]))
    tx.announce_failures([defect.entry for defect in real])
    for defect in real:
        hold_again(tx, defect)
