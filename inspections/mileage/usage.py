"""Hours and distance, as entries hold them."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from django.utils.translation import gettext as _
from pydantic import Field

from inspections.journal.details import Amount, EntryDetails, Instant, later
from inspections.journal.models import Entry
from inspections.rules.errors import InputError
from inspections.rules.periods import Usage
from inspections.rules.wording import number_text

RUN = "run"
MAX_AMOUNT = 10**8
LONGEST_DAY = 25  # hours, when the clocks go back
# Faster than anything in a metro, so that it stops only a mistyped digit.
IMPOSSIBLE_KMH = 200
# Above any train's mean speed. It gives the least time that a distance with no hours has taken.
TOP_KMH = 100


def checked_amount(name: str, amount: Decimal) -> Decimal:
    if not 0 <= amount < MAX_AMOUNT or amount != round(amount, 2):
        raise InputError.at(name, _("Give a number from zero up, to two decimal places."))
    return amount


def checked_usage(usage: Usage) -> Usage:
    return Usage(checked_amount("hours", usage.hours), checked_amount("km", usage.km))


class UsageDetails(EntryDetails):
    """Of every kind that credits running to its `assets`."""

    hours: Amount
    km: Amount = later()

    @property
    def usage(self) -> Usage:
        return Usage(self.hours, self.km)


def usage_of(entry: Entry) -> Usage:
    details = entry.typed_details
    assert isinstance(details, UsageDetails)
    return details.usage


class RunDetails(UsageDetails):
    # For a run with no time: it was back between these two.
    window: tuple[Instant, Instant] | None = None
    day: date | None = None  # if a date is all that was given
    is_extra: bool = False  # said to be apart from any turn
    kept: str = ""  # "hours" or "km", if that was left out and the plan's figure stays
    far_from_plan: bool = False
    confirmed: bool = False  # that such figures are no slip
    # Only where it is read off a meter; see `meters.Meter`.
    reading: Amount | None = None
    rolled_over_at: Amount | None = None
    old_final: Amount | None = None
    new_start: Amount | None = None
    metered_since: Instant | None = None  # the time of the meter's first reading
    # Where some of the meter's advance was already entered as runs: both figures.
    metered_km: Amount | None = None
    entered_km: Amount | None = None
    hours_of: list[int] = Field(default_factory=list)  # the releases that share its hours


def run_details(entry: Entry) -> RunDetails:
    details = entry.typed_details
    assert isinstance(details, RunDetails)
    return details


def usage_text(usage: Usage) -> str:
    return _("%(km)s km, %(hours)s h") % {
        "km": number_text(usage.km),
        "hours": number_text(usage.hours),
    }


def hours_needed(usage: Usage) -> Decimal:
    return usage.hours or usage.km / TOP_KMH


def span_of(hours: Decimal | int) -> timedelta:
    return timedelta(hours=float(hours))


def hours_between(start: datetime, end: datetime) -> Decimal:
    return round(Decimal((end - start) / timedelta(hours=1)), 2)


def shares(total: Decimal, weights: list[Decimal]) -> list[Decimal]:
    """In proportion, to two places. The last takes what rounding leaves."""
    parts = [round(total * weight / sum(weights), 2) for weight in weights[:-1]]
    return [*parts, max(total - sum(parts), Decimal(0))] if weights else []
