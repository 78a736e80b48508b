"""The keys in the data folder. Only a new metro makes them: a lost one must be noticed."""

import contextlib
import os
import secrets
import tempfile
from pathlib import Path

from django.conf import settings

from inspections.files import sync_folders


class MissingKey(Exception):
    """Its text is for the administrator, in English."""


def read_key(path: Path) -> str:
    try:
        if key := path.read_text().strip():
            return key
        trouble = "is empty"
    except FileNotFoundError:
        trouble = "is missing"
    except (OSError, ValueError) as error:
        trouble = f"cannot be read ({getattr(error, 'strerror', 'it is not text')})"
    raise MissingKey(f"The key {path} {trouble}.")


def make_keys() -> None:
    """Those that are there already are kept."""
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    for path in (settings.SECRET_KEY_FILE, settings.CHECKPOINT_KEY):
        make_key(path)


def make_key(path: Path) -> None:
    """Readable by its owner alone."""
    if path.exists():
        return
    path.parent.mkdir(mode=0o700, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
        draft.write(secrets.token_urlsafe(50))
        draft.flush()
        os.fsync(draft.fileno())
        # A link fails if the name is taken, so processes that start together agree on one key.
        with contextlib.suppress(FileExistsError):
            path.hardlink_to(draft.name)
    sync_folders(path.parent, path.parent.parent)
