"""A recording's channels as they are drawn and compared. Nothing is judged from these."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inspections.files import writing_file
from track.recordings.columns import CHANNELS


@dataclass(frozen=True)
class Traces:
    """In millimetres. Gauge and cant are taken from the design, where the track has one."""

    distance: NDArray[np.int64]
    channels: dict[str, NDArray[Any]]

    def save(self, path: Path) -> None:
        with writing_file(path) as stream:
            np.savez(stream, distance=self.distance, allow_pickle=False, **self.channels)

    @classmethod
    def load(cls, path: Path) -> "Traces":
        with np.load(path) as stored:
            return cls(
                stored["distance"], {name: stored[name] for name in CHANNELS if name in stored}
            )
