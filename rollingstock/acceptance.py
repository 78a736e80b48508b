"""The driver takes a released train over."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.deadlines.models import Turn
from inspections.errors import Forbidden, Refused
from inspections.journal.kinds import EntryKind, Fact, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.mileage.counting import recount
from inspections.readiness.blockers import NotReady
from inspections.register.dates import time_text
from inspections.register.models import Asset
from inspections.rules.schema import Right
from rollingstock.models import Release
from rollingstock.release_basis import RestrictedDetails
from rollingstock.train_status import TrainStatus, statuses
from rollingstock.turn_plans import usual_departure

ACCEPTED_AHEAD = timedelta(hours=3)  # or at any time in the night break


def accept_train(
    *, id: UUID, train: Asset, seen: str, signer: Signer, now: datetime, remark: str = ""
) -> Entry:
    """`seen` is the train's fingerprint, so the driver signs for the restrictions shown."""
    given = Submission(AcceptanceEntry, id, train, seen=seen, remark=remark)
    return submit(given, by=signer, now=now)


class AcceptanceEntry(EntryKind):
    """A driver signs for a released train. It refers to the release in force."""

    key, right = "driver_acceptance", Right.REPORT
    can_be_annulled, may_close_orders = True, False
    Details = RestrictedDetails
    details: RestrictedDetails

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        (status, release), driver = self._require_released(tx), self.entry.author
        status.require_as_seen(given.seen)
        if release.entry.signatures.filter(signer=driver).exists():
            raise Forbidden("own_work", _("Whoever released a train cannot also accept it."))
        if release.acceptance and release.acceptance.author_id == driver.id:
            raise Refused("already_accepted", _("You have already accepted this train."))
        soon = max(tx.now + ACCEPTED_AHEAD, usual_departure(status.train, tx.metro, tx.now))
        if release.departs_at and release.departs_at > soon:
            message = _("This release is for a departure at %(time)s. It is too early to accept.")
            raise Refused("too_early", message % {"time": time_text(release.departs_at)})
        self.entry.refers_to = release.entry
        self.details.note_restrictions(status.readiness)

    def apply(self, tx: JournalTransaction) -> None:
        if len(self.entry.signers) > 1:  # an operator's own list of signers: time has passed since
            self._require_released(tx)
        Release.objects.filter(entry=self.entry.refers_to_id).update(acceptance=self.entry)
        turn = Turn.objects.get(entry=self.entry.refers_to_id or 0)
        turn.accepted_at = tx.now
        turn.save(update_fields=["accepted_at"])
        if tx.now > turn.departs_at:  # maintenance before this did not end the turn
            recount(tx, turns=[turn])

    def undo(self, tx: JournalTransaction) -> None:
        """The driver before, if there was one, has the train again."""
        same = Entry.objects.with_state().filter(kind=self.key, refers_to=self.entry.refers_to_id)
        before = next((each for each in same.order_by("-id") if each.stands), None)
        Release.objects.filter(acceptance=self.entry).update(acceptance=before)

    def _require_released(self, tx: JournalTransaction) -> tuple[TrainStatus, Release]:
        [status] = statuses([tx.asset_of(self.entry)], metro=tx.metro, now=tx.now, afresh=True)
        if blockers := status.readiness.blockers:
            raise NotReady("not_ready", _("The train is not ready."), blockers, tx.metro)
        if status.release is None or self.entry.refers_to_id not in (None, status.release.entry_id):
            raise Refused("not_released", _("A driver accepts a train only once it is released."))
        return status, status.release

    def describe(self) -> Iterator[Fact]:
        return filled((_("Speed limit, km/h"), self.details.speed_limit_kmh))
