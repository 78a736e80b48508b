"""The driver takes a released train over."""

from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.errors import Forbidden, Refused
from inspections.journal.models import Entry
from inspections.journal.readiness import NotReady
from inspections.journal.signing import decide
from inspections.journal.work import Work, writing
from inspections.logins.credentials import Signer
from inspections.register.models import Asset
from inspections.rules.schema import Right
from rollingstock.board import TrainStatus, statuses
from rollingstock.grounds import restrictions_of
from rollingstock.models import Release

ACCEPTANCE = "driver_acceptance"


def accept_train(
    *, id: UUID, train: Asset, seen: str, signer: Signer, now: datetime, remark: str = ""
) -> Entry:
    """`seen` is the train's fingerprint, so the driver signs for the restrictions shown."""
    with writing(by=signer.person, now=now, assets=[train]) as work:
        entry = work.draft_action(ACCEPTANCE, id, train, Right.REPORT, remark=remark)
        if first := work.retried(entry):
            return first
        status, release = _released(work, entry)
        status.require_as_seen(seen)
        if release.entry.signatures.filter(signer=signer.person).exists():
            raise Forbidden("own_work", _("Whoever released a train cannot also accept it."))
        if release.acceptance and release.acceptance.author_id == signer.person.id:
            raise Refused("already_accepted", _("You have already accepted this train."))
        entry.refers_to = release.entry
        entry.details |= restrictions_of(status.readiness)
        return decide(work, entry)


def _released(work: Work, entry: Entry) -> tuple[TrainStatus, Release]:
    [status] = statuses([work.asset_of(entry)], metro=work.metro, now=work.now)
    if blockers := status.readiness.blockers:
        raise NotReady("not_ready", _("The train is not ready."), blockers, work.metro)
    if status.release is None or entry.refers_to_id not in (None, status.release.entry_id):
        raise Refused("not_released", _("A driver accepts a train only once it is released."))
    return status, status.release


def note_acceptance(work: Work, entry: Entry) -> None:
    if len(entry.signers) > 1:  # an operator's own list of signers: time has passed since
        _released(work, entry)
    Release.objects.filter(entry=entry.refers_to_id).update(acceptance=entry)
