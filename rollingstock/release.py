"""Release a train for service, unless something blocks it."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.journal.kinds import EntryKind, Fact, Link, Panel, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.mileage.runs import credit_run
from inspections.mileage.usage import LONGEST_DAY, checked_usage
from inspections.readiness.blockers import NotReady, readiness_of
from inspections.readiness.permits import end_permits
from inspections.register.dates import time_text
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.periods import Usage
from inspections.rules.schema import Right, Settings, worst
from rollingstock.formation import drawing_for_act, places_of
from rollingstock.models import TRAINS, WORKS_TRAIN, Release
from rollingstock.release_basis import ReleaseDetails
from rollingstock.train_status import TrainStatus, statuses


def release_train(
    *,
    id: UUID,
    train: Asset,
    seen: str,
    signer: Signer,
    now: datetime,
    hours: Decimal | None = None,
    km: Decimal | None = None,
) -> Entry:
    """`seen` is the train's fingerprint as the signer saw it. The plan defaults by the rulebook."""
    if train.kind not in TRAINS:
        raise InputError.at("train", _("Only a train can be released."))

    def submission(tx: JournalTransaction) -> Submission:
        usual = usual_plan(train, tx.rulebook.settings)
        plan = Usage(usual.hours if hours is None else hours, usual.km if km is None else km)
        if plan.hours > LONGEST_DAY:
            message = _("One release covers up to %(n)s hours.") % {"n": LONGEST_DAY}
            raise InputError.at("hours", message)
        if min(plan.hours, plan.km) <= 0:
            name = "hours" if plan.hours <= 0 else "km"
            raise InputError.at(name, _("This value must be above zero."))
        plan = checked_usage(plan)
        details = ReleaseDetails(hours=plan.hours, km=plan.km)
        return Submission(ReleaseEntry, id, train, details, seen=seen)

    return submit(submission, by=signer, now=now, assets=[train])


def usual_plan(train: Asset, settings: Settings) -> Usage:
    if train.kind == WORKS_TRAIN:
        return Usage(settings.works_release_hours, settings.works_release_km)
    return Usage(settings.release_hours, settings.release_km)


class ReleaseEntry(EntryKind):
    """Lets a train run until the operating day ends. Its plan counts as run meanwhile."""

    key, right = "release", Right.RECORD
    Details = ReleaseDetails
    details: ReleaseDetails

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        details = self.details
        details.expires_at = tx.metro.calendar.next_day_start(tx.now)
        status = self._require_releasable(tx)
        status.require_as_seen(given.seen)
        self.entry.verdict = worst([defect.severity for defect in status.readiness.restrictions])
        details.formation = status.formation
        details.assets = [member.id for member in status.train.with_parts()]
        details.note_restrictions(status.readiness)
        details.note_periods(tx, status.train)

    def apply(self, tx: JournalTransaction) -> None:
        entry, train, details = self.entry, tx.asset_of(self.entry), self.details
        places = places_of(details.formation)
        if len(entry.signers) > 1:  # an operator's own list of signers: time has passed since
            status = self._require_releasable(tx)
            restrictions = [defect.id for defect in status.readiness.restrictions]
            unchanged = places == places_of(status.formation) and restrictions == details.defects
            if not unchanged or details.expires_at <= tx.now:
                message = _("The train or its restrictions have changed. Look at it again.")
                raise Refused("changed", message)
        day = tx.metro.calendar.operating_day(entry.recorded_at)
        Release.objects.create(
            entry=entry, train=train, day=day, valid_until=details.expires_at, places=places
        )
        end_permits(tx, train)
        credit_run(tx, entry, ended_at=self._planned_end())

    def _require_releasable(self, tx: JournalTransaction) -> TrainStatus:
        """Refuse if anything blocks the train now, or would before its planned run ends."""
        [status] = statuses([tx.asset_of(self.entry)], metro=tx.metro, now=tx.now)
        if blockers := status.readiness.blockers:
            raise NotReady("not_ready", _("The train is not ready."), blockers, tx.metro)
        if status.release:
            raise Refused("already_released", _("This train is already released."))
        # With a plan, every period is worked out afresh, whatever its row has stored.
        last_moment, plan = self._planned_end() - timedelta(seconds=1), self.details.usage
        [ahead] = readiness_of([status.train], metro=tx.metro, now=last_moment, planned=plan)
        if ahead.blockers:
            message = _(
                "The planned hours and distance would pass a limit. Plan less, do the work first, "
                "or enter the real figures of an earlier release."
            )
            raise NotReady("would_pass_limit", message, ahead.blockers, tx.metro)
        return status

    def _planned_end(self) -> datetime:
        end = self.entry.recorded_at + timedelta(hours=float(self.details.hours))
        return min(end, self.details.expires_at)

    def describe(self) -> Iterator[Fact]:
        return filled(
            (_("Speed limit, km/h"), self.details.speed_limit_kmh),
            (_("Valid until"), time_text(self.details.expires_at)),
            (_("Planned hours"), self.details.hours),
            (_("Planned distance, km"), self.details.km),
        )

    def drawing(self) -> Panel:
        return drawing_for_act(self.details.formation)

    def links(self) -> list[Link]:
        signed = getattr(self.entry, "release", None)
        return [(_("Why this train was released"), signed.get_absolute_url())] if signed else []
