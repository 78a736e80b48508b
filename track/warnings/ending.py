"""How a warning ends, besides lapsing: by cancellation, or when its trains have passed."""

from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.defects.models import Defect
from inspections.errors import Forbidden, Refused
from inspections.journal.kinds import EntryKind, Submission
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.register.models import Asset
from inspections.rules.schema import Right
from track.keys import TRAINS_PASSED
from track.models import SpeedWarning
from track.warnings.coverage import along_tracks, is_covered, needing_warning
from track.warnings.ranks import may_cancel
from track.warnings.requests import WarningEntry


def pending_cancellation(warning: SpeedWarning) -> Entry | None:
    waiting = Entry.objects.filter(kind=CancellationEntry.key, pending__isnull=False)
    return waiting.filter(refers_to=warning.entry_id).first()


def is_requested_by_hand(warning: SpeedWarning) -> bool:
    return warning.entry.kind == WarningEntry.key


def cancel_warning(
    *, id: UUID, warning: SpeedWarning, reason: str, signer: Signer, now: datetime
) -> Entry:
    """It stays in force until the dispatcher signs."""
    given = _submission(CancellationEntry, id, warning, reason)
    return submit(given, by=signer, now=now, assets=_assets_of(warning))


def note_trains_passed(
    *, id: UUID, warning: SpeedWarning, signer: Signer, now: datetime, remark: str = ""
) -> Entry:
    """The product counts no trains, so only the dispatcher can say that they have passed."""
    return submit(_submission(TrainsPassedEntry, id, warning, remark), by=signer, now=now)


def _submission(kind: type[EntryKind], id: UUID, warning: SpeedWarning, remark: str) -> Submission:
    return Submission(
        kind,
        id,
        warning.asset,
        sheet=warning.entry.sheet if is_requested_by_hand(warning) else None,
        remark=remark,
        refers_to=warning.entry,
        place=warning.place[:200],
    )


def _assets_of(warning: SpeedWarning) -> list[Asset]:
    return list(filter(None, (warning.asset, warning.turnout)))


class WarningEnding(EntryKind):
    """Ends a warning once it is ordered. It refers to the entry that made the warning."""

    def warning(self) -> SpeedWarning:
        return SpeedWarning.objects.get(entry=self.entry.refers_to_id or 0)

    def live_warning(self, tx: JournalTransaction) -> SpeedWarning:
        if not (warning := self.warning()).is_live(tx.now):
            raise Refused("not_live", _("This warning is not in force."))
        return warning

    def apply(self, tx: JournalTransaction) -> None:
        if (warning := self.warning()).is_live(tx.now):  # or it ended while this awaited the order
            warning.ended_at, warning.ended_by = tx.now, self.entry
            warning.save()


class CancellationEntry(WarningEnding):
    key, right = "cancellation", Right.REPORT
    instead = gettext_lazy("Drivers have been told. Request the warning again.")

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        warning = self.live_warning(tx)
        if not is_requested_by_hand(warning) or not may_cancel(tx.access, warning):
            raise Forbidden("wrong_post", _("You may not cancel this warning."))
        if pending_cancellation(warning):
            raise Refused("awaiting", _("Its cancellation already awaits the order."))
        _require_no_need(tx, warning)
        self.details.locks = [asset.id for asset in _assets_of(warning)]

    def apply(self, tx: JournalTransaction) -> None:
        if (warning := self.warning()).is_live(tx.now):
            _require_no_need(tx, warning)
        super().apply(tx)


class TrainsPassedEntry(WarningEnding):
    key, right = TRAINS_PASSED, Right.DISPATCH
    instead = gettext_lazy("Drivers have been told. Request the warning again.")

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        warning = self.live_warning(tx)
        if not warning.trains or warning.starts_at > tx.now:
            message = _("This warning is not for the first trains, or has not begun.")
            raise Refused("not_counted", message)


def _require_no_need(tx: JournalTransaction, warning: SpeedWarning) -> None:
    """Trains must not lose the only warning of a defect that is still there."""
    if warning.starts_at > tx.now:
        return
    day_ends = tx.metro.calendar.next_day_start(tx.now)
    # One that is about to end by itself is no cover.
    others = SpeedWarning.objects.in_force(tx.now).filter(trains=None).exclude(id=warning.id)
    lasting = along_tracks(others.exclude(ends_at__lt=min(warning.ends_at or day_ends, day_ends)))
    with_it = [*lasting, *along_tracks([warning])]
    own = Defect.objects.filter(id=warning.defect_id or 0, closed_by=None)
    for defect in (
        *own,
        *(d for d in needing_warning(Defect.objects.all()) if is_covered(d, with_it)),
    ):
        if not is_covered(defect, lasting):
            message = _("Defect %(defect)s is still open, and no other warning covers it.")
            raise Refused("defect_open", message % {"defect": defect})
