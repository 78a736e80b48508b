"""Long work in short transactions, so that a crew never waits for more than one of them."""

import time
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Generic, TypeVar

from django.db import connection

Step = TypeVar("Step")
# SQLite has no queue for its lock. A writer that waits looks again every 100 ms.
SQLITE_PAUSE = 0.12


class Slices(Generic[Step]):
    """Each slice gives steps until its time is up. The caller opens a transaction around it."""

    seconds = 0.3

    def __init__(self, steps: Iterable[Step], *, one_by_one: bool = False) -> None:
        """With `one_by_one` a slice is one step, so each is drawn between the transactions."""
        self._steps, self._one_by_one = iter(steps), one_by_one

    def __iter__(self) -> Iterator[Iterator[Step]]:
        held = None
        for first in self._steps:
            if held is not None:
                let_others_in(held)
            started = time.monotonic()
            yield self._slice(first)
            held = time.monotonic() - started

    def _slice(self, first: Step) -> Iterator[Step]:
        until = time.monotonic() + self.seconds
        for step in chain([first], self._steps):
            yield step
            if self._one_by_one or time.monotonic() >= until:
                return


def let_others_in(held: float) -> None:
    if connection.vendor == "sqlite" and not connection.in_atomic_block:
        time.sleep(min(held, SQLITE_PAUSE))
