"""Files that other records depend on."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4


@contextmanager
def writing_file(path: Path) -> Iterator[BinaryIO]:
    """Write a file whole or not at all. It is on disk before any row can refer to it."""
    new_folders = list(takewhile(lambda folder: not folder.exists(), path.parents))
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid4().hex}.part")
    try:
        with draft.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
        sync_folders(path.parent, *(folder.parent for folder in new_folders))
    finally:
        draft.unlink(missing_ok=True)


def sync_folders(*folders: Path) -> None:
    """A new name outlasts a power cut only once its folder is on disk too."""
    for folder in folders:
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def printable_name(uploaded: str | None) -> str:
    """An uploaded file's name without its folder, cut to its last 200 printable characters."""
    return "".join(filter(str.isprintable, (uploaded or "").rpartition("/")[2]))[-200:]


def unaltered_bytes(path: Path, sha256: str) -> bytes | None:
    """None if the file is gone, or is not the one that was stored."""
    content = path.read_bytes() if path.is_file() else b""
    return content if hashlib.sha256(content).hexdigest() == sha256 else None


def file_sha256(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
