"""Lays out track/time_chart.svg: readings against time, with their limits."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from inspections.rules.wording import number_text
from inspections.web.axes import Axis, axis_over

LEFT, RIGHT, TOP, BOTTOM = 40, 350, 10, 184
Reading = tuple[float, float]  # a day, as an ordinal; and millimetres


def time_chart(
    label: object,
    series: dict[str, Sequence[Reading]],
    *,
    limits: Iterable[float] = (),
    work: Iterable[float] = (),
    band: Sequence[tuple[float, float, float]] = (),
) -> dict[str, Any]:
    """`series` is by side. `band` holds a forecast's days, each with its middle and its margin."""
    limits, readings = list(limits), [each for own in series.values() for each in own]
    days = [day for day, *_values in (*readings, *band)]
    across = axis_over(days, 30, LEFT, RIGHT)
    most = max([0.5, *limits, *(mm for _day, mm in readings), *(mm for _day, mm, _by in band)])
    up = Axis(0, most * 1.12, BOTTOM, TOP)

    def path(points: Iterable[Reading]) -> str:
        return "M" + "L".join(f"{across(day)} {up(mm)}" for day, mm in points)

    edges = [(d, mm + by) for d, mm, by in band] + [(d, mm - by) for d, mm, by in band[::-1]]
    ticks = (across.low + (across.high - across.low) * share for share in (0.1, 0.5, 0.9))
    return {
        "label": label,
        "x_ticks": [(across(day), f"{date.fromordinal(round(day)):%d.%m.%y}") for day in ticks],
        "y_ticks": up.ticks_clear_of(limits),
        "limits": [(up(mm), number_text(f"{mm:g}")) for mm in limits],
        "work": [across(day) for day in work if across.low <= day <= across.high],
        "series": [
            (side, [(across(day), up(mm)) for day, mm in own]) for side, own in series.items()
        ],
        "band": band and f"{path(edges)}z",
        "trend": band and path((day, mm) for day, mm, _by in band),
    }
