"""Where a defect or a closure allows less than a warning says."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from track.layout import Layout
from track.models import SpeedWarning
from track.situation import Situation
from track.speeds import Speed, speeds_along
from track.warnings.coverage import along_tracks, warnings_on
from track.warnings.labels import speed_look

LISTED = 6


@dataclass
class Undercut:
    lower: list[tuple[Layout, Speed]] = field(default_factory=list)
    holds_somewhere: bool = False  # the warning's own speed

    @property
    def in_its_place(self) -> int | None:
        """The speed to show for a warning whose own holds nowhere."""
        is_void = self.lower and not self.holds_somewhere
        return min(speed.kmh for _layout, speed in self.lower) if is_void else None

    @property
    def notes(self) -> list[str]:
        texts = [f"{layout.text(s.span)}: {speed_look(s.kmh)[1]}." for layout, s in self.lower]
        return texts[:LISTED] + ["…"] * (len(texts) > LISTED)


def _undercuts(
    warnings: Sequence[SpeedWarning], situations: Iterable[Situation]
) -> dict[int, Undercut]:
    """By the warning's id."""
    found: dict[int, Undercut] = defaultdict(Undercut)
    everywhere = along_tracks(warnings)
    for situation in situations:
        for span, warning in warnings_on(situation, everywhere):
            own, under = found[warning.id], speeds_along(situation, [(span, warning)])
            for speed in (each for each in under if each.span.overlaps(span)):
                if warning.speed_limit_kmh and speed.kmh >= warning.speed_limit_kmh:
                    own.holds_somewhere = True
                else:
                    own.lower.append((situation.layout, Speed(speed.span.clipped(span), speed.kmh)))
            own.holds_somewhere |= not warning.speed_limit_kmh
    return found


def with_undercuts(
    rows: list[dict[str, Any]], situations: Iterable[Situation]
) -> list[dict[str, Any]]:
    """Rows from `describe_warnings`. None shows a speed that holds nowhere along it."""
    found = _undercuts([row["warning"] for row in rows], situations)
    for row in rows:
        own = found[row["warning"].id]
        row["lower"], row["kmh"] = own.notes, row["warning"].speed_limit_kmh
        if own.in_its_place is not None:
            row["kmh"], row["speed"] = own.in_its_place, speed_look(own.in_its_place)[1]
    return rows
