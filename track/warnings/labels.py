"""Warnings in words."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.journal.kinds import Link
from inspections.journal.labels import post_text
from inspections.register.dates import time_text
from inspections.register.labels import asset_label
from inspections.register.models import Metro
from inspections.rules.rulebook import Rulebook
from track.layout import layouts_of
from track.models import SpeedWarning
from track.warnings.coverage import along_tracks
from track.warnings.numbering import number_warnings

WARNINGS = SpeedWarning.objects.select_related(
    "entry__pending", "asset__unit", "turnout", "line", "delegate", "ended_by"
)
BADGES = {"requested": "awaiting", "in_force": "restricted", "coming": "awaiting"}


def period_text(start: datetime, end: datetime | None, trains: int | None) -> str:
    words = {"start": time_text(start), "end": time_text(end) if end else "", "n": trains}
    if trains:
        return _("From %(start)s, for the first trains: %(n)s") % words
    return (_("From %(start)s to %(end)s") if end else _("From %(start)s until cancelled")) % words


def kmh_text(speed: int | None) -> str:
    return _("%(speed)s km/h") % {"speed": speed} if speed else ""


def speed_look(kmh: int) -> tuple[str, str]:
    """The class and the label of a badge."""
    return ("restricted", kmh_text(kmh)) if kmh else ("unfit", _("No traffic"))


def where_text(warning: SpeedWarning, rulebook: Rulebook) -> str:
    assets = dict.fromkeys(filter(None, (warning.asset, warning.turnout)))
    return ", ".join(filter(None, (*(asset_label(rulebook, a) for a in assets), warning.place)))


def _other_places(warnings: Sequence[SpeedWarning], rulebook: Rulebook) -> dict[int, list[str]]:
    """By warning: where else its turnout or tunnel now stands."""
    copies, found = along_tracks(warnings)[len(warnings) :], defaultdict(list)
    layouts = layouts_of(copy.asset for copy in copies)
    for copy in copies:
        layout, span = layouts[copy.asset_id], copy.span
        assert span is not None
        parts = (asset_label(rulebook, copy.asset), layout.names_at(span), layout.text(span))
        found[copy.id].append(", ".join(filter(None, parts)))
    return found


def describe_warnings(
    warnings: Sequence[SpeedWarning], metro: Metro, now: datetime
) -> list[dict[str, Any]]:
    number_warnings(warnings, metro, now)
    elsewhere = _other_places([each for each in warnings if each.is_live(now)], metro.rulebook)
    return [
        {
            "warning": warning,
            "number": f"№\N{NO-BREAK SPACE}{warning.number}" if warning.number else "",
            "where": "; ".join([where_text(warning, metro.rulebook), *elsewhere[warning.id]]),
            "period": period_text(warning.starts_at, warning.ends_at, warning.trains),
            "speed": kmh_text(warning.speed_limit_kmh),
            "lower": [],  # filled in by `with_undercuts`
            "badge": BADGES.get(state := warning.state(now), "recorded"),
            "state": str(state.label),
            "is_past_term": warning.is_past_term(now),
            "author": f"{warning.entry.author_name}, {post_text(warning.entry.author_post)}",
        }
        for warning in warnings
    ]


def request_link(**query: object) -> Link:
    return _("Request a warning"), reverse(
        "warnings-request", query={k: str(v) for k, v in query.items()}
    )
