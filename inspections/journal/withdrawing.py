"""Take back what an entry cleared, when it is corrected or annulled."""

from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections import plugins
from inspections.deadlines.models import Call, Completion, Fulfilment
from inspections.deadlines.schedule import refresh_deadlines
from inspections.errors import Forbidden
from inspections.journal import findings
from inspections.journal.corrections import take_over_from
from inspections.journal.follow_ups import drop_replaced, settle_follow_ups
from inspections.journal.models import Entry, Finding, FollowUp, Hold
from inspections.journal.models.entries import ANNULMENT
from inspections.journal.protocols import completion_of, is_run
from inspections.journal.rejudging import rejudge
from inspections.journal.remeasuring import reopen_unproven_repairs
from inspections.journal.signing import decide
from inspections.journal.work import Work, writing
from inspections.logins.credentials import Signer
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


def withdraw_credit(work: Work, successor: Entry) -> None:
    """The deadlines and follow-ups that its earlier versions met, and the holds they lifted."""
    earlier = successor.earlier_versions
    Completion.objects.filter(entry__in=earlier).delete()
    Fulfilment.objects.filter(entry__in=earlier).delete()
    Call.objects.filter(entry__in=earlier).delete()
    findings.restore_holds(work, earlier)
    if earlier and is_run(earlier[-1]):
        recount_protocol(work, earlier[-1])
    touched = {asset for version in earlier for asset in version.asset_ids}
    refresh_deadlines(Asset.objects.filter(id__in=touched), metro=work.metro, now=work.now)
    settle_follow_ups(work, touched)


def recount_protocol(work: Work, run: Entry) -> None:
    asset = work.asset_of(run)
    if first := completion_of(run):
        done = {"procedure": run.procedure, "done_at": first.counts_at}
        Completion.objects.create(entry=first, asset=asset, **done)
    else:
        Fulfilment.objects.filter(asset=asset, entry__sheet=run.sheet).delete()
    refresh_deadlines([asset], metro=work.metro, now=work.now)
    settle_follow_ups(work, [asset.id])


def annul_entry(*, id: UUID, entry: Entry, reason: str, signer: Signer, now: datetime) -> Entry:
    """For an entry that should never have been made, such as one on the wrong car."""
    if entry.kind not in plugins.annullable:
        raise InputError.at("", _("An entry of this kind cannot be annulled."))
    assets = Asset.objects.filter(id__in=entry.asset_ids)
    about = entry.asset or entry.journal.unit
    with writing(by=signer.person, now=now, assets=assets, units=[entry.journal.unit]) as work:
        content = {"remark": reason, "corrects": entry}
        annulment = work.draft_action(ANNULMENT, id, about, Right.SUPERVISE, **content)
        if first := work.retried(annulment):
            return first
        for version in annulment.earlier_versions:
            if version.author_id == signer.person.id and _blocks(version):
                message = _("Another supervisor must annul an entry of yours that blocks anything.")
                raise Forbidden("own_work", message)
        take_over_from(annulment)
        annulment.details["assets"] = entry.asset_ids
        for asset in assets if entry.asset is None else []:
            work.access.require(Right.SUPERVISE, work.assets[asset.id])
        return decide(work, annulment)


def _blocks(entry: Entry) -> bool:
    owes = FollowUp.objects.filter(entry=entry, met_by=None).exists()
    owes = owes or Finding.objects.filter(entry__refers_to=entry, defect__closed_by=None).exists()
    owes = owes or Hold.objects.filter(entry=entry, lifted_by=None).exists()
    return owes or Call.objects.filter(entry=entry).exists() or entry.verdict not in ("", "fit")


def carry_out_annulment(work: Work, annulment: Entry) -> None:
    first = annulment.earlier_versions[-1]
    if take_back := plugins.on_annulment.get(first.kind):
        take_back(work, first)
    drop_replaced(annulment)
    withdraw_credit(work, annulment)
    findings.withdraw_findings(work, annulment.earlier_versions, annulment)
    assets = [
        work.assets[id_]
        for id_ in ([annulment.asset_id] if annulment.asset_id else annulment.asset_ids)
    ]
    for asset in assets:
        reopen_unproven_repairs(asset)
    rejudge(work, assets)  # an older reading may now be the latest
