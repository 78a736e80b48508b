"""Distance run, from the hours and the passport's speed."""

from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from escalators.keys import SPEED
from escalators.stops import require_escalator
from inspections.journal.models import Entry
from inspections.mileage.runs import record_run
from inspections.mileage.usage import checked_amount
from inspections.register.models import Asset, Metro, Person
from inspections.register.passports import passport_of
from inspections.rules.errors import InputError
from inspections.rules.periods import Usage

KMH_IN_MS = Decimal("3.6")


def record_hours(
    *,
    id: UUID,
    escalator: Asset,
    hours: Decimal,
    author: Person,
    now: datetime,
    ended_at: datetime | None = None,
    remark: str = "",
) -> Entry:
    require_escalator(escalator)
    checked_amount("hours", hours)
    if (speed := passport_of(escalator, Metro.objects.get().rulebook).get(SPEED)) is None:
        raise InputError.at("hours", _("Give its nominal speed in the passport first."))
    usage = Usage(hours, round(hours * Decimal(speed) * KMH_IN_MS, 2))
    return record_run(
        id=id,
        asset=escalator,
        usage=usage,
        ended_at=ended_at,
        remark=remark,
        author=author,
        now=now,
    )
