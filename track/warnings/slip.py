"""The driver's slip (ДУ-61М): every warning and lower speed of a line for the coming day."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect
from inspections.errors import Forbidden
from inspections.printouts.models import Printout
from inspections.printouts.requesting import request_printout
from inspections.readiness.blockers import Blocker
from inspections.readiness.labels import explain_blocker
from inspections.readiness.models import Permit
from inspections.register.access import Access, access_of
from inspections.register.labels import asset_label
from inspections.register.models import Line, Person
from inspections.rules.rulebook import Rulebook
from inspections.rules.spans import uncovered
from track.keys import TRACK
from track.layout import layout_of
from track.models import Closure, SpeedWarning
from track.situation import TRACKS, Situation, situations
from track.speeds import speeds_along, standing_limits
from track.warnings.coverage import along_tracks, warnings_on
from track.warnings.labels import WARNINGS, describe_warnings, kmh_text
from track.warnings.undercuts import with_undercuts

AHEAD = timedelta(hours=24)
REASONS = 2  # for one stretch


def print_slip(*, id: UUID, line: Line, author: Person, now: datetime, train: str = "") -> Printout:
    access = access_of(author, now)
    if not access.appointments:
        raise Forbidden("forbidden", _("Your post does not allow this here."))
    return request_printout(
        id, access, "slip", {"line": line.id, "train": train}, _("Warning slip")
    )


def slip_context(terms: Mapping[str, Any], access: Access) -> dict[str, Any]:
    coming = WARNINGS.live(access.now).filter(starts_at__lte=access.now + AHEAD)
    # A track that belongs to no line may concern any driver.
    tracks = TRACKS.filter(Q(line=terms["line"]) | Q(line=None))
    found = situations(list(tracks), metro=access.metro, now=access.now, afresh=True)
    here = {w.id for w in along_tracks(coming) if w.asset.line_id in (terms["line"], None)}
    warnings = list(coming.filter(id__in=here).order_by("asset__number", "start_mm", "id"))
    rows = with_undercuts(describe_warnings(warnings, access.metro, access.now), found)
    for row in rows:
        row["lower"] += [_lower(row["warning"], other) for other in rows if _undercuts(other, row)]
    lasting = along_tracks(
        w for w in warnings if w.starts_at <= access.now and not (w.ends_at or w.trains)
    )
    return {
        "standing": [row for each in found for row in _standing_rows(each, lasting, access)],
        "rows": rows,
        "line": Line.objects.get(id=terms["line"]),
        "train": terms["train"],
    }


def _standing_rows(
    situation: Situation, lasting: list[SpeedWarning], access: Access
) -> Iterator[dict[str, Any]]:
    """Closed stretches, and the defects' own speeds unless a warning says as much for as long."""
    layout, limits = situation.layout, list(standing_limits(situation))
    warned = [(span, w.speed_limit_kmh) for span, w in warnings_on(situation, lasting)]
    for span, kmh in speeds_along(situation):
        if uncovered(span, (over for over, speed in warned if speed and speed <= kmh)):
            causes = [c for speed, c in limits if speed.kmh == kmh and speed.span.overlaps(span)]
            track = asset_label(access.rulebook, situation.track)
            yield {
                "where": ", ".join(filter(None, (track, layout.names_at(span), layout.text(span)))),
                "kmh": kmh,
                "reasons": [_reason(cause, access.rulebook) for cause in causes[:REASONS]],
            }


def _reason(cause: Blocker | Closure | Permit | Defect, rulebook: Rulebook) -> str:
    if isinstance(cause, Closure):
        return f"{_('Closed for work')}: {cause.entry.remark}"
    if isinstance(cause, Permit):
        return f"{cause}: {cause.entry.remark}"
    found = explain_defect(cause) if isinstance(cause, Defect) else explain_blocker(cause, rulebook)
    about = "" if cause.asset.kind == TRACK else f"{asset_label(rulebook, cause.asset)}. "
    return about + found["text"]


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
