"""A recording in words and pictures, under the rules and the layout that judged it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from inspections.defects.located_findings import LocatedFinding
from inspections.defects.models import Finding
from inspections.journal.kinds import Fact, Panel
from inspections.journal.models import Entry
from inspections.rules import wording
from inspections.rules.procedures import with_side
from inspections.rules.rulebook import Rulebook
from inspections.rules.spans import Span, millimetres
from track.design import GEOMETRY
from track.layout import layout_by_version
from track.locator import TrackLocator
from track.models import Recording
from track.recordings.columns import MEASURED, channel_label
from track.recordings.details import RecordingDetails
from track.recordings.files import report_of
from track.recordings.report import FROZEN, NOISY, SPIKY, Report

if TYPE_CHECKING:
    from track.recordings.comparing import Comparison
    from track.recordings.traces import Traces

LISTED = 30  # of gaps and the like
MARGIN = 25_000  # shown on both sides of a finding


def metres_text(distance: int) -> str:
    return _("%(n)s m") % {"n": wording.number_text(Decimal(distance) / 1000)}


def doubt_text(channel: str, cause: str, rulebook: Rulebook) -> str:
    causes = {FROZEN: _("frozen"), SPIKY: _("spiky"), NOISY: _("very noisy")}
    return f"{channel_label(channel, rulebook)}: {causes[cause]}"


@dataclass
class Shown:
    recording: Recording
    entry: Entry

    @cached_property
    def report(self) -> Report:
        return report_of(self.entry)

    @cached_property
    def locator(self) -> TrackLocator:
        details = self.entry.typed_details
        assert isinstance(details, RecordingDetails)
        layout = layout_by_version(details.layout)
        return TrackLocator(layout, self.entry.rulebook, self.entry.passport)

    @cached_property
    def traces(self) -> "Traces | None":
        from track.recordings.traces import Traces

        # A lost picture must not stop an act from being issued.
        return Traces.load(self.recording.traces) if self.recording.traces.is_file() else None

    def chart(self, view: Span, earlier: "Traces | None" = None) -> dict[str, Any] | None:
        from track.recordings.chart import strip_chart

        if self.traces is None:
            return None
        return strip_chart(self.traces, self.locator, view, self.report.findings, earlier)

    def findings(self, chosen: Sequence[LocatedFinding]) -> list[dict[str, Any]]:
        rulebook, text = self.entry.rulebook, self.locator.text
        keys = ("defect__check_key", "defect__side", "peak_mm", "defect")
        found = Finding.objects.filter(entry=self.entry).values_list(*keys)
        defects = {(check, side, peak): defect for check, side, peak, defect in found}
        return [
            (row := wording.describe_result(rulebook, rulebook.procedures[GEOMETRY], each.result))
            | {
                "label": with_side(row["label"], each.side),
                "place": text(each.span),
                "peak": text(Span(each.peak, each.peak)),
                "span": [each.span.start - MARGIN, each.span.end + MARGIN],
                "defect": defects.get((each.result.check, each.side, each.peak)),
            }
            for each in chosen
        ]

    def spreads(self) -> dict[str, Any]:
        report, rulebook = self.report, self.entry.rulebook
        heads = {
            name: channel_label(name, rulebook) for name in MEASURED if name in report.dropouts
        }
        length, figure = millimetres(rulebook.settings.section_m), wording.number_text
        return {
            "title": _("Standard deviation for each %(length)s, mm")
            % {"length": metres_text(length)},
            "heads": list(heads.values()),
            "rows": [
                {
                    "place": self.locator.text(row.span),
                    "span": list(row.span),
                    "is_partial": row.is_partial,
                    "values": [
                        [head, figure(row.by_channel.get(key, "—"))] for key, head in heads.items()
                    ],
                }
                for row in report.spreads
            ],
        }

    def missing(self) -> str:
        rulebook = self.entry.rulebook
        procedure = rulebook.procedures[GEOMETRY]
        return "; ".join(wording.name_of(rulebook, procedure, key) for key in self.report.missing)

    def coverage(self) -> list[Fact]:
        report, rulebook = self.report, self.entry.rulebook

        def places(spans: list[Span]) -> str:
            more = f" … ({len(spans)})" if len(spans) > LISTED else ""
            return "; ".join(map(self.locator.text, spans[:LISTED])) + more

        absent = [channel_label(name, rulebook) for name in MEASURED if name not in report.dropouts]
        lost = (f"{channel_label(name, rulebook)}: {n}" for name, n in report.dropouts.items() if n)
        settings, doubted = rulebook.settings, defaultdict(list)
        for doubt in report.doubts:
            doubted[doubt_text(doubt.channel, doubt.cause, rulebook)].append(doubt.span)
        facts = (
            *((f"{_('In doubt')}. {text}", places(spans)) for text, spans in doubted.items()),
            (_("Direction"), _("falling chainage") if report.is_falling else _("rising chainage")),
            (_("Usual step"), metres_text(report.step_mm)),
            (_("Base for twist"), metres_text(millimetres(settings.twist_base_m))),
            (_("Base for gauge run-off"), metres_text(millimetres(settings.run_off_base_m))),
            (_("Gaps, not measured"), places(report.gaps)),
            (_("Measured, but not judged in full"), places(report.unjudged)),
            (_("Dropped samples"), "; ".join(lost)),
            (_("Channels not in the file"), "; ".join(absent)),
        )
        return [(label, text) for label, text in facts if text]


def drawing_for_act(entry: Entry) -> Panel:
    shown = Shown(Recording.objects.defer("report").get(entry=entry), entry)
    return "track/recording_act.html", {
        "chart": shown.chart(shown.report.span),
        "coverage": shown.coverage(),
        "findings": shown.findings(shown.report.findings),
        "spreads": shown.spreads(),
    }


def comparison_of(earlier: Shown, later: Shown) -> "Comparison | None":
    from track.recordings.comparing import compare

    if earlier.traces is None or later.traces is None:
        return None
    return compare(earlier.traces, later.traces, later.locator)


def describe_comparison(comparison: "Comparison", earlier: Shown, later: Shown) -> dict[str, Any]:
    days = (later.entry.performed_at - earlier.entry.performed_at) / timedelta(days=1)

    def figure(value: float, sign: str = "") -> str:
        return wording.number_text(f"{value:{sign}.3f}")

    return {
        "shift": None if comparison.shift_mm is None else metres_text(comparison.shift_mm),
        "drift": comparison.drift_mm and metres_text(round(comparison.drift_mm, -2)),
        "likeness": wording.number_text(f"{comparison.likeness:.2f}"),
        "growth": [
            {
                "place": later.locator.text(each.span),
                "span": each.span,
                "channel": channel_label(each.channel, later.entry.rulebook),
                "before": figure(each.before),
                "after": figure(each.after),
                "change": figure(each.after - each.before, "+"),
                "rate": figure((each.after - each.before) * 30 / days, "+") if days >= 1 else "",
            }
            for each in comparison.growth[:LISTED]
            if round(each.after - each.before, 3) > 0
        ],
    }
