"""Permits to move while blocked. They lift no block."""

from collections.abc import Callable, Iterator
from datetime import datetime
from uuid import UUID

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.journal.details import EntryDetails, Instant, later
from inspections.journal.kinds import EntryKind, Fact, Submission
from inspections.journal.models import Entry
from inspections.journal.models.entries import HOLD
from inspections.journal.signatures import changed_since_proposed
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalListener, JournalTransaction
from inspections.readiness.models import Permit
from inspections.register.changes import require_known
from inspections.register.dates import require_plausible, time_text
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right, Verdict

# By purpose: gives the parts whose work a permit covers, and refuses what cannot be permitted.
# A service adds its own in its `ready`. Any other permit covers the asset with all its parts.
PERMIT_TERMS: dict[str, Callable[[JournalTransaction, Asset], list[Asset]]] = {}


def request_permit(
    *,
    id: UUID,
    asset: Asset,
    purpose: str,
    expires_at: datetime,
    conditions: str,
    author: Person,
    now: datetime,
) -> Entry:
    require_known("purpose", purpose, Permit.Purpose.values)
    require_plausible("expires_at", expires_at.year)
    details = PermitEntry.Details(purpose=purpose, expires_at=expires_at)
    given = Submission(PermitEntry, id, asset, details, remark=conditions)
    return submit(given, by=author, now=now)


class PermitEntry(EntryKind):
    key, right = "permit", Right.REPORT
    can_be_annulled = True

    class Details(EntryDetails):
        purpose: str
        expires_at: Instant
        permitted: list[int] = later()  # those of `assets` whose work may be done under it

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        if self.details.expires_at <= tx.now:
            raise InputError.at("expires_at", _("This time has already passed."))
        self.details.assets, self.details.permitted = self._members_and_permitted(tx)

    def apply(self, tx: JournalTransaction) -> None:
        if (self.details.assets, self.details.permitted) != self._members_and_permitted(tx):
            raise changed_since_proposed()
        since = Entry.objects.filter(asset__in=self.details.assets, id__gt=self.entry.id)
        if since.believed().filter(Q(verdict=Verdict.UNFIT) | Q(kind=HOLD)).exists():
            raise changed_since_proposed()  # its conditions were written without that in mind
        Permit.objects.create(
            asset=tx.asset_of(self.entry),
            entry=self.entry,
            purpose=self.details.purpose,
            granted_at=tx.now,
            expires_at=self.details.expires_at,
        )

    def undo(self, tx: JournalTransaction) -> None:
        Permit.objects.filter(entry=self.entry, expires_at__gt=tx.now).update(expires_at=tx.now)

    def _members_and_permitted(self, tx: JournalTransaction) -> tuple[list[int], list[int]]:
        asset, terms = tx.asset_of(self.entry), PERMIT_TERMS.get(self.details.purpose)
        permitted = terms(tx, asset) if terms else asset.with_parts()
        return [member.id for member in asset.with_parts()], [member.id for member in permitted]

    def describe(self) -> Iterator[Fact]:
        yield _("Purpose"), str(Permit.Purpose(self.details.purpose).label)
        yield _("Valid until"), time_text(self.details.expires_at)


def permit_allows(permit: Permit, purpose: str, asset: Asset) -> bool:
    return purpose == permit.purpose and asset.id in PermitEntry(permit.entry).details.permitted


def end_permits(tx: JournalTransaction, asset: Asset) -> None:
    """End the permits of the asset, and of whatever it is fitted to."""
    live = Permit.objects.filter(asset__in=[asset, *asset.parents()], expires_at__gt=tx.now)
    live.update(expires_at=tx.now)


class PermitsEnd(JournalListener):
    """A new block ends the asset's permits, since their signers did not know of it."""

    def failures_recorded(self, tx: JournalTransaction, entries: list[Entry]) -> None:
        for entry in entries:
            if entry.verdict == Verdict.UNFIT or entry.kind == HOLD:
                end_permits(tx, tx.asset_of(entry))
