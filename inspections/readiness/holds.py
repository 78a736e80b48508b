"""A worker holds an asset back, and a supervisor lifts the hold."""

from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.defects.models import Hold
from inspections.errors import Refused
from inspections.journal.kinds import EntryKind, Submission, kind_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import HOLD
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.register.models import Asset, Person
from inspections.rules.schema import Right


def place_hold(*, id: UUID, asset: Asset, reason: str, author: Person, now: datetime) -> Entry:
    return submit(Submission(HoldEntry, id, asset, remark=reason), by=author, now=now)


class HoldEntry(EntryKind):
    key, right = HOLD, Right.REPORT
    remark_is_reason = True

    def record(self, tx: JournalTransaction) -> None:
        Hold.objects.create(asset=tx.asset_of(self.entry), entry=self.entry)
        tx.announce_failures([self.entry])


def lift_hold(*, id: UUID, hold: Hold, reason: str, signer: Signer, now: datetime) -> Entry:
    given = Submission(LiftingEntry, id, hold.asset, remark=reason, refers_to=hold.entry)
    return submit(given, by=signer, now=now)


class LiftingEntry(EntryKind):
    """Lifts a hold. It refers to the entry that placed the hold."""

    key, right = "lifting", Right.SUPERVISE
    remark_is_reason = True

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        assert self.entry.refers_to is not None
        holder = kind_of(self.entry.refers_to)
        # Unless the rulebook has since dropped the procedure, so that no such entry can be made.
        if holder.entry.hold.family in tx.rulebook.procedures:
            raise Refused("incomplete", _("Only a later complete entry clears an incomplete one."))
        if holder.has_way_out:
            message = _("A supervisor cannot lift this. Its way out is: %(action)s.")
            raise Refused("own_way_out", message % {"action": holder.way_out()[0]})

    def apply(self, tx: JournalTransaction) -> None:
        still_held = Hold.objects.filter(entry=self.entry.refers_to_id, lifted_by=None)
        if not still_held.update(lifted_by=self.entry):
            raise Refused("closed", _("This hold is already lifted."))
