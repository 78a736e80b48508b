"""Lays out rollingstock/wear.svg: one measure of both wheels against distance."""

from typing import Any

from inspections.rules.wording import number_text
from inspections.web.axes import Axis, axis_over
from rollingstock.wear.history import Series, Wear

LEFT, RIGHT, TOP, BOTTOM = 34, 350, 14, 184
LOOK_AHEAD_KM = 200_000
SAME_SPOT = 2  # a mark is three times as wide


def chart(wear: Wear, sides: list[Series]) -> dict[str, Any]:
    points = [point for series in sides for point in series.points]
    limits = {limit for series in sides for limit in series.bounds.values()}
    ahead = [min(km, wear.km + LOOK_AHEAD_KM) for s in sides for km in wear.ends(s) if km]
    x = axis_over([*(km for km, _mm in points), wear.km, *ahead], 10_000, LEFT, RIGHT)
    y = axis_over([*(mm for _km, mm in points), *limits], 1, BOTTOM, TOP)
    return {
        "x_ticks": x.ticks(1000),
        "y_ticks": y.ticks_clear_of(limits),
        "limits": [(y(limit), number_text(f"{limit:g}")) for limit in sorted(limits)],
        "turnings": [x(m.km) for m in wear.measurements if m.is_turning],
        "today": x(wear.km),
        "sides": [_side(series, x, y) for series in sides],
    }


def _side(series: Series, x: Axis, y: Axis) -> dict[str, Any]:
    trend, crossing = series.trend, series.crossing
    # Of marks that would cover each other, one is drawn, or years of them could not be printed.
    marks = {}
    for km, mm in series.points:
        is_outlier = bool(trend and (km, mm) in trend.outliers)
        spot = (float(x(km)) // SAME_SPOT, float(y(mm)) // SAME_SPOT, is_outlier)
        marks[spot] = (x(km), y(mm), is_outlier)
    drawn: dict[str, Any] = {"side": series.reading.side, "points": list(marks.values())}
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
