"""The file-system broker, used when there is no Redis. A message is one file, named by its queue.

Kombu's own writes its messages and routes in place, so a full disk leaves them half-written, and
it takes a message by way of the system's temporary folder, where a read-only disk strands it.
"""

import contextlib
import os
import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import virtual
from kombu.utils.json import dumps, loads

DRAFT = "tmp"
ABANDONED_SECONDS = 60


class Channel(virtual.Channel):
    do_restore = False  # the next sweep stands in for a message that a stopped worker held

    def __init__(self, connection: Any, **kwargs: Any) -> None:
        super().__init__(connection, **kwargs)
        self.folder = Path(connection.client.transport_options["data_folder_in"])
        for draft in self.folder.parent.glob(f"{DRAFT}*"):  # of a process that was killed
            with contextlib.suppress(OSError):
                if time.time() - draft.stat().st_mtime > ABANDONED_SECONDS:
                    draft.unlink()

    def _new_queue(self, queue: str, **kwargs: Any) -> None:
        with contextlib.suppress(OSError):  # beat declares the queue again before each message
            self.folder.parent.mkdir(exist_ok=True)
            self.folder.mkdir(exist_ok=True)

    def _messages(self, queue: str) -> list[Path]:
        try:
            names = os.listdir(self.folder)  # noqa: PTH208 (this is all that an idle worker does)
        except OSError:
            return []
        return [self.folder / name for name in sorted(names) if name.endswith(f".{queue}.msg")]

    def _size(self, queue: str) -> int:
        return len(self._messages(queue))

    def _put(self, queue: str, message: Any, **kwargs: Any) -> None:
        name = f"{time.time_ns()}_{uuid.uuid4()}.{queue}.msg"
        draft = self.folder.parent / f"{DRAFT}{name}"
        try:
            draft.write_text(dumps(message))
            draft.rename(self.folder / name)
        except OSError:
            with contextlib.suppress(OSError):
                draft.unlink()
            raise

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for file in self._messages(queue):
            # Another worker was first, the disk is read-only, or a power cut emptied the file.
            with contextlib.suppress(OSError, ValueError):
                content = file.read_bytes()
                file.unlink()
                return loads(content)
        raise Empty

    def _purge(self, queue: str) -> int:
        files = self._messages(queue)
        for file in files:
            file.unlink(missing_ok=True)
        return len(files)


class Transport(virtual.Transport):
    Channel = Channel
    driver_type = driver_name = "filesystem"
    polling_interval = 0.25
