"""The turn that a release is for: its times and figures, with the defaults filled in."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from django.utils.translation import gettext as _

from inspections.mileage.turns import end_of_service, start_of_service
from inspections.mileage.usage import LONGEST_DAY, hours_between, span_of
from inspections.register.models import Asset, Metro
from inspections.rules.errors import InputError
from inspections.rules.periods import Usage
from inspections.rules.schema import Settings
from rollingstock.models import WORKS_TRAIN

HOUR, DAY = timedelta(hours=1), timedelta(days=1)


@dataclass(frozen=True)
class Asked:
    """What the foreman gave. All else takes its default."""

    hours: Decimal | None = None
    km: Decimal | None = None
    departs_at: datetime | None = None
    returns_at: datetime | None = None


@dataclass(frozen=True)
class TurnPlan:
    departs_at: datetime
    returns_at: datetime
    usage: Usage

    @property
    def run_by(self) -> datetime:
        """When its hours can all have been run. A default return may be brought back to this."""
        return min(self.departs_at + span_of(self.usage.hours), self.returns_at)


def usual_usage(train: Asset, settings: Settings) -> Usage:
    if train.kind == WORKS_TRAIN:
        return Usage(settings.works_release_hours, settings.works_release_km)
    return Usage(settings.release_hours, settings.release_km)


def usual_departure(train: Asset, metro: Metro, now: datetime) -> datetime:
    """From midnight on, a passenger train is released for the coming day."""
    if train.kind == WORKS_TRAIN:
        return now
    today = metro.calendar.date_of(now)
    opening = start_of_service(metro, today)
    if now >= end_of_service(metro, opening):  # where service ends before midnight
        return start_of_service(metro, today + DAY)
    return max(now, opening)


def plan_turn(train: Asset, asked: Asked, metro: Metro, now: datetime) -> TurnPlan:
    usual, departs_at = (
        usual_usage(train, metro.rulebook.settings),
        _departure(train, asked, metro, now),
    )
    hours = asked.hours or usual.hours
    returns_at = asked.returns_at or departs_at + span_of(hours)
    if not asked.returns_at and train.kind != WORKS_TRAIN:
        closing = end_of_service(metro, departs_at)
        returns_at = min(returns_at, closing) if hours < usual.hours else closing
    if not timedelta() < returns_at - departs_at <= HOUR * LONGEST_DAY:
        message = _("Give a time after the departure, and within %(n)s hours of it.")
        raise InputError.at("returns_at", message % {"n": LONGEST_DAY})

    length = hours_between(departs_at, returns_at)
    if asked.hours and asked.returns_at and asked.hours > length:
        raise InputError.at("hours", _("This is more than the time from departure to return."))
    if not asked.hours and (asked.departs_at or asked.returns_at):
        hours = max(min(hours, length), Decimal("0.01"))
    share = hours / usual.hours if asked.departs_at or asked.returns_at else 1
    return TurnPlan(
        departs_at, returns_at, Usage(hours, asked.km or Decimal(max(round(usual.km * share), 1)))
    )


def _departure(train: Asset, asked: Asked, metro: Metro, now: datetime) -> datetime:
    if asked.departs_at is None:
        return usual_departure(train, metro, now)
    # A form that offers "now" may be left open for a while.
    if asked.departs_at < now - timedelta(minutes=metro.rulebook.settings.fresh_minutes):
        raise InputError.at("departs_at", _("This time has already passed."))
    if asked.departs_at > now + DAY:
        raise InputError.at("departs_at", _("A release is signed at most a day ahead."))
    return max(asked.departs_at, now)
