"""Scales for charts that are drawn as SVG."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from inspections.rules.wording import number_text

LINE = 12  # of text


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    start: int
    end: int

    def __call__(self, value: float) -> str:
        """As text, so that no language's decimal comma gets into the drawing."""
        share = (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)
        return f"{self.start + share * (self.end - self.start):.1f}"

    def ticks(self, unit: float = 1) -> list[tuple[str, str]]:
        rough = (self.high - self.low) / 5
        power = 10 ** math.floor(math.log10(rough))
        step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
        counts = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [(self(n * step), number_text(f"{n * step / unit:g}")) for n in counts]

    def ticks_clear_of(self, values: Iterable[float]) -> list[tuple[str, str]]:
        """So that the figure of each limit has room."""
        taken = [float(self(value)) for value in values]
        return [t for t in self.ticks() if all(abs(float(t[0]) - at) > LINE for at in taken)]


def axis_over(values: list[float], least: float, start: int, end: int) -> Axis:
    margin = max(max(values) - min(values), least) * 0.05
    low = min(values) - margin
    return Axis(low, max(max(values) + margin, low + least), start, end)
