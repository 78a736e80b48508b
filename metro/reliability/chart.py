"""One figure month by month, each point with its range."""

from collections.abc import Sequence
from typing import Any

from inspections.web.axes import Axis
from metro.reliability.figures import Group
from metro.reliability.labels import Measure

LEFT, RIGHT, TOP, BOTTOM = 46, 350, 10, 144
NAMED = 6  # months on the axis


def chart_of(measure: Measure, months: Sequence[Group]) -> dict[str, Any] | None:
    """None unless two months have a value. A range that runs off the chart is cut at its edge."""
    estimates = [getattr(group.figures, measure.key) for group in months]
    known = [(e.low if e.value is None else e.value) for e in estimates]
    values = [each * measure.scale for each in known if each is not None]
    if len(values) < 2:
        return None
    is_share = measure.scale == 100
    low = max(min(*values, 95) - 5, 0) if is_share and measure.key != "repeat_faults" else 0
    high = min(max(values) * 1.25, 100) if is_share else max(values) * 1.25
    y, x = Axis(low, max(high, low + 1), BOTTOM, TOP), Axis(-0.5, len(months) - 0.5, LEFT, RIGHT)
    points, ranges = [], []
    for index, (estimate, value) in enumerate(zip(estimates, known, strict=True)):
        if value is not None:
            points.append((x(index), y(value * measure.scale), estimate.value is not None))
        if estimate.low is not None:
            top = y.high if estimate.high is None else estimate.high * measure.scale
            ranges.append((x(index), y(estimate.low * measure.scale), y(top)))
    step = -(-len(months) // NAMED)
    return {
        "points": points,
        "ranges": ranges,
        "y_ticks": y.ticks(),
        "x_ticks": [(x(n), f"{months[n].key:%m.%y}") for n in range(len(months) - 1, -1, -step)],
        "in_thousands": measure.scale < 1,
    }
