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

    def __init__(self, steps: Iterable[Step]) -> None:
        self._steps, self._ahead = iter(steps), list[Step]()

    @property
    def is_finished(self) -> bool:
        self._ahead = self._ahead or [
            step for step in [next(self._steps, None)] if step is not None
        ]
        return not self._ahead

    def __iter__(self) -> Iterator[Iterator[Step]]:
        while not self.is_finished:
            started = time.monotonic()
            yield self._slice()
            if not self.is_finished:
                let_others_in(time.monotonic() - started)

    def _slice(self) -> Iterator[Step]:
        until, ahead, self._ahead = time.monotonic() + self.seconds, self._ahead, []
        for step in chain(ahead, self._steps):
            yield step
            if time.monotonic() >= until:
                return


def let_others_in(held: float) -> None:
    if connection.vendor == "sqlite" and not connection.in_atomic_block:
        time.sleep(min(held, SQLITE_PAUSE))
