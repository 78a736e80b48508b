"""Several runs in one file. A run ends where the chainage leaps back, or turns round."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from inspections.rules.spans import Span
from track.chainage import PICKET, Chainage
from track.recordings.columns import WhichRun
from track.recordings.signals import Distances

BACK = PICKET // 2  # less is only backing up to look at something
MOST_RUNS = 20


class Run(NamedTuple):
    samples: slice
    span: Span
    is_falling: bool


def runs_in(distance: Distances) -> list[Run]:
    """In the order of the file. It stops looking after one more than MOST_RUNS."""
    if (steps := np.diff(distance)).min(initial=0) >= 0 or steps.max() <= 0:
        ends = sorted(distance[[0, -1]].tolist())
        return [Run(slice(0, len(distance)), Span(*ends), bool(distance[-1] < distance[0]))]
    found, first = list[Run](), 0
    while first < len(distance) and len(found) <= MOST_RUNS:
        rest = distance[first:]
        is_falling = _sets_out_falling(rest)
        onward = -rest if is_falling else rest
        end = len(rest)
        if (is_back := np.maximum.accumulate(onward) - onward > BACK).any():
            back = int(is_back.argmax())
            is_leap = onward[back - 1] - onward[back] > BACK
            end = back if is_leap else _turn_in(onward[:back])
        span = Span(int(rest[:end].min()), int(rest[:end].max()))
        found.append(Run(slice(first, first + end), span, is_falling))
        first += end
    return found


def _turn_in(onward: Distances) -> int:
    """Where the run back starts. If a leap led to the far end, it starts with that leap."""
    far = int(onward.argmax())
    leaps = np.flatnonzero(np.diff(onward[: far + 1]) > BACK) + 1
    return int(leaps[-1]) if len(leaps) and onward[far] - onward[leaps[-1]] <= BACK else far + 1


def _sets_out_falling(distance: Distances) -> bool:
    """By its first 50 m, without any leap."""
    steps = np.diff(distance[:200_000])
    walked = np.cumsum(np.where(np.abs(steps) > BACK, 0, steps))
    far = np.flatnonzero(np.abs(walked) > BACK)
    return bool(len(walked) and walked[far[0] if len(far) else -1] < 0)


def overlap(runs: list[Run]) -> bool:
    """True if any two pass over the same chainage, and so may be of two tracks."""
    spans = sorted(run.span for run in runs)
    return any(after.start < before.end - BACK for before, after in pairwise(spans))


def _listed(runs: list[Run], rows: Distances, chainage: Chainage) -> str:
    def text(number: int, run: Run) -> str:
        ends = map(chainage.point_text, run.span[:: -1 if run.is_falling else 1])
        words = {"first": rows[run.samples][0], "last": rows[run.samples][-1]}
        return f"{number}) {' → '.join(ends)} ({_('rows %(first)s to %(last)s') % words})"

    return "; ".join(text(number, run) for number, run in enumerate(runs, start=1))


def question(runs: list[Run], rows: Distances, chainage: Chainage, before: str = "") -> WhichRun:
    message = _("Its runs are: %(runs)s. Say which is of this track, or that all are.")
    text = message % {"runs": _listed(runs, rows, chainage)}
    return WhichRun(f"{before} {text}".strip(), len(runs))
