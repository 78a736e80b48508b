"""Lays out escalators/brake.svg: stopping distance over time, within its range."""

from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from escalators.brakes import Brake
from escalators.drift import WINDOW_DAYS
from inspections.rules.wording import number_text
from inspections.web.axes import Axis, axis_over

LEFT, RIGHT, TOP, BOTTOM = 40, 350, 10, 184
DAY = timedelta(days=1)


def brake_label(brake: Brake) -> str:
    return {"service": _("Service brake"), "emergency": _("Emergency brake")}[brake.name]


def drift_text(brake: Brake) -> str:
    if (drift := brake.drift) is None:
        return ""
    message = _(
        "%(brake)s is drifting by %(rate)s mm a day, and may reach its limit of %(limit)s mm "
        "in about %(days)s d."
    )
    return message % {
        "brake": brake_label(brake),
        "rate": number_text(f"{drift.mm_a_day:.1f}"),
        "limit": number_text(f"{drift.limit_mm:g}"),
        "days": drift.days_left,
    }


def chart(brake: Brake, now: datetime) -> dict[str, Any]:
    def day(moment: datetime) -> float:
        return (moment - now) / DAY

    limits = [float(limit) for limit in (brake.low, brake.high) if limit is not None]
    first, last = day(brake.points[0].at), day(brake.points[-1].at)
    ahead = last + brake.drift.days_left + 1 if brake.drift else 0
    x = axis_over([min(first, -WINDOW_DAYS / 2), 0, ahead], 1, LEFT, RIGHT)
    y = axis_over([*(float(point.mm) for point in brake.points), *limits], 100, BOTTOM, TOP)
    low, high = float(brake.low or "-inf"), float(brake.high or "inf")
    return {
        "label": brake_label(brake),
        "x_ticks": _dates(x, now),
        "y_ticks": y.ticks_clear_of(limits),
        "limits": [(y(limit), number_text(f"{limit:g}")) for limit in limits],
        "band": f"M{LEFT} {y(low)}H{RIGHT}V{y(high)}H{LEFT}z" if len(limits) == 2 else "",
        "points": [
            (x(day(p.at)), y(float(p.mm)), p.is_test, not low <= float(p.mm) <= high)
            for p in brake.points
        ],
        "adjusted": [x(day(moment)) for moment in brake.adjusted if day(moment) > x.low],
        "trend": _trend(brake, last, x, y),
        "drift": drift_text(brake),
    }


def _dates(x: Axis, now: datetime) -> list[tuple[str, str]]:
    step = max(round((x.high - x.low) / 5), 1)
    days = range(int(x.high) // step * step, int(x.low), -step)
    return [(x(n), f"{timezone.localtime(now + n * DAY):%d.%m}") for n in days]


def _trend(brake: Brake, last: float, x: Axis, y: Axis) -> str:
    if (drift := brake.drift) is None:
        return ""
    days = (drift.limit_mm - drift.level_mm) / drift.mm_a_day
    return f"M{x(last)} {y(drift.level_mm)}L{x(last + max(days, 0))} {y(drift.limit_mm)}"
