"""Which stretch of a strip chart is shown, and the links that move it."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from inspections.rules.spans import Span
from inspections.web.forms import Control
from track.locator import TrackLocator

NARROWEST = 20_000
ZONES = 6  # pressing the chart zooms into one of these


def _fitted(middle: int, length: int, whole: Span) -> Span:
    length = min(max(length, NARROWEST), whole.length)
    start = min(max(middle - length // 2, whole.start), whole.end - length)
    return Span(start, start + length)


def chosen_view(request: HttpRequest, locator: TrackLocator, whole: Span) -> tuple[Span, str]:
    """With what is wrong with the typed place, if anything."""
    try:
        if place := request.GET.get("place", "").strip():
            named = (s.span for s in locator.layout.sections if s.name == place)
            span = next(named, None) or locator.layout.chainage.parse(place)
        else:
            span = Span(
                *(
                    int(request.GET.get(key, end))
                    for key, end in zip(("from", "to"), whole, strict=True)
                )
            )
    except ValueError as error:
        return whole, str(error) if place else ""
    return _fitted(sum(span) // 2, span.length, whole), ""


def zoom_controls(
    request: HttpRequest, locator: TrackLocator, view: Span, whole: Span, problem: str
) -> dict[str, Any]:
    def address(middle: int, length: int) -> str:
        if (span := _fitted(middle, length, whole)) == view:
            return ""
        query = request.GET.copy()
        for key in ("place", "page"):
            query.pop(key, None)
        query["from"], query["to"] = map(str, span)
        return f"?{query.urlencode()}#chart"

    middle, length = sum(view) // 2, view.length
    typed = request.GET.get("place", "") if problem else locator.text(view)
    zones = (view.start + length * (2 * n + 1) // (2 * ZONES) for n in range(ZONES))
    return {
        "moves": [
            ("←", _("Back along the track"), address(middle - length // 2, length)),
            ("+", _("Zoom in"), address(middle, length // 3)),
            ("−", _("Zoom out"), address(middle, length * 3)),
            ("→", _("On along the track"), address(middle + length // 2, length)),
            (_("All"), _("The whole run"), address(middle, whole.length)),
        ],
        "zones": [address(each, length // 4) for each in zones],
        "place": Control(
            "place", _("Stretch shown"), value=typed, errors=[problem] * bool(problem)
        ),
    }
