"""The driver's slip (ДУ-61М): every warning of a line for the coming day."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.errors import Forbidden
from inspections.printouts.models import Printout
from inspections.printouts.requesting import request_printout
from inspections.register.access import Access, access_of
from inspections.register.models import Line, Person
from track.layout import layout_of
from track.models import SpeedWarning
from track.warnings.labels import WARNINGS, describe_warnings, kmh_text
from track.warnings.speeds import along_tracks

AHEAD = timedelta(hours=24)


def print_slip(*, id: UUID, line: Line, author: Person, now: datetime, train: str = "") -> Printout:
    access = access_of(author, now)
    if not access.appointments:
        raise Forbidden("forbidden", _("Your post does not allow this here."))
    return request_printout(
        id, access, "slip", {"line": line.id, "train": train}, _("Warning slip")
    )


def slip_context(terms: Mapping[str, Any], access: Access) -> dict[str, Any]:
    coming = WARNINGS.live(access.now).filter(starts_at__lte=access.now + AHEAD)
    # One on a track that belongs to no line may concern any driver.
    here = {w.id for w in along_tracks(coming) if w.asset.line_id in (terms["line"], None)}
    warnings = list(coming.filter(id__in=here).order_by("asset__number", "start_mm", "id"))
    rows = describe_warnings(warnings, access.metro, access.now)
    for row in rows:
        row["lower"] = [_lower(row["warning"], other) for other in rows if _undercuts(other, row)]
    return {"rows": rows, "line": Line.objects.get(id=terms["line"]), "train": terms["train"]}


def _undercuts(other: dict[str, Any], row: dict[str, Any]) -> bool:
    low, own = other["warning"], row["warning"]
    if low.asset_id != own.asset_id or not (low.span and own.span and low.speed_limit_kmh):
        return False
    is_lower = not own.speed_limit_kmh or low.speed_limit_kmh < own.speed_limit_kmh
    at_once = all(not a.ends_at or a.ends_at > b.starts_at for a, b in ((low, own), (own, low)))
    return bool(is_lower and at_once and low.span.meets(own.span))


def _lower(own: SpeedWarning, other: dict[str, Any]) -> str:
    low = other["warning"]
    words = {"place": layout_of(own.asset).text(low.span.clipped(own.span)), **other}
    words["speed"] = kmh_text(low.speed_limit_kmh)
    return _("%(place)s: %(speed)s while %(number)s holds.") % words
