"""Lays out rollingstock/wear.svg: one measure of both wheels against distance."""

import math
from dataclasses import dataclass
from typing import Any

from inspections.rules.wording import number_text
from rollingstock.wear.history import Series, Wear

LEFT, RIGHT, TOP, BOTTOM = 34, 350, 14, 184
LINE = 12  # of text, so that a limit's figure has room
LOOK_AHEAD_KM = 200_000


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    start: int
    end: int

    def __call__(self, value: float) -> str:
        """As text, so that no language's decimal comma gets into the drawing."""
        share = (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)
        return f"{self.start + share * (self.end - self.start):.1f}"

    def ticks(self, unit: float = 1) -> list[tuple[str, str]]:
        rough = (self.high - self.low) / 5
        power = 10 ** math.floor(math.log10(rough))
        step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
        counts = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [(self(n * step), number_text(f"{n * step / unit:g}")) for n in counts]


def _axis(values: list[float], least: float, start: int, end: int) -> Axis:
    margin = max(max(values) - min(values), least) * 0.05
    low = min(values) - margin
    return Axis(low, max(max(values) + margin, low + least), start, end)


def chart(wear: Wear, sides: list[Series]) -> dict[str, Any]:
    points = [point for series in sides for point in series.points]
    limits = {limit for series in sides for limit in series.bounds.values()}
    ahead = [min(km, wear.km + LOOK_AHEAD_KM) for s in sides for km in wear.ends(s) if km]
    x = _axis([*(km for km, _mm in points), wear.km, *ahead], 10_000, LEFT, RIGHT)
    y = _axis([*(mm for _km, mm in points), *limits], 1, BOTTOM, TOP)
    return {
        "x_ticks": x.ticks(1000),
        "y_ticks": [
            tick
            for tick in y.ticks()
            if all(abs(float(tick[0]) - float(y(at))) > LINE for at in limits)
        ],
        "limits": [(y(limit), number_text(f"{limit:g}")) for limit in sorted(limits)],
        "turnings": [x(m.km) for m in wear.measurements if m.is_turning],
        "today": x(wear.km),
        "sides": [_side(series, x, y) for series in sides],
    }


def _side(series: Series, x: Axis, y: Axis) -> dict[str, Any]:
    trend, crossing = series.trend, series.crossing
    drawn: dict[str, Any] = {
        "side": series.reading.side,
        "points": [
            (x(km), y(mm), bool(trend and (km, mm) in trend.outliers)) for km, mm in series.points
        ],
    }
    if trend:
        first, last = trend.fitted[0][0], trend.points[-1][0]
        end = min(crossing.expected, x.high) if crossing and crossing.expected else last
        drawn["fit"], drawn["forecast"] = (
            f"M{x(start)} {y(trend.at(start))}L{x(stop)} {y(trend.at(stop))}"
            for start, stop in ((first, last), (last, end))
        )
    if crossing and crossing.earliest and crossing.earliest < x.high:
        latest = x.high if crossing.latest is None else crossing.latest
        drawn["range"] = f"M{x(crossing.earliest)} {y(crossing.limit)}H{x(latest)}"
    return drawn
