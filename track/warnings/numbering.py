"""A warning's number in its line's book. Its id never changes; its number may."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cache

from django.db.models import Q

from inspections.register.models import Metro
from track.models import SpeedWarning


def number_warnings(warnings: Sequence[SpeedWarning], metro: Metro, now: datetime) -> None:
    """By the month, it is the number in the last month in which the warning was live.

    It follows from the times of orders and endings, so nothing has to run on the first.
    """
    calendar = metro.calendar

    @cache
    def book(start: datetime) -> dict[int | None, list[int]]:
        over = Q(ended_at__lte=start) | Q(ends_at__lte=start)
        found: dict[int | None, list[int]] = {}
        rows = SpeedWarning.objects.exclude(ordered_at=None).exclude(over & Q(ordered_at__lt=start))
        for line, id_ in rows.order_by("serial").values_list("line", "id"):
            found.setdefault(line, []).append(id_)
        return found

    for warning in warnings:
        warning.number = warning.serial
        if warning.ordered_at and metro.rulebook.contents.warnings.numbered == "monthly":
            ends = (
                end - timedelta.resolution for end in (warning.ends_at, warning.ended_at) if end
            )
            day = calendar.date_of(max(min([now, *ends]), warning.ordered_at))
            start = calendar.end_of(day.replace(day=1) - timedelta(days=1))
            warning.number = book(start)[warning.line_id].index(warning.id) + 1
