"""The file-system broker, used when there is no Redis."""

import tempfile
import time
import uuid
from json import JSONDecodeError
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps


class Channel(filesystem.Channel):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for folder in (self.data_folder_out, self.control_folder):
            Path(folder).mkdir(parents=True, exist_ok=True)

    def _put(self, queue: str, payload: Any, **kwargs: Any) -> None:  # type: ignore[override]
        # Kombu writes a message in place, and a worker that reads it half-written crashes.
        folder = Path(self.data_folder_out)
        with tempfile.NamedTemporaryFile("w", dir=folder.parent, delete=False) as draft:
            draft.write(dumps(payload))
        Path(draft.name).rename(folder / f"{time.time_ns()}_{uuid.uuid4()}.{queue}.msg")

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        try:
            return super()._get(queue)
        except JSONDecodeError:  # emptied by a power cut; the next sweep stands in for it
            raise Empty from None


class Transport(filesystem.Transport):
    Channel = Channel
