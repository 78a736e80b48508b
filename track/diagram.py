"""Lays out track/diagram.html: defects, restrictions and overdue stretches along a track."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from inspections.deadlines.stretches import overdue_stretches, unmet_calls
from inspections.register.models import Asset, Metro
from inspections.rules.schema import Verdict
from inspections.rules.spans import Span, merged
from inspections.rules.wording import verdict_label
from track.axis import Axis
from track.morning import TrackStatus
from track.warnings.labels import kmh_text
from track.warnings.speeds import lowest_speeds

CROWD = 200  # marks closer than this fraction of the track are drawn as one
LISTED = 6


@dataclass(frozen=True)
class Owed:
    period: str
    state: str  # overdue, or due after an event
    spans: list[Span]


def owed_on(tracks: Sequence[Asset], metro: Metro, now: datetime) -> dict[int, list[Owed]]:
    found: dict[int, list[Owed]] = defaultdict(list)
    for (track, period), spans in overdue_stretches(tracks, metro, now).items():
        found[track] += [Owed(period, "overdue", spans)] if spans else []
    called: dict[tuple[int, str], list[Span]] = defaultdict(list)
    for call, spans in unmet_calls(tracks, metro.rulebook):
        called[call.asset_id, call.period] += spans
    for (track, period), spans in called.items():
        found[track].append(Owed(period, "due", merged(spans)))
    return found


def diagram(status: TrackStatus, owed: list[Owed], metro: Metro) -> dict[str, Any]:
    layout, periods = status.situation.layout, metro.rulebook.periods

    def places(spans: list[Span]) -> str:
        return "; ".join(map(layout.text, spans[:LISTED])) + " …" * (len(spans) > LISTED)

    return {
        "plan": Axis(layout.span).plan(layout) if layout.span else None,
        "rows": list(_rows(status, owed, Axis(layout.span))) if layout.span else [],
        "speeds": [(kmh_text(kmh), layout.text(at)) for at, kmh in lowest_speeds(status.warnings)],
        "owed": [
            {"state": each.state, "label": periods[each.period].label, "places": places(each.spans)}
            for each in owed
        ],
    }


def _rows(status: TrackStatus, owed: list[Owed], axis: Axis) -> Iterator[tuple[str, list[Any]]]:
    situation, near = status.situation, axis.view.length // CROWD

    def marks(spans: Any, state: str, name: object) -> list[dict[str, Any]]:
        text = situation.layout.text
        return [axis.box(s, state=state, title=f"{name}: {text(s)}") for s in merged(spans, near)]

    defects = []
    for severity in (Verdict.DEFECT, Verdict.RESTRICTED, Verdict.UNFIT):  # the gravest on top
        spans = (span for span, defect in situation.defects if defect.severity == severity)
        defects += marks(spans, severity, verdict_label(severity))
    yield _("Defects"), defects
    warned = marks((situation.within(w.span) for w in status.warnings), "awaiting", _("Warning"))
    for span, speed in lowest_speeds(status.warnings):
        warned += marks([situation.within(span)], "restricted", kmh_text(speed))
    closed = marks((span for span, _closure in situation.closures), "unfit", _("Closed to traffic"))
    yield _("Warnings and closures"), warned + closed
    states = {"due": _("Due now"), "overdue": _("Overdue")}
    yield (
        _("Overdue stretches"),
        [
            mark
            for state, label in states.items()
            for mark in marks((s for o in owed if o.state == state for s in o.spans), state, label)
        ],
    )
