"""Rail wear against time, at the points where it is measured."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from inspections.journal.locations import judge_at
from inspections.journal.models import Entry
from inspections.register.models import Asset, Metro
from inspections.rules.judging import Result
from inspections.rules.spans import Span, millimetres
from track.keys import RAIL_WEAR
from track.locator import TrackLocator
from track.models import LaidRail
from track.time_chart import Reading, time_chart


@dataclass(frozen=True)
class WornPoint:
    """The latest reading there that is nearest to its limit."""

    span: Span
    key: str
    result: Result
    measured_at: datetime
    share: Decimal  # of the limit


def _readings(
    track: Asset, near: Span | None = None
) -> list[tuple[Span, datetime, dict[str, str]]]:
    """The oldest first."""
    rows = Entry.objects.measurements().located().filter(asset=track, procedure=RAIL_WEAR)
    rows = rows.meeting(near) if near else rows
    kept = rows.order_by("performed_at", "id").values_list(
        "details__span", "performed_at", "readings"
    )
    return [(Span(*span), at, readings) for span, at, readings in kept]


def _limit(result: Result) -> Decimal | None:
    bound = result.limit.get("max") or result.limit.get("below")
    return Decimal(bound) if bound else None


def _judged(
    track: Asset, locator: TrackLocator, span: Span, readings: dict[str, str]
) -> dict[str, Result]:
    """By reading: its first check, under today's limits."""
    procedure = locator.rulebook.procedures[RAIL_WEAR]
    readings = {key: value for key, value in readings.items() if key in procedure.readings}
    found: dict[str, Result] = {}
    for result in judge_at(track, span, RAIL_WEAR, readings, locator.rulebook, locator).results:
        if (check := procedure.check(result.check, result.side)) and check.readings:
            found.setdefault(next(iter(check.readings)), result)
    return found


def worn_points(track: Asset, locator: TrackLocator) -> list[WornPoint]:
    """The most worn first. What was read on a rail that has since gone is left out."""
    if RAIL_WEAR not in locator.rulebook.procedures:
        return []
    sides = {
        key: each.side for key, each in locator.rulebook.procedures[RAIL_WEAR].readings.items()
    }
    latest = defaultdict[Span, dict[str, tuple[datetime, str]]](dict)
    for span, at, readings in _readings(track):
        latest[span] |= {key: (at, value) for key, value in readings.items() if key in sides}
    found = []
    for span, own in latest.items():
        kept = {
            k: value
            for k, (at, value) in own.items()
            if not locator.renewed_since(span, sides[k], at)
        }
        points = [
            WornPoint(span, key, result, own[key][0], Decimal(kept[key]) / limit)
            for key, result in _judged(track, locator, span, kept).items()
            if (limit := _limit(result))
        ]
        found += sorted(points, key=lambda point: point.share)[-1:]
    return sorted(found, key=lambda point: (-point.share, point.span))


def wear_charts(
    track: Asset, locator: TrackLocator, at: Span, metro: Metro
) -> list[dict[str, Any]]:
    """One for each kind of wear, with both rails and their replacements."""
    if RAIL_WEAR not in locator.rulebook.procedures:
        return []
    rulebook, day = locator.rulebook, metro.calendar.date_of
    near = at.widened(millimetres(rulebook.settings.hand_step_m) // 2)
    procedure, history = rulebook.procedures[RAIL_WEAR], _readings(track, near)
    limits = _judged(track, locator, at, dict.fromkeys(procedure.readings, "0"))
    replacements = LaidRail.objects.filter(track=track, start_mm__lte=at.end, end_mm__gte=at.start)
    work = [day(rail.laid_at).toordinal() for rail in replacements if rail.laid_at]
    charts = defaultdict[str, dict[str, list[Reading]]](dict)
    bounds = defaultdict[str, set[float]](set)
    for key, reading in procedure.readings.items():
        label = f"{reading.field.label}, {rulebook.unit_label(reading.field.unit)}"
        if own := [
            (day(when).toordinal(), float(each[key]))
            for _span, when, each in history
            if key in each
        ]:
            charts[label][reading.side or "left"] = list[Reading](own)
            bounds[label] |= (
                {float(limit)} if key in limits and (limit := _limit(limits[key])) else set()
            )
    return [
        time_chart(label, dict(series), limits=sorted(bounds[label]), work=work)
        for label, series in charts.items()
    ]
