"""Take back an entry that should never have been made."""

from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.deadlines.models import Call
from inspections.defects.findings import withdraw_findings
from inspections.defects.models import Finding, Hold
from inspections.defects.rejudgement import rejudge
from inspections.defects.remeasurement import reopen_unproven_repairs
from inspections.errors import Forbidden
from inspections.journal.corrections import add_second_signer, replace_previous_version
from inspections.journal.kinds import EntryKind, Submission, kind_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import ANNULMENT
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.procedures.completions import withdraw_credit
from inspections.readiness.follow_ups import drop_replaced
from inspections.readiness.models import FollowUp
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


def annul_entry(*, id: UUID, entry: Entry, reason: str, signer: Signer, now: datetime) -> Entry:
    """For an entry that should never have been made, such as one on the wrong car."""
    if not kind_of(entry).can_be_annulled:
        raise InputError.at("", _("An entry of this kind cannot be annulled."))
    unit, assets = entry.journal.unit, Asset.objects.filter(id__in=entry.asset_ids)
    given = Submission(AnnulmentEntry, id, entry.asset or unit, remark=reason, corrects=entry)
    return submit(given, by=signer, now=now, assets=assets, units=[unit])


class AnnulmentEntry(EntryKind):
    """A correction that leaves nothing in the place of the entry."""

    key, right = ANNULMENT, Right.SUPERVISE
    remark_is_reason = True

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        versions = self.entry.earlier_versions
        for version in versions:
            if version.author_id == self.entry.author_id and _blocks(version):
                message = _("Another supervisor must annul an entry of yours that blocks anything.")
                raise Forbidden("own_work", message)
        replace_previous_version(self.entry)
        if kind_of(versions[0]).annulment_needs_two(self.entry.author):
            add_second_signer(tx, self.entry)
        self.details.assets = versions[0].asset_ids
        for asset in self._assets(tx):
            tx.access.require(self.right, asset)

    def apply(self, tx: JournalTransaction) -> None:
        annulment = self.entry
        kind_of(annulment.earlier_versions[-1]).undo(tx)
        drop_replaced(annulment)
        withdraw_credit(tx, annulment)
        withdraw_findings(tx, annulment.earlier_versions, annulment)
        for asset in self._assets(tx):
            reopen_unproven_repairs(asset)
        rejudge(tx, self._assets(tx))  # an older reading may now be the latest

    def _assets(self, tx: JournalTransaction) -> list[Asset]:
        """The entry's own asset. If it has none, as an import, all that it speaks for."""
        own = self.entry.asset_id
        return [tx.assets[id_] for id_ in ([own] if own else self.details.assets)]


def _blocks(entry: Entry) -> bool:
    owes = FollowUp.objects.filter(entry=entry, met_by=None).exists()
    owes = owes or Finding.objects.filter(entry__refers_to=entry, defect__closed_by=None).exists()
    owes = owes or Hold.objects.filter(entry=entry, lifted_by=None).exists()
    return owes or Call.objects.filter(entry=entry).exists() or entry.verdict not in ("", "fit")
