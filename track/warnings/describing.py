"""Warnings in words."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from inspections.journal.describing import Fact, post_text, time_text
from inspections.journal.models import Entry
from inspections.register.labels import asset_label, kind_label
from inspections.register.models import Metro
from inspections.rules.rulebook import Rulebook
from track.models import SpeedWarning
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


def where_text(warning: SpeedWarning, rulebook: Rulebook) -> str:
    assets = dict.fromkeys(filter(None, (warning.asset, warning.turnout)))
    return ", ".join(filter(None, (*(asset_label(rulebook, a) for a in assets), warning.place)))


def describe_warnings(
    warnings: Sequence[SpeedWarning], metro: Metro, now: datetime
) -> list[dict[str, Any]]:
    number_warnings(warnings, metro, now)
    return [
        {
            "warning": warning,
            "number": f"№\N{NO-BREAK SPACE}{warning.number}" if warning.number else "",
            "where": where_text(warning, metro.rulebook),
            "period": period_text(warning.starts_at, warning.ends_at, warning.trains),
            "speed": kmh_text(warning.speed_limit_kmh),
            "badge": BADGES.get(state := warning.state(now), "recorded"),
            "state": str(state.label),
            "is_past_term": warning.is_past_term(now),
            "author": f"{warning.entry.author_name}, {post_text(warning.entry.author_post)}",
        }
        for warning in warnings
    ]


def request_facts(entry: Entry) -> Iterator[Fact]:
    details, warning = entry.details, entry.warning
    if warning.ordered_at:
        number_warnings([warning], Metro.objects.get(), warning.ordered_at)
        yield _("Ordered as warning"), f"№\N{NO-BREAK SPACE}{warning.number}"
    if details["at"]:
        yield kind_label(entry.rulebook, details["at"][0]), details["at"][1]
    start, end = (
        details[key] and datetime.fromisoformat(details[key]) for key in ("starts_at", "ends_at")
    )
    yield _("Term"), period_text(start, end, details["trains"])
    optional = (
        (_("Precautions"), details["precautions"]),
        (_("May also be cancelled by"), details["delegate_name"]),
        (_("Emergency"), details["emergency"] and _("yes")),
    )
    yield from ((label, text) for label, text in optional if text)
