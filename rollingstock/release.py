"""Release a train for service, unless something blocks it."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.deadlines.models import Turn
from inspections.deadlines.schedule import hours_left
from inspections.errors import Refused
from inspections.journal.kinds import EntryKind, Fact, Link, Panel, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.mileage.counting import fit_plans_to_turns, recount
from inspections.mileage.usage import LONGEST_DAY, checked_amount, span_of
from inspections.readiness.blockers import Blocker, NotReady, readiness_of
from inspections.readiness.follow_ups import owe_after_change
from inspections.readiness.permits import end_permits
from inspections.register.dates import require_plausible, time_text
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.periods import State
from inspections.rules.schema import Right, worst
from inspections.rules.wording import number_text
from rollingstock.dated_moves import require_dated_moves_signed
from rollingstock.formation import drawing_for_act, places_of
from rollingstock.lapses import end_release
from rollingstock.models import TRAINS, Release
from rollingstock.release_basis import ReleaseDetails
from rollingstock.train_status import TrainStatus, statuses
from rollingstock.turn_plans import Asked, TurnPlan, plan_turn, usual_usage

SECOND = timedelta(seconds=1)


def release_train(
    *,
    id: UUID,
    train: Asset,
    seen: str,
    signer: Signer,
    now: datetime,
    hours: Decimal | None = None,
    km: Decimal | None = None,
    departs_at: datetime | None = None,
    returns_at: datetime | None = None,
    route: str = "",
    acknowledged: bool | None = None,
) -> Entry:
    """`seen` is the train's fingerprint as the signer saw it. The turn defaults by the rulebook.

    For one of many, `acknowledged` says whether it was ticked by itself.
    """
    if train.kind not in TRAINS:
        raise InputError.at("train", _("Only a train can be released."))
    if hours and hours > LONGEST_DAY:
        raise InputError.at(
            "hours", _("One release covers up to %(n)s hours.") % {"n": LONGEST_DAY}
        )
    for name, figure in (("hours", hours), ("km", km)):
        if figure is not None and (figure <= 0 or not checked_amount(name, figure)):
            raise InputError.at(name, _("This value must be above zero."))

    def submission(tx: JournalTransaction) -> Submission:
        usual = usual_usage(train, tx.rulebook.settings)
        details = ReleaseDetails(hours=hours or usual.hours, km=km or usual.km)
        for name, key, moment in (
            ("departs_at", "departs_at", departs_at),
            ("returns_at", "expires_at", returns_at),
        ):
            if moment:
                require_plausible(name, moment.year)
                setattr(details, key, moment)
        if route:
            details.route = route
        given = ReleaseSubmission(ReleaseEntry, id, train, details, seen=seen)
        given.asked, given.acknowledged = Asked(hours, km, departs_at, returns_at), acknowledged
        return given

    return submit(submission, by=signer, now=now, assets=[train])


class ReleaseSubmission(Submission):
    asked: Asked
    acknowledged: bool | None


def needs_own_tick() -> Refused:
    message = _("It has a restriction, a caution or work to read, and was not ticked by itself.")
    return Refused("unacknowledged", message)


class ReleaseEntry(EntryKind):
    """Lets a train run one turn. Its plan counts as run until the real figures come."""

    key, right = "release", Right.RECORD
    can_be_annulled, annulment_may_free = True, False
    may_close_orders = False
    Details = ReleaseDetails
    details: ReleaseDetails

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        assert isinstance(given, ReleaseSubmission)
        details, train = self.details, tx.asset_of(self.entry)
        plan = plan_turn(train, given.asked, tx.metro, tx.now)
        fit_plans_to_turns(tx, train)
        status = _require_releasable(tx, train, plan)
        details.hours, details.km, details.departs_at = (
            plan.usage.hours,
            plan.usage.km,
            plan.departs_at,
        )
        details.expires_at = _latest_return(
            tx, status.train, plan, is_given=bool(given.asked.returns_at)
        )
        status.require_as_seen(given.seen, in_full=given.acknowledged is not None)
        if given.acknowledged is False and status.has_reservations:
            raise needs_own_tick()
        self.entry.verdict = worst([defect.severity for defect in status.readiness.restrictions])
        details.formation = status.formation
        details.assets = [member.id for member in status.train.with_parts()]
        details.note_restrictions(status.readiness)
        details.note_periods(tx, status.train)

    def apply(self, tx: JournalTransaction) -> None:
        entry, train, details = self.entry, tx.asset_of(self.entry), self.details
        places, departs_at = places_of(details.formation), details.departs_at or entry.recorded_at
        if len(entry.signers) > 1:  # an operator's own list of signers: time has passed since
            plan = TurnPlan(departs_at, details.expires_at, details.usage)
            status = _require_releasable(tx, train, plan)
            restrictions = [defect.id for defect in status.readiness.restrictions]
            unchanged = places == places_of(status.formation) and restrictions == details.defects
            if not unchanged or details.expires_at <= tx.now:
                message = _("The train or its restrictions have changed. Look at it again.")
                raise Refused("changed", message)

        for earlier in Release.objects.filter(train=train, lapsed_at=None, valid_until__gt=tx.now):
            end_release(tx, earlier, Release.Lapse.SUPERSEDED)
        day = tx.metro.calendar.operating_day(departs_at)
        times = {"departs_at": departs_at, "returns_at": details.expires_at}
        turn = Turn.objects.create(entry=entry, asset=train, **times)
        Release.objects.create(
            entry=entry,
            train=train,
            day=day,
            departs_at=departs_at,
            valid_until=details.expires_at,
            route=details.route,
            places=places,
        )
        end_permits(tx, train)
        recount(tx, turns=[turn])
        owe_after_change(tx, train, entry, since=entry.recorded_at)  # before its next release

    def undo(self, tx: JournalTransaction) -> None:
        """Withdraw it. If the train had left, its plan counts until its run is entered."""
        live = Release.objects.filter(entry=self.entry, lapsed_at=None, valid_until__gt=tx.now)
        for release in live:
            end_release(tx, release, Release.Lapse.WITHDRAWN)

    def describe(self) -> Iterator[Fact]:
        return filled(
            (_("Speed limit, km/h"), self.details.speed_limit_kmh),
            (_("Route"), self.details.route),
            (_("Departure"), self.details.departs_at and time_text(self.details.departs_at)),
            (_("Valid until"), time_text(self.details.expires_at)),
            (_("Planned hours"), self.details.hours),
            (_("Planned distance, km"), self.details.km),
        )

    def book_columns(self) -> Iterator[Fact]:
        own = (_("Route"), _("Departure"), _("Valid until"))
        return (fact for fact in self.describe() if fact[0] in own)

    def drawing(self) -> Panel:
        return drawing_for_act(self.details.formation)

    def links(self) -> list[Link]:
        signed = getattr(self.entry, "release", None)
        return [(_("Why this train was released"), signed.get_absolute_url())] if signed else []


def _require_releasable(tx: JournalTransaction, train: Asset, plan: TurnPlan) -> TrainStatus:
    """Refuse if anything blocks the train now, or would before its planned hours are run."""
    [status] = statuses([train], metro=tx.metro, now=tx.now)
    if blockers := status.readiness.blockers:
        raise NotReady("not_ready", _("The train is not ready."), blockers, tx.metro)
    if status.release and status.release.valid_until > plan.departs_at:
        raise Refused("already_released", _("This train is already released."))
    if status.release and (status.release.departs_at or tx.now) > tx.now:
        message = _("This train is released for an earlier turn. Sign the next once it has left.")
        raise Refused("already_released", message)
    _require_clear_until(tx, status.train, plan, plan.run_by)
    require_dated_moves_signed(tx, status.train, plan)
    return status


def _blockers_by(
    tx: JournalTransaction, train: Asset, plan: TurnPlan, end: datetime
) -> list[Blocker]:
    """With a plan, every period is worked out afresh, whatever its row has stored."""
    [ahead] = readiness_of([train], metro=tx.metro, now=end - SECOND, planned=plan.usage)
    checks = tx.rulebook.kinds[train.kind].after_change
    return [
        blocker
        for blocker in ahead.blockers
        if not (
            (status := blocker.deadline_status)
            and status.period.procedures[0] in checks  # which must hold only at the departure
            and status.due.state(plan.departs_at) != State.OVERDUE
        )
    ]


def _require_clear_until(
    tx: JournalTransaction, train: Asset, plan: TurnPlan, end: datetime
) -> None:
    if blockers := _blockers_by(tx, train, plan, end):
        message = _(
            "The planned hours and distance would pass a limit. Plan less, do the work first, "
            "or enter the real figures of an earlier release."
        )
        raise NotReady("would_pass_limit", message, blockers, tx.metro)


def _latest_return(
    tx: JournalTransaction, train: Asset, plan: TurnPlan, *, is_given: bool
) -> datetime:
    """The planned return, within the hours that are left and short of any date that blocks."""
    left, returns_at = hours_left(train, tx.metro), plan.returns_at
    if left is not None and returns_at > plan.departs_at + span_of(left):
        returns_at = plan.departs_at + span_of(left)
        if is_given:
            message = _("It has %(hours)s h left, so it must be back by %(time)s.")
            words = {"hours": number_text(left), "time": time_text(returns_at)}
            raise InputError.at("returns_at", message % words)
    if returns_at <= plan.run_by:
        return returns_at
    if is_given:
        _require_clear_until(tx, train, plan, returns_at)
    elif _blockers_by(tx, train, plan, returns_at):
        midnight = tx.metro.calendar.end_of(tx.metro.calendar.date_of(plan.run_by - SECOND))
        is_clear = midnight < returns_at and not _blockers_by(tx, train, plan, midnight)
        return midnight if is_clear else plan.run_by
    return returns_at
