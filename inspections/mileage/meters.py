"""Distance from a meter. A reading is a run of whatever the meter shows beyond the records."""

from dataclasses import asdict, dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q, Sum
from django.utils.translation import gettext as _

from inspections.deadlines.models import Run, exact
from inspections.journal.models import Entry
from inspections.mileage.runs import RunEntry, meter_readings, submit_run
from inspections.mileage.usage import IMPOSSIBLE_KMH, checked_amount
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.wording import number_text

# The runs that record a change of meter or a rollover.
METER_EVENTS = Q(details__has_any_keys=["rolled_over_at", "old_final"])


@dataclass(frozen=True)
class Meter:
    """What it shows, in km, and what has happened to it since it was last read."""

    reading: Decimal
    rolled_over_at: Decimal | None = None
    old_final: Decimal | None = None
    new_start: Decimal | None = None


def record_meter_reading(
    *,
    id: UUID,
    asset: Asset,
    meter: Meter,
    hours: Decimal,
    author: Person,
    now: datetime,
    ended_at: datetime | None = None,
    planned_in: Entry | None = None,
    remark: str = "",
    corrects: Entry | None = None,
) -> Entry:
    """Credit the distance since the last reading. The first reading only starts the count."""
    details = RunEntry.Details(hours=checked_amount("hours", hours))
    for name, figure in asdict(meter).items():
        if figure is not None:
            setattr(details, name, checked_amount(name, figure))
    return submit_run(
        MeterReading,
        details,
        id=id,
        asset=asset,
        author=author,
        now=now,
        ended_at=ended_at,
        planned_in=planned_in,
        remark=remark,
        corrects=corrects,
    )


class MeterReading(RunEntry):
    """The draft of a run whose distance the meter gives. Once written, it is read as any run."""

    def settle_distance(self, asset: Asset) -> None:
        entry, details = self.entry, self.details
        assert details.reading is not None
        meter = Meter(details.reading, details.rolled_over_at, details.old_final, details.new_start)
        previous = _previous_reading(entry, asset)
        if previous is None:
            if entry.refers_to:
                message = _("The first reading only starts the count. Enter this run by distance.")
                raise InputError.at("release", message)
            if meter != Meter(meter.reading):
                raise InputError.at("reading", _("There is no earlier reading to go on from."))
            details.metered_since, details.km = entry.counts_at, Decimal(0)
            return
        advance = _advance(previous, meter, entry)
        if credited := _already_credited(entry, previous.entry):
            details.metered_km, details.entered_km = advance, credited
        details.metered_since = previous.details.metered_since
        details.km = checked_amount("reading", max(advance - credited, Decimal(0)))


def _previous_reading(entry: Entry, asset: Asset) -> RunEntry | None:
    readings = meter_readings(asset, 2)
    if entry.corrects:
        if not readings or readings.pop(0).entry not in entry.earlier_versions:
            raise InputError.at("corrects", _("Only the last meter reading can be corrected."))
    elif Entry.objects.filter(asset=asset, kind=RunEntry.key, pending__isnull=False).exists():
        raise InputError.at("reading", _("The correction of an earlier run must be signed first."))
    if readings and entry.counts_at <= readings[0].entry.counts_at:
        raise InputError.at("ended_at", _("The meter has been read since that time."))
    return readings[0] if readings else None


def _advance(previous: RunEntry, meter: Meter, entry: Entry) -> Decimal:
    last, elapsed = previous.details.reading, entry.counts_at - previous.entry.counts_at
    assert last is not None
    lower = _("This is lower than the last reading, %(last)s.") % {"last": number_text(last)}
    if meter.old_final is not None or meter.new_start is not None:
        if meter.rolled_over_at is not None:
            raise InputError.at("rolled_over_at", _("Give a meter change or a rollover, not both."))
        if meter.old_final is None or meter.new_start is None:
            absent = "old_final" if meter.old_final is None else "new_start"
            raise InputError.at(absent, _("A meter change needs the readings of both meters."))
        if meter.old_final < last:
            raise InputError.at("old_final", lower)
        if meter.reading < meter.new_start:
            raise InputError.at("reading", _("This is lower than the new meter’s first reading."))
        advance = meter.old_final - last + meter.reading - meter.new_start
    elif meter.rolled_over_at is not None:
        if not meter.reading < last < meter.rolled_over_at:
            message = _(
                "A meter that has rolled over shows less than before, and rolls above that."
            )
            raise InputError.at("rolled_over_at", message)
        advance = meter.rolled_over_at - last + meter.reading
    elif meter.reading < last:
        hint = _("If the meter was changed or has rolled over, say so below.")
        raise InputError.at("reading", f"{lower} {hint}")
    else:
        advance = meter.reading - last
    if advance > IMPOSSIBLE_KMH * elapsed.total_seconds() / 3600:
        message = _(
            "It cannot have run %(km)s km since the last reading. Check the digits and time."
        )
        raise InputError.at("reading", message % {"km": number_text(advance)})
    return advance


def _already_credited(entry: Entry, previous: Entry) -> Decimal:
    """The distance entered since the previous reading, which must not count twice."""
    between = {"ended_at__gt": previous.counts_at, "ended_at__lte": entry.counts_at}
    runs = Run.objects.filter(asset=entry.asset_id, is_plan=False, **between)
    return exact(runs.exclude(entry__in=entry.earlier_versions).aggregate(km=Sum("km"))["km"])


class LastReading(NamedTuple):
    km: Decimal
    read_at: datetime


def last_meter_reading(asset: Asset) -> LastReading | None:
    for last in meter_readings(asset, 1):
        assert last.details.reading is not None
        return LastReading(last.details.reading, last.entry.performed_at)
    return None
