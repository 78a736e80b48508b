"""A reading far from the last one may be a slip of the finger, so it is asked about."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.rules.errors import Problem
from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict
from inspections.rules.wording import value_text


@prepared
def _latest(
    assets: list[int], procedures: list[str], before: datetime, but: int
) -> QuerySet[Entry, Any]:
    earlier = (
        Entry.objects.measurements()
        .filter(asset=OuterRef("pk"), procedure__among=procedures, performed_at__lte=before)
        .exclude(id=but)
        .order_by("-performed_at", "-id")
    )
    last = Asset.objects.filter(id__among=assets).values(last=Subquery(earlier.values("id")[:1]))
    return Entry.objects.filter(id__in=last).values_list("asset", "verdict", "readings")


def last_readings(
    assets: Sequence[Asset],
    procedure: Procedure,
    rulebook: Rulebook,
    *,
    before: datetime,
    corrects: Entry | None = None,
) -> dict[int | None, dict[str, str]]:
    """By asset, the readings to compare with. None after a failure, as a repair changes them."""
    watched = [key for key, reading in procedure.readings.items() if reading.field.usual_step]
    if not watched or not assets or procedure.spec.restores:
        return {}
    latest = _latest(
        assets=[asset.id for asset in assets],
        procedures=rulebook.family(procedure.family),
        before=before,
        but=corrects.id if corrects else 0,
    )
    return {
        asset: {key: readings[key] for key in watched if key in readings}
        for asset, verdict, readings in latest
        if verdict != Verdict.UNFIT
    }


def find_jumps(entry: Entry, asset: Asset) -> dict[str, str]:
    """The last value of each reading that has moved by more than its usual step."""
    procedure = entry.rulebook.procedures[entry.procedure]
    last = last_readings(
        [asset], procedure, entry.rulebook, before=entry.counts_at, corrects=entry.corrects
    )
    return {
        key: value
        for key, value in last.get(asset.id, {}).items()
        if key in entry.readings
        and abs(Decimal(entry.readings[key]) - Decimal(value))
        > (procedure.readings[key].field.usual_step or 0)
    }


def jump_problems(entry: Entry, jumps: dict[str, str]) -> Iterator[Problem]:
    readings = entry.rulebook.procedures[entry.procedure].readings
    for key, value in jumps.items():
        message = _("This is far from the last reading, %(last)s. Check it, and then confirm it.")
        last = value_text(entry.rulebook, readings[key].field, value)
        yield Problem(f"readings.{key}", message % {"last": last})
