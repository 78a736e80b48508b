"""Take back what an entry cleared, when it is corrected or annulled."""

from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.deadlines.models import Completion
from inspections.deadlines.schedule import refresh_deadlines
from inspections.errors import Forbidden
from inspections.journal import findings
from inspections.journal.corrections import take_over_from
from inspections.journal.follow_ups import drop_follow_ups, settle_follow_ups
from inspections.journal.models import Defect, Entry, Hold
from inspections.journal.models.entries import ANNULMENT, INSPECTION
from inspections.journal.rejudging import rejudge
from inspections.journal.remeasuring import remeasurement_problem
from inspections.journal.signing import decide
from inspections.journal.work import Work, writing
from inspections.register.credentials import Signer
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.schema import Right

ANNULLABLE = (INSPECTION, "last_service")


def withdraw_credit(work: Work, successor: Entry) -> None:
    """The deadlines and follow-ups that its earlier versions met, and the holds they lifted."""
    earlier = successor.earlier_versions
    Completion.objects.filter(entry__in=earlier).delete()
    Hold.objects.filter(lifted_by__in=earlier).exclude(entry__in=earlier).update(lifted_by=None)
    touched = {asset for version in earlier for asset in version.asset_ids}
    refresh_deadlines(Asset.objects.filter(id__in=touched), metro=work.metro, now=work.now)
    settle_follow_ups(work, touched)


def reopen_unproven_repairs(successor: Entry) -> None:
    """A repair stands only while the latest version of its re-measurement bears it out."""
    reading = Entry.objects.with_state().get(id=successor.id)
    rests_on_it = {
        "closed_by__kind": "repair",
        "closed_by__refers_to__in": successor.earlier_versions,
    }
    for defect in Defect.objects.filter(**rests_on_it):
        found_again = Defect.objects.filter(repeats=defect, closed_by=None).exists()
        if defect.needs_reading and remeasurement_problem(defect, reading) and not found_again:
            defect.closed_by = None
            defect.save()


def annul_entry(*, id: UUID, entry: Entry, reason: str, signer: Signer, now: datetime) -> Entry:
    """For an entry that should never have been made, such as one on the wrong car."""
    if entry.kind not in ANNULLABLE or entry.asset is None:
        raise InputError.at("", _("Only an inspection or earlier service can be annulled."))
    assets = Asset.objects.filter(id__in=entry.asset_ids)
    with writing(by=signer.person, now=now, assets=assets) as work:
        content = {"remark": reason, "corrects": entry}
        annulment = work.draft_action(ANNULMENT, id, entry.asset, Right.SUPERVISE, **content)
        if first := work.retried(annulment):
            return first
        for version in annulment.earlier_versions:
            if version.author_id == signer.person.id and version.verdict not in ("", "fit"):
                message = _("Another supervisor must void what you found yourself.")
                raise Forbidden("own_work", message)
        take_over_from(annulment)
        annulment.details["assets"] = entry.asset_ids
        return decide(work, annulment)


def carry_out_annulment(work: Work, annulment: Entry) -> None:
    drop_follow_ups(annulment.earlier_versions)
    withdraw_credit(work, annulment)
    reopen_unproven_repairs(annulment)
    findings.withdraw_findings(annulment.earlier_versions, annulment)
    rejudge(work, [work.asset_of(annulment)])  # an older reading may now be the latest
