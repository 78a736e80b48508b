"""Lays out track/diagram.html: defects, restrictions and overdue stretches along a track."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from inspections.journal.cautions import cause_label
from inspections.register.models import Metro
from inspections.rules.schema import Verdict
from inspections.rules.spans import Span, merged
from inspections.rules.wording import verdict_label
from track.axis import Axis
from track.morning import TrackStatus
from track.warnings.labels import speed_look

CROWD = 200  # marks closer than this fraction of the track are drawn as one
LISTED, SPEEDS = 6, 12
LOOKS = {"overdue": "overdue", "due": "due", "no_record": "caution"}


def diagram(status: TrackStatus, metro: Metro) -> dict[str, Any]:
    layout, periods = status.situation.layout, metro.rulebook.periods

    def places(spans: list[Span]) -> str:
        return "; ".join(map(layout.text, spans[:LISTED])) + " …" * (len(spans) > LISTED)

    return {
        "plan": Axis(layout.span).plan(layout) if layout.span else None,
        "rows": list(_rows(status, Axis(layout.span))) if layout.span else [],
        "speeds": [(*speed_look(kmh), layout.text(at)) for at, kmh in status.speeds[:SPEEDS]],
        "more_speeds": max(len(status.speeds) - SPEEDS, 0),
        "owed": [
            (
                LOOKS[each.state],
                cause_label(each.state),
                periods[each.period].label,
                places(each.spans),
            )
            for each in status.owed
        ],
    }


def _rows(status: TrackStatus, axis: Axis) -> Iterator[tuple[str, list[Any]]]:
    situation, near = status.situation, axis.view.length // CROWD

    def marks(spans: Any, state: str, name: object) -> list[dict[str, Any]]:
        text = situation.layout.text
        return [axis.box(s, state=state, title=f"{name}: {text(s)}") for s in merged(spans, near)]

    defects = []
    for severity in (Verdict.DEFECT, Verdict.RESTRICTED, Verdict.UNFIT):  # the gravest on top
        spans = (span for span, defect in situation.defects if defect.severity == severity)
        defects += marks(spans, severity, verdict_label(severity))
    yield _("Defects"), defects
    limited = marks((span for span, _warning in status.warnings), "awaiting", _("Warning"))
    for kmh in sorted({speed.kmh for speed in status.speeds}, reverse=True):  # the lowest on top
        limited += marks((s.span for s in status.speeds if s.kmh == kmh), *speed_look(kmh))
    yield _("Speeds and closures"), limited
    states = {"due": _("Due now"), "overdue": _("Overdue")}
    yield (
        _("Overdue stretches"),
        [
            mark
            for state, label in states.items()
            for mark in marks(
                (s for o in status.owed if o.state == state for s in o.spans), state, label
            )
        ],
    )
