"""Hours and distance, as entries hold them."""

from decimal import Decimal

from django.utils.translation import gettext as _

from inspections.journal.details import Amount, EntryDetails, later
from inspections.journal.models import Entry
from inspections.rules.errors import InputError
from inspections.rules.periods import Usage

MAX_AMOUNT = 10**8
LONGEST_DAY = 25  # hours, when the clocks go back
# Faster than anything in a metro, so that it stops only a mistyped digit.
IMPOSSIBLE_KMH = 200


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
