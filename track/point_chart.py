"""The strip chart of a sheet that was measured by hand, from the limits that its entries keep."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from inspections.defects.findings import procedure_of
from inspections.journal.kinds import Panel
from inspections.journal.models import Entry
from inspections.rules.spans import Span, millimetres
from track.axis import Axis
from track.design import GEOMETRY, MICRONS
from track.locator import TrackLocator
from track.recordings.chart import lane, mark, thinned
from track.recordings.vectors import design_along

LEAST_VIEW = 10_000


def point_chart(points: list[Entry]) -> Panel:
    first = points[0]
    assert first.asset is not None
    rulebook, procedure = first.rulebook, procedure_of(first)
    locator = TrackLocator.of(first.asset, rulebook)
    at = np.array([point.span.start for point in points if point.span], np.int64)
    view = Span(int(at[0]), max(int(at[-1]), int(at[0]) + LEAST_VIEW))
    gap = 2 * max(
        int(np.median(np.diff(at, prepend=at[0]))), millimetres(rulebook.settings.hand_step_m)
    )
    design = design_along(locator.pieces, at)
    # On a curve the design itself is far larger than the tolerance.
    bases = {"gauge_mm": design.nominal, "cant_mm": design.cant}
    is_designed = first.procedure == GEOMETRY and bool(design.is_given.all())
    axis, lanes = Axis(view), []
    for key, reading in procedure.readings.items():
        if not any(key in point.readings for point in points) or not reading.field.unit:
            continue
        values, low, high, marks = _measured(points, key, axis)
        label, base = reading.label, np.zeros(len(at))
        if is_designed and key in bases:
            label, base = (
                _("%(channel)s, from the design") % {"channel": label},
                bases[key] / MICRONS,
            )
        line, band = thinned(at, values - base, view, gap), (at, low - base, high - base)
        name = f"{label}, {rulebook.unit_label(reading.field.unit)}"
        lanes.append(lane(key, name, [line], band, marks, axis))
    chart = {"lanes": lanes, "plan": axis.plan(locator.layout), "view": locator.text(view)}
    return "track/chart.html", {"chart": chart}


def _measured(points: list[Entry], key: str, axis: Axis) -> tuple[Any, Any, Any, list[Any]]:
    """One reading's values, the range that passes at each point, and the marks of its failures."""
    values, low, high = (np.full(len(points), np.nan) for _each in range(3))
    checks = {(c.key, c.side): c for c in procedure_of(points[0]).checks if key in c.readings}
    marks = {}
    for index, point in enumerate(points):
        values[index] = float(point.readings.get(key, "nan"))
        for result in point.judged:
            if (check := checks.get((result.check, result.side))) is None:
                continue
            if result.outcome and point.span:
                box = mark(axis, point.span, result.outcome)
                marks[box["x"], result.outcome] = box
            if check.value == ["reading", key] and not check.is_graded:
                bounds = {name: float(bound) for name, bound in result.limit.items()}
                low[index] = np.fmax(low[index], bounds.get("min", bounds.get("above", np.nan)))
                high[index] = np.fmin(high[index], bounds.get("max", bounds.get("below", np.nan)))
    return values, low, high, list(marks.values())
