"""A day's figures, with no time: the turns that they belong to, and the runs that they correct."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.deadlines.models import Run, Turn
from inspections.journal.corrections import latest_version
from inspections.journal.models import Entry
from inspections.mileage.turns import start_of_service, turns_of
from inspections.mileage.usage import RUN, hours_needed, run_details, shares, span_of, usage_of
from inspections.register.models import Asset, Metro
from inspections.rules.errors import InputError
from inspections.rules.periods import Usage

MINUTE = timedelta(minutes=1)


def turns_on(asset: Asset, day: date, metro: Metro, now: datetime) -> list[Turn]:
    """Those that began on that date, or else in that operating day's night, the earliest first."""
    calendar, departed = metro.calendar, turns_of(asset).filter(departs_at__lte=now).reverse()
    midnight = calendar.end_of(day)
    on_date = Q(departs_at__gte=calendar.at(day, time()), departs_at__lt=midnight)
    that_night = Q(departs_at__gte=midnight, departs_at__lt=calendar.end_of_operating_day(day))
    return list(departed.filter(on_date) or departed.filter(that_night))


def share_among(turns: list[Turn], asset: Asset, usage: Usage) -> list[tuple[Turn, Usage]]:
    """Less the real figures that some turns have, it goes to the others by their length."""
    rows = Run.objects.filter(turn__in=turns, asset=asset, entry__kind=RUN)
    real = {row.turn_id: Usage(row.hours, row.km) for row in rows}
    takers = [turn for turn in turns if turn.id not in real]
    takers = takers or [max(turns, key=lambda turn: real[turn.id].km)]
    known = sum((real[turn.id] for turn in turns if turn not in takers), Usage())
    rest = Usage(usage.hours and usage.hours - known.hours, usage.km and usage.km - known.km)
    # A file after each turn gives that turn's figures, and not the day's.
    plan, name = sum((usage_of(t.entry) for t in takers), Usage()), "km" if usage.km else "hours"
    off = [abs(getattr(each, name) - getattr(plan, name)) for each in (usage, rest)]
    if takers[0].id not in real and off[0] < off[1]:
        rest = usage
    if min(rest.hours, rest.km) < 0:
        raise InputError.at("", _("This is less than the day’s other turns have run already."))
    ends = (min(turn.returns_at, turn.closed_at or turn.returns_at) for turn in takers)
    lengths = [
        Decimal(max((end - t.departs_at) // MINUTE, 1)) for t, end in zip(takers, ends, strict=True)
    ]
    return list(
        zip(takers, map(Usage, shares(rest.hours, lengths), shares(rest.km, lengths)), strict=True)
    )


def runs_alone_on(asset: Asset, day: date, metro: Metro) -> list[Entry]:
    """The latest version of each run of no turn that was run in that operating day."""
    calendar = metro.calendar
    within = (
        calendar.end_of_operating_day(day - timedelta(days=1)),
        calendar.end_of_operating_day(day + timedelta(days=1)),
    )
    rows = Run.objects.filter(asset=asset, entry__asset=asset, turn=None, ended_at__range=within)
    latest = filter(None, (latest_version(row.entry) for row in rows.order_by("ended_at", "entry")))
    own = (run for run in latest if _day_of(run, metro) == day)
    return [
        run for run in own if run_details(run).reading is None and not run_details(run).is_extra
    ]


def _day_of(run: Entry, metro: Metro) -> date:
    """One with no time is the day before's, if it was typed too early to be that day's."""
    details = run_details(run)
    ended_at = details.window[1] if details.window else run.counts_at
    day = details.day or metro.calendar.operating_day(ended_at)
    nearly_over = start_of_service(metro, day) + span_of(hours_needed(details.usage) * 3 / 4)
    is_early = details.window and not details.day and ended_at < nearly_over
    return day - timedelta(days=1) if is_early else day
