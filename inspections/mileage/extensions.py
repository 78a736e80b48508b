"""Leave to run past a distance limit, until the work is next done."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.deadlines.models import Extension
from inspections.deadlines.schedule import deadline_statuses, refresh_deadlines
from inspections.journal.details import Amount, EntryDetails, Instant, later
from inspections.journal.kinds import EntryKind, Fact, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.signatures import changed_since_proposed
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.mileage.usage import checked_amount
from inspections.register.changes import require_known
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from inspections.rules.wording import number_text


def request_mileage_extension(
    *,
    id: UUID,
    asset: Asset,
    period: str,
    limit_km: Decimal,
    agreement: str,
    reason: str,
    author: Person,
    now: datetime,
) -> Entry:
    """It covers the asset and those of its parts that have the period. No date moves."""
    details = MileageExtensionEntry.Details(
        period=period, limit_km=checked_amount("limit_km", limit_km), agreement=agreement
    )
    given = Submission(MileageExtensionEntry, id, asset, details, remark=reason)
    return submit(given, by=author, now=now)


class MileageExtensionEntry(EntryKind):
    """Lets one period run to a longer distance, until that work is next done."""

    key, right = "mileage_extension", Right.REGISTER
    can_be_annulled = True

    class Details(EntryDetails):
        period: str
        limit_km: Amount
        agreement: str
        norm_km: Amount = later()
        cycles: list[Instant] = later()  # for each of `assets`: when the work was last done
        covers: str = later()  # their numbers

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        details = self.details
        if not details.agreement.strip():
            raise InputError.at("agreement", _("This field is required."))
        require_known("period", details.period, tx.rulebook.periods)
        period = tx.rulebook.periods[details.period]
        if not period.can_be_extended:
            raise InputError.at("period", _("This period has no distance that may be extended."))
        covered = self._last_done(tx, tx.asset_of(self.entry).with_parts())
        if not covered:
            raise InputError.at("period", _("This work has no record here to count from."))
        assert period.every is not None
        if details.limit_km <= period.every.last_km:
            message = _("Give a limit above the present one, %(km)s km.")
            raise InputError.at("limit_km", message % {"km": number_text(period.every.last_km)})
        details.norm_km = period.every.last_km
        details.assets, details.cycles = [asset.id for asset in covered], list(covered.values())
        details.covers = ", ".join(map(str, covered))

    def apply(self, tx: JournalTransaction) -> None:
        details = self.details
        assets = [tx.assets[asset] for asset in details.assets]
        covered = self._last_done(tx, assets)
        is_unchanged = list(covered.values()) == details.cycles
        if not (is_unchanged and tx.rulebook.periods[details.period].can_be_extended):
            raise changed_since_proposed()
        Extension.objects.bulk_create(
            Extension(
                entry=self.entry,
                asset=asset,
                period=details.period,
                cycle=cycle,
                limit_km=details.limit_km,
            )
            for asset, cycle in covered.items()
        )
        refresh_deadlines(assets, metro=tx.metro, now=tx.now)

    def undo(self, tx: JournalTransaction) -> None:
        Extension.objects.filter(entry=self.entry).delete()

    def _last_done(self, tx: JournalTransaction, assets: list[Asset]) -> dict[Asset, datetime]:
        """For those that have the period, and a record of its work."""
        return {
            status.asset: status.due.done_at
            for status in deadline_statuses(assets, metro=tx.metro)
            if status.key == self.details.period and status.due.done_at
        }

    def would_extend_to(self, period: str) -> Decimal | None:
        return self.details.limit_km if period == self.details.period else None

    def topic(self) -> object:
        return self.entry.rulebook.periods[self.details.period].label

    def describe(self) -> Iterator[Fact]:
        details = self.details
        excess = details.limit_km / details.norm_km - 1
        return filled(
            (_("Covers"), details.covers),
            (_("Limit by the rules, km"), details.norm_km),
            (_("New limit, km"), details.limit_km),
            (_("Agreed by"), details.agreement),
            (_("Above the rules’ limit by"), f"{number_text(round(excess * 100))} %"),
        )
