"""The share of service hours in which an escalator was not out of use, and why it stopped."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from django.db.models import Q
from django.utils.translation import gettext as _

from escalators.keys import STOP
from escalators.stops import stop_ending
from inspections.defects.blocked_times import blocked_times
from inspections.duty.models import Outage
from inspections.register.dates import require_plausible
from inspections.register.models import Asset, Metro
from inspections.rules.errors import InputError
from inspections.rules.spans import Span, uncovered

LONGEST_DAYS = 366
HOUR = 3600


@dataclass
class Availability:
    escalator: Asset
    service_hours: float = 0
    hours_out: float = 0
    stops: int = 0

    @property
    def share(self) -> float | None:
        return 1 - self.hours_out / self.service_hours if self.service_hours else None


@dataclass
class Stops:
    cause: str | None  # None while it is not recorded
    label: str
    count: int = 0
    hours_out: float = 0


@dataclass
class Report:
    escalators: list[Availability]
    causes: list[Stops] = field(default_factory=list)


def report(
    escalators: Sequence[Asset], *, since: date, until: date, metro: Metro, now: datetime
) -> Report:
    """For these operating days, both included, as far as they have passed."""
    require_plausible("since", since.year)
    require_plausible("until", until.year)
    if until < since:
        raise InputError.at("until", _("The end is before the start."))
    if (until - since).days >= LONGEST_DAYS:
        raise InputError.at("until", _("Take a period of up to a year."))
    start, end = (metro.calendar.end_of_operating_day(day) for day in (since - timedelta(1), until))
    service = list(_service_hours(since, until, metro, now))

    def hours_lost(spans: list[Span]) -> float:
        free = sum(piece.length for day in service for piece in uncovered(day, spans))
        return (sum(day.length for day in service) - free) / HOUR

    out, causes, stops = defaultdict(list), dict[str | None, Stops](), Counter[int]()
    for asset, began, ended in blocked_times(escalators, start, now):
        out[asset].append(_span(began, ended))
    outages = Outage.objects.filter(Q(ended_at=None) | Q(ended_at__gt=start), asset__in=escalators)
    for outage in outages.filter(began_at__lt=end).select_related("entry", "ending"):
        assert outage.began_at is not None
        out[outage.asset_id].append(span := _span(outage.began_at, outage.ended_at or now))
        if outage.entry.kind == STOP:
            ending = stop_ending(outage.ending) if outage.ending and outage.ended_at else None
            key = ending.details.cause if ending else None
            label = ending.cause_label if ending else _("Cause not recorded yet")
            row = causes.setdefault(key, Stops(key, label))
            row.hours_out += hours_lost([span])
            row.count += outage.began_at >= start
            stops[outage.asset_id] += outage.began_at >= start
    total = sum(day.length for day in service) / HOUR
    return Report(
        [Availability(e, total, hours_lost(out[e.id]), stops[e.id]) for e in escalators],
        sorted(causes.values(), key=lambda row: (-row.count, -row.hours_out)),
    )


def _span(start: datetime, end: datetime) -> Span:
    return Span(round(start.timestamp()), round(max(start, end).timestamp()))


def _service_hours(since: date, until: date, metro: Metro, now: datetime) -> Iterator[Span]:
    settings, zone = metro.rulebook.settings, metro.calendar.zone
    opens, closes = map(time.fromisoformat, (settings.service_from, settings.service_until))
    for day in (since + timedelta(n) for n in range((until - since).days + 1)):
        start = datetime.combine(day, opens, zone)
        end = datetime.combine(day + timedelta(closes <= opens), closes, zone)
        if start < now:
            yield _span(start, min(end, now))
