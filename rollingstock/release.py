"""Release a train for service, unless something blocks it."""

from datetime import datetime, timedelta
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.journal.chain import instant
from inspections.journal.models import Entry
from inspections.journal.permits import end_permits
from inspections.journal.readiness import NotReady, readiness_of
from inspections.journal.running import LONGEST_DAY, credit_run, usage_details, usage_of
from inspections.journal.signing import decide
from inspections.journal.work import Work, writing
from inspections.logins.credentials import Signer
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.periods import Usage
from inspections.rules.schema import Right, Settings, worst
from rollingstock.board import TrainStatus, statuses
from rollingstock.formation import places_of
from rollingstock.grounds import periods_of, restrictions_of
from rollingstock.models import TRAINS, WORKS_TRAIN, Release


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
    with writing(by=signer.person, now=now, assets=[train]) as work:
        usual = usual_plan(train, work.rulebook.settings)
        plan = Usage(usual.hours if hours is None else hours, usual.km if km is None else km)
        if plan.hours > LONGEST_DAY:
            raise InputError.at(
                "hours", _("One release covers up to %(n)s hours.") % {"n": LONGEST_DAY}
            )
        if min(plan.hours, plan.km) <= 0:
            name = "hours" if plan.hours <= 0 else "km"
            raise InputError.at(name, _("This value must be above zero."))
        entry = work.draft_action("release", id, train, Right.RECORD, details=usage_details(plan))
        if first := work.retried(entry):
            return first
        entry.details["expires_at"] = instant(work.metro.calendar.next_day_start(now))
        status = _require_releasable(work, entry)
        status.require_as_seen(seen)
        entry.verdict = worst([defect.severity for defect in status.readiness.restrictions])
        entry.details |= {
            "formation": status.formation,
            "assets": [member.id for member in status.train.with_parts()],
            **restrictions_of(status.readiness),
            **periods_of(work, status.readiness),
        }
        return decide(work, entry)


def usual_plan(train: Asset, settings: Settings) -> Usage:
    if train.kind == WORKS_TRAIN:
        return Usage(settings.works_release_hours, settings.works_release_km)
    return Usage(settings.release_hours, settings.release_km)


def _require_releasable(work: Work, entry: Entry) -> TrainStatus:
    [status] = statuses([work.asset_of(entry)], metro=work.metro, now=work.now)
    if blockers := status.readiness.blockers:
        raise NotReady("not_ready", _("The train is not ready."), blockers, work.metro)
    if status.release:
        raise Refused("already_released", _("This train is already released."))
    last_moment = _planned_end(entry) - timedelta(seconds=1)
    [ahead] = readiness_of(
        [status.train], metro=work.metro, now=last_moment, planned=usage_of(entry)
    )
    if ahead.blockers:
        message = _(
            "The planned hours and distance would pass a limit. Plan less, do the work first, "
            "or enter the real figures of an earlier release."
        )
        raise NotReady("would_pass_limit", message, ahead.blockers, work.metro)
    return status


def _planned_end(entry: Entry) -> datetime:
    end = entry.recorded_at + timedelta(hours=float(usage_of(entry).hours))
    return min(end, datetime.fromisoformat(entry.details["expires_at"]))


def put_in_force(work: Work, entry: Entry) -> None:
    train, valid_until = work.asset_of(entry), datetime.fromisoformat(entry.details["expires_at"])
    places = places_of(entry.details["formation"])
    if len(entry.signers) > 1:  # an operator's own list of signers: time has passed since
        status = _require_releasable(work, entry)
        restrictions = [defect.id for defect in status.readiness.restrictions]
        unchanged = places == places_of(status.formation)
        if not unchanged or restrictions != entry.details["defects"] or valid_until <= work.now:
            message = _("The train or its restrictions have changed. Look at it again.")
            raise Refused("changed", message)
    day = work.metro.calendar.operating_day(entry.recorded_at)
    Release.objects.create(
        entry=entry, train=train, day=day, valid_until=valid_until, places=places
    )
    end_permits(work, train)
    credit_run(work, entry, ended_at=_planned_end(entry))
