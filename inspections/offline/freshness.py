"""The tag by which a phone asks whether its copy is still as a new one would be."""

from datetime import datetime

from django.db.models import Min, Q, Sum
from django.utils.translation import get_language

from inspections.deadlines.models import Deadline, Turn
from inspections.hashing import sha256
from inspections.journal.models import Journal
from inspections.offline.copying import FORMAT, assets_in_copy
from inspections.readiness.models import Permit
from inspections.register.access import Access


def _records(access: Access) -> str:
    """Every write lengthens a chain, so this changes with any of them, in any unit."""
    events = Journal.objects.aggregate(events=Sum("last_seq"))["events"]
    return sha256(f"{FORMAT} {access.person.id} {get_language()} {events}")[:24]


def _next_change(access: Access) -> datetime:
    """When the clock alone could first change what the copy says."""
    own, calendar = assets_in_copy(access).order_by().values("id"), access.metro.calendar
    moments = [calendar.end_of(access.today)]
    for model, fields in (
        (Deadline, ("near_from", "overdue_from", "clear_until")),
        (Permit, ("expires_at",)),
        (Turn, ("returns_at",)),
    ):
        ahead = {
            f"next_{name}": Min(name, filter=Q(**{f"{name}__gt": access.now})) for name in fields
        }
        moments += filter(
            None, model._default_manager.filter(asset__in=own).aggregate(**ahead).values()
        )
    return min(moments)


def tag_for(access: Access) -> str:
    return f'W/"{_records(access)}-{int(_next_change(access).timestamp())}"'


def is_current(tag: str, access: Access) -> bool:
    records, _dash, until = tag.removeprefix("W/").strip('"').partition("-")
    is_in_time = until.isascii() and until.isdigit() and len(until) < 15
    return is_in_time and access.now.timestamp() < int(until) and records == _records(access)
