"""Distance from a meter. A reading is a run of whatever the meter shows beyond the records."""

from dataclasses import asdict, dataclass
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.db.models import Sum
from django.utils.translation import gettext as _

from inspections.deadlines.models import Run, exact
from inspections.journal.chain import instant
from inspections.journal.corrections import time_of_work
from inspections.journal.models import Entry
from inspections.journal.running import (
    IMPOSSIBLE_KMH,
    amount_text,
    draft_run,
    enter_run,
    meter_readings,
    writing_run,
)
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.numbers import decimal_text
from inspections.rules.wording import number_text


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
    """The first reading only starts the count."""
    given = {"hours": hours, **asdict(meter)}
    details = {name: amount_text(name, value) for name, value in given.items() if value is not None}
    ended_at = time_of_work(ended_at, corrects)
    with writing_run(asset, corrects or planned_in, ended_at, author, now) as work:
        entry = draft_run(work, id, asset, details, ended_at, planned_in, remark, corrects)
        if first := work.retried(entry):
            return first
        previous = _previous_reading(entry, asset)
        if previous is None:
            if entry.refers_to:
                message = _("The first reading only starts the count. Enter this run by distance.")
                raise InputError.at("release", message)
            if meter != Meter(meter.reading):
                raise InputError.at("reading", _("There is no earlier reading to go on from."))
            started, km = instant(entry.counts_at), Decimal(0)
        else:
            started, advance = previous.details["metered_since"], _advance(previous, meter, entry)
            credited = _already_credited(entry, previous)
            km = max(advance - credited, Decimal(0))
            if credited:
                entry.details |= {
                    "metered_km": decimal_text(advance),
                    "entered_km": decimal_text(credited),
                }
        entry.details |= {"metered_since": started, "km": amount_text("reading", km)}
        return enter_run(work, entry)


def _previous_reading(entry: Entry, asset: Asset) -> Entry | None:
    readings = meter_readings(asset, 2)
    if entry.corrects:
        if not readings or readings.pop(0) not in entry.earlier_versions:
            raise InputError.at("corrects", _("Only the last meter reading can be corrected."))
    elif Entry.objects.filter(asset=asset, kind="run", pending__isnull=False).exists():
        raise InputError.at("reading", _("The correction of an earlier run must be signed first."))
    if readings and entry.counts_at <= readings[0].counts_at:
        raise InputError.at("ended_at", _("The meter has been read since that time."))
    return readings[0] if readings else None


def _advance(previous: Entry, meter: Meter, entry: Entry) -> Decimal:
    last = Decimal(previous.details["reading"])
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
    if advance > IMPOSSIBLE_KMH * (entry.counts_at - previous.counts_at).total_seconds() / 3600:
        message = _(
            "It cannot have run %(km)s km since the last reading. Check the digits and time."
        )
        raise InputError.at("reading", message % {"km": number_text(advance)})
    return advance


def _already_credited(entry: Entry, previous: Entry) -> Decimal:
    """Since the previous reading, by hand or as part of a train: it must not count twice."""
    between = {"ended_at__gt": previous.counts_at, "ended_at__lte": entry.counts_at}
    runs = Run.objects.filter(asset=entry.asset_id, is_plan=False, **between)
    return exact(runs.exclude(entry__in=entry.earlier_versions).aggregate(km=Sum("km"))["km"])
