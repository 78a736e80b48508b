"""Whether the data folder is there, has room and takes a file."""

import os
import shutil
import tempfile
from pathlib import Path
from threading import Thread

from django.conf import settings

from inspections.database.outages import FULL

LOW_BYTES = 250 * 2**20  # the largest upload
HANGS_AFTER = 3  # seconds
_probes: list["_Probe"] = []


def storage_state() -> str:
    """One of ok, low, full, unwritable, missing and hanging."""
    # In a thread, and one at a time, since a network folder that is cut off never answers.
    if not _probes or not _probes[0].is_alive():
        (started := _Probe(daemon=True)).start()
        _probes[:] = [started]
    probe = _probes[0]
    probe.join(HANGS_AFTER)
    return probe.state


class _Probe(Thread):
    state = "hanging"

    def run(self) -> None:
        self.state = _state_of_the_data_folder()


def has_data_folder() -> bool:
    """A mount point with nothing on it is a folder too, but holds none of these."""
    return any((settings.DATA_DIR / name).exists() for name in ("keys", "files", "metro.sqlite3"))


def _state_of_the_data_folder() -> str:
    try:
        if not has_data_folder():
            return "missing"
    except OSError:
        return "unwritable"
    folders = [settings.DATA_DIR, *filter(os.path.isdir, [settings.MEDIA_ROOT])]
    return next((state for state in map(state_of_folder, folders) if state != "ok"), "ok")


def state_of_folder(folder: Path) -> str:
    try:
        with tempfile.TemporaryFile(dir=folder, suffix=".part", buffering=0) as probe:
            probe.write(bytes(4096))
            os.fsync(probe.fileno())
        return "low" if shutil.disk_usage(folder).free < LOW_BYTES else "ok"
    except FileNotFoundError:
        return "missing"
    except OSError as error:
        return "full" if error.errno in FULL else "unwritable"
