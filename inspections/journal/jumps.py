"""A reading far from the last one may be a slip of the finger, so it is asked about."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from django.utils.translation import gettext as _

from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.rules.errors import Problem
from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict
from inspections.rules.wording import value_text


def last_readings(
    asset: Asset,
    procedure: Procedure,
    rulebook: Rulebook,
    *,
    before: datetime,
    corrects: Entry | None = None,
) -> dict[str, str]:
    """What to compare with. Nothing after a failure, when a repair is expected to change them."""
    watched = [key for key, reading in procedure.readings.items() if reading.field.usual_step]
    if not watched or procedure.spec.restores:
        return {}
    earlier = (
        Entry.objects.measurements()
        .filter(asset=asset, procedure__in=rulebook.family(procedure.family))
        .filter(performed_at__lte=before)
        .exclude(id=corrects.id if corrects else 0)
    )
    last = earlier.order_by("-performed_at", "-id").values_list("verdict", "readings").first()
    if last is None or last[0] == Verdict.UNFIT:
        return {}
    return {key: last[1][key] for key in watched if key in last[1]}


def find_jumps(entry: Entry, asset: Asset) -> dict[str, str]:
    """The last value of each reading that has moved by more than its usual step."""
    procedure = entry.rulebook.procedures[entry.procedure]
    last = last_readings(
        asset, procedure, entry.rulebook, before=entry.counts_at, corrects=entry.corrects
    )
    return {
        key: value
        for key, value in last.items()
        if key in entry.readings
        and abs(Decimal(entry.readings[key]) - Decimal(value))
        > (procedure.readings[key].field.usual_step or 0)
    }


def jump_problems(entry: Entry) -> Iterator[Problem]:
    readings = entry.rulebook.procedures[entry.procedure].readings
    for key, value in entry.details.get("jumps", {}).items():
        message = _("This is far from the last reading, %(last)s. Check it, and then confirm it.")
        last = value_text(entry.rulebook, readings[key].field, value)
        yield Problem(f"readings.{key}", message % {"last": last})
