"""Local times in the test metro's May, and what has been counted as run."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from inspections.deadlines.models import Deadline
from inspections.deadlines.totals import lifetime_of


def at(day, hour):
    local = datetime.fromisoformat(f"2026-05-{day}T{hour}").replace(tzinfo=ZoneInfo("Europe/Kyiv"))
    return local.astimezone(UTC)


def used(world, car=None):
    """The hours since ТО-1 and the distance since ТО-2, with plans."""
    rows = {row.period: row for row in Deadline.objects.filter(asset=car or world.car)}
    return rows["to1"].hours, rows["to2"].km


def lifetime(world, asset=None):
    asset = world.fresh(asset or world.car)
    total = lifetime_of([asset])[asset.id]
    return total.hours, total.km
