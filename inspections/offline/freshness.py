"""How long a copy stays as a new one would be: for the phone that has it, and for colleagues."""

from datetime import datetime, timedelta
from threading import Lock
from typing import Any, NamedTuple

import orjson
from django.db.models import Min, Q, QuerySet
from django.utils.translation import get_language

from inspections.database.queries import prepared
from inspections.deadlines.models import Deadline, Turn
from inspections.hashing import sha256
from inspections.journal.models import Journal
from inspections.offline.copying import FORMAT, assets_in_copy, copy_of_assets, copy_of_setting
from inspections.readiness.models import Permit
from inspections.register.access import Access
from inspections.web.json import QuickJSONRenderer

EARLY = timedelta(minutes=1)  # a request may have begun before the one that made the copy


def _records() -> str:
    """Every write lengthens a chain, so this changes with any of them, in any unit."""
    return sha256(" ".join(_heads()))


@prepared
def _heads() -> QuerySet[Journal, str]:
    return Journal.objects.order_by("id").values_list("head", flat=True)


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


class Shared(NamedTuple):
    """The part of a copy that is the same for all who hold the same posts."""

    records: str
    since: datetime
    until: datetime
    parts: dict[str, orjson.Fragment]


_shared: dict[object, Shared] = {}
_making = Lock()  # a shift's phones ask together, and the first makes it for the rest


def current_copy(access: Access) -> tuple[dict[str, Any], str]:
    """With its tag."""
    posts = frozenset(
        (h.post, h.unit_id, h.line_id, h.station_id, h.kind) for h in access.appointments
    )
    key, records = (posts, get_language()), _records()
    with _making:
        kept = _shared.get(key)
        if not (kept and kept.records == records and kept.since - EARLY <= access.now < kept.until):
            parts = {
                name: orjson.Fragment(QuickJSONRenderer().render(part))
                for name, part in copy_of_assets(access).items()
            }
            for outdated in [each for each, own in _shared.items() if own.records != records]:
                del _shared[outdated]
            kept = _shared[key] = Shared(records, access.now, _next_change(access), parts)
    tag = f'W/"{_own(records, access)}-{int(kept.until.timestamp())}"'
    return copy_of_setting(access) | kept.parts, tag


def _own(records: str, access: Access) -> str:
    return sha256(f"{FORMAT} {access.person.id} {get_language()} {records}")[:24]


def is_current(tag: str, access: Access) -> bool:
    own, _dash, until = tag.removeprefix("W/").strip('"').partition("-")
    is_a_time = until.isascii() and until.isdigit() and len(until) < 15
    return is_a_time and access.now.timestamp() < int(until) and own == _own(_records(), access)
