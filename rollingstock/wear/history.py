"""Each wheel's readings against its distance, its limits, and the forecast from them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, Subquery, Value
from django.db.models.functions import Coalesce, Least

from inspections.deadlines.totals import daily_km, day_reached, km_run, lifetime_of, opening_km
from inspections.defects.models import Defect
from inspections.journal.models import Entry
from inspections.procedures.inspection import InspectionEntry
from inspections.register.models import Asset, Metro
from inspections.register.passports import passport_of
from inspections.rules.judging import judge
from inspections.rules.procedures import SIDES, Reading
from inspections.rules.rulebook import Rulebook
from inspections.trends import IN_KM, Crossing, Point, Trend, at_worst, cross, fit_trend

MEASUREMENT = "wheelset.measurement"
CHECKS = ("flange_thickness", "tread_wear")
LONG_AGO = datetime(1900, 1, 1, tzinfo=UTC)
Bounds = Mapping[str, float]  # by "min", "above", "max" or "below"


@dataclass(frozen=True)
class Measurement:
    at: datetime
    km: float  # the wheelset's lifetime distance then
    readings: Mapping[str, Any]
    is_turning: bool  # one that is on record
    is_mended: bool = False  # it closed a defect of wear, so the trend starts anew


@dataclass(frozen=True)
class Series:
    """One measure of one wheel."""

    check: str
    reading: Reading
    bounds: Bounds
    measurements: list[Measurement]

    def _points(self, measurements: list[Measurement]) -> list[Point]:
        key = self.reading.key
        return [(m.km, float(m.readings[key])) for m in measurements if key in m.readings]

    @property
    def points(self) -> list[Point]:
        return self._points(self.measurements)

    @cached_property
    def since_turning(self) -> list[Point]:
        turned = [index for index, m in enumerate(self.measurements) if m.is_turning or m.is_mended]
        return self._points(self.measurements[max(turned, default=0) :])

    @cached_property
    def trend(self) -> Trend | None:
        return fit_trend(self.since_turning, IN_KM)

    @cached_property
    def is_past_limit(self) -> bool:
        """By its last reading, whatever the trend."""
        return any(
            mm > limit if name in ("max", "below") else mm < limit
            for _km, mm in self.since_turning[-1:]
            for name, limit in self.bounds.items()
        )

    def may_reach_a_limit(self, km: float) -> bool:
        """By that distance. Much quicker than finding where."""
        return self.is_past_limit or any(
            at_worst(self.trend, limit, at, is_upper=name in ("max", "below")) >= 0
            for name, limit in self.bounds.items()
            if self.trend
            for at in (self.trend.points[-1][0], km)
        )

    @cached_property
    def crossing(self) -> Crossing | None:
        """Of the limit that it is heading for."""
        crossings = [
            cross(self.trend, limit, is_upper=name in ("max", "below"))
            for name, limit in self.bounds.items()
            if self.trend
        ]
        return min(
            crossings, key=lambda c: (_or_never(c.expected), _or_never(c.earliest)), default=None
        )


def _or_never(km: float | None) -> float:
    return math.inf if km is None else km


class Ends(NamedTuple):
    """The lifetime distances at which a limit is reached."""

    expected: float | None = None
    earliest: float | None = None
    latest: float | None = None


@dataclass(frozen=True)
class Wear:
    wheelset: Asset
    measurements: list[Measurement]
    series: list[Series]
    km: float  # its lifetime distance now
    km_per_day: float | None
    today: date

    def km_left(self, km: float | None) -> int | None:
        """To the nearest hundred, which is already finer than any forecast."""
        return None if km is None else int(round(max(km - self.km, 0), -2))

    def day(self, km: float | None) -> date | None:
        return None if km is None else day_reached(km - self.km, self.km_per_day, self.today)

    def ends(self, series: Series) -> Ends:
        if series.is_past_limit:
            return Ends(self.km, self.km, self.km)
        found = series.crossing
        return Ends(found.expected, found.earliest, found.latest) if found else Ends()

    @cached_property
    def first(self) -> Series | None:
        """The measure that is expected to send it to the lathe."""
        forecast = [s for s in self.series if self.ends(s).earliest is not None]
        return min(
            forecast,
            key=lambda s: (not s.is_past_limit, *map(_or_never, self.ends(s))),
            default=None,
        )

    @property
    def expected_day(self) -> date | None:
        return self.day(self.ends(self.first).expected) if self.first else None

    @property
    def earliest_day(self) -> date | None:
        """On which any measure may reach its limit."""
        days = (self.day(self.ends(series).earliest) for series in self.series)
        return min(filter(None, days), default=None)

    @property
    def has_too_few(self) -> bool:
        return not any(series.trend for series in self.series)


def wear_of(wheelsets: Iterable[Asset], *, metro: Metro, now: datetime) -> list[Wear]:
    """In a fixed number of queries, however many wheelsets."""
    wheelsets, rulebook = list(wheelsets), metro.rulebook
    trees = Asset.objects.trees(wheelsets)
    wheelsets = [trees[wheelset.id] for wheelset in wheelsets]
    measured, totals = _measurements(wheelsets, rulebook), lifetime_of(wheelsets, with_plans=True)
    rates, limits = daily_km(list(totals), now), _Limits(rulebook)
    return [
        Wear(
            wheelset,
            measured[wheelset.id],
            [
                Series(check, reading, bounds, measured[wheelset.id])
                for check, reading, bounds in limits.of(wheelset, measured[wheelset.id])
            ],
            float(totals[wheelset.id].km),
            float(rates[wheelset.id]) if wheelset.id in rates else None,
            metro.calendar.date_of(now),
        )
        for wheelset in wheelsets
    ]


def _measurements(wheelsets: list[Asset], rulebook: Rulebook) -> dict[int, list[Measurement]]:
    believed = (
        Entry.objects.measurements()
        .filter(procedure__in=rulebook.family(MEASUREMENT))
        .annotate(at=Least("performed_at", "recorded_at"))
    )
    earlier = believed.filter(asset=OuterRef("asset"), at__lt=OuterRef("at")).order_by("-at")
    mended = Defect.objects.filter(
        asset=OuterRef("asset"), check_key__in=CHECKS, closed_by__refers_to=OuterRef("pk")
    )
    rows = (
        believed.filter(asset__in=wheelsets)
        .annotate(since=Coalesce(Subquery(earlier.values("at")[:1]), Value(LONG_AGO)))
        # From one reading to the next, so that each run is read once however long the history.
        .annotate(
            run=km_run(
                OuterRef("asset"), ended_at__gt=OuterRef("since"), ended_at__lte=OuterRef("at")
            ),
            is_mended=Exists(mended),
        )
        .order_by("at", "id")
        .values_list("asset", "at", "run", "readings", "procedure", "is_mended", "details")
    )
    found: dict[int, list[Measurement]] = defaultdict(list)
    km = {wheelset.id: float(opening_km(wheelset)) for wheelset in wheelsets}
    opening, unplaced = dict(km), set[int]()
    for asset, at, run, readings, procedure, is_mended, stored in rows:
        details = InspectionEntry.Details.model_validate(stored)
        is_imported, mileage = details.imported_from is not None, details.mileage_km
        if not found[asset] or found[asset][-1].at != at:
            km[asset] += float(run or 0)
        is_turning, at_km = rulebook.procedures[procedure].spec.restores, km[asset]
        if is_imported and at_km == opening[asset]:  # from before any run
            if asset in unplaced:
                found[asset].pop()  # with no distance between them, only the last can be drawn
            at_km = at_km if mileage is None else min(float(mileage), at_km)
        unplaced -= {asset}
        if is_imported and mileage is None and at_km == opening[asset]:
            unplaced.add(asset)
        found[asset].append(Measurement(at, at_km, readings, is_turning, is_mended))
    return found


class _Limits:
    """The bounds that the judge would apply now, worked out once for each kind of wheelset."""

    def __init__(self, rulebook: Rulebook) -> None:
        self.rulebook, self.procedure = rulebook, rulebook.procedures.get(MEASUREMENT)
        self.known: dict[str, list[tuple[str, Reading, Bounds]]] = {}

    def of(self, wheelset: Asset, history: list[Measurement]) -> list[tuple[str, Reading, Bounds]]:
        if self.procedure is None or not history:
            return []
        passport = passport_of(wheelset, self.rulebook)
        facts = {key: passport[key] for key in self.procedure.facts if key in passport}
        if (kind := repr(facts)) not in self.known:
            keys = {(check, side): f"{check}_{side}_mm" for check in CHECKS for side in SIDES}
            keys = {check: key for check, key in keys.items() if key in self.procedure.readings}
            readings = dict.fromkeys(keys.values(), 1)
            judged = judge(self.rulebook, MEASUREMENT, readings=readings, passport=facts)
            applied = {(result.check, result.side): result.limit for result in judged.results}
            self.known[kind] = [
                (
                    check[0],
                    self.procedure.readings[key],
                    {n: float(b) for n, b in applied.get(check, {}).items() if n != "equals"},
                )
                for check, key in keys.items()
            ]
        return self.known[kind]
