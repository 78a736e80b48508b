"""The chainage axis of a strip chart or a line diagram, and what the layout puts along it."""

from dataclasses import dataclass
from typing import Any

from inspections.rules.spans import Span
from inspections.rules.wording import number_text
from track.chainage import PICKET
from track.keys import TURNOUT
from track.layout import Layout

TICKS = 8
THINNEST = 0.5  # per cent; so that a point can be seen and pressed


@dataclass(frozen=True)
class Axis:
    """Positions are per cents as text, so that no decimal comma gets into a drawing."""

    view: Span

    def share(self, distance: Any) -> Any:
        return (distance - self.view.start) / max(self.view.length, 1)

    def at(self, distance: float) -> str:
        return f"{100 * self.share(distance):.2f}%"

    def box(self, span: Span, **more: Any) -> dict[str, Any]:
        start, end = (100 * self.share(each) for each in span.clipped(self.view))
        width = max(end - start, THINNEST)
        left = min(max((start + end - width) / 2, 0), 100 - width)
        places = {"x": left, "width": width, "middle": left + width / 2}
        return {key: f"{value:.2f}%" for key, value in places.items()} | {
            "size": round(width),
            **more,
        }

    def ticks(self, layout: Layout) -> list[dict[str, str]]:
        steps = (10**power * times for power in range(3, 11) for times in (1, 2, 5))
        step, chainage = next(s for s in steps if s * TICKS >= self.view.length), layout.chainage
        first, last = (chainage.picket_at(max(end, 0))[0] for end in self.view)
        every = max(step // PICKET, 1)
        marks = (
            chainage.start_of(picket) + past
            for picket in range(first - first % every, last + 1, every)
            for past in range(0, chainage.length_of(picket), step)
        )
        return [
            {"x": self.at(mark), "text": chainage.point_text(mark), "anchor": self.anchor(mark)}
            for mark in marks
            if self.view.holds(Span(mark, mark))
        ]

    def anchor(self, distance: float) -> str:
        share = self.share(distance)
        return "start" if share < 0.06 else "end" if share > 0.94 else "middle"

    def plan(self, layout: Layout) -> dict[str, Any]:
        """The context of track/plan.svg."""
        view = self.view
        stations = [s for s in layout.named if s.station and s.span.meets(view)]
        return {
            "ticks": self.ticks(layout),
            "stations": [
                self.box(
                    station.span,
                    name=station.name,
                    anchor=self.anchor(sum(station.span.clipped(view)) / 2),
                    is_named=index % -(-len(stations) // TICKS) == 0,
                )
                for index, station in enumerate(stations)
            ],
            "curves": [
                self.box(e.span, kind=e.kind, radius=e.radius_m and number_text(e.radius_m))
                for e in layout.design
                if e.kind != "straight" and e.span.meets(view)
            ],
            "turnouts": [
                self.box(placed.span, number=placed.number)
                for placed in layout.placed
                if placed.kind == TURNOUT and placed.span.meets(view)
            ],
        }
