"""What a backup must hold, and whether a backup file is whole."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from django.apps.registry import Apps
from django.core.management.base import CommandError

FORMAT = 1
MANIFEST = "manifest.json"
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    ValueError,
    TypeError,
    NotImplementedError,
    RuntimeError,
)


def files_named_by_rows(apps: Apps) -> Iterator[tuple[str, str]]:
    """Each one's name in a backup, and its SHA-256. `apps` may be those of an older release."""

    def rows(model: str, *fields: str, **conditions: Any) -> Any:
        return apps.get_model(model)._base_manager.filter(**conditions).values_list(*fields)

    for name, digest in rows("acts.ActFile", "name", "sha256"):
        yield f"files/{name}", digest
    for (digest,) in rows("attachments.Attachment", "sha256"):
        yield f"files/attachments/{digest[:2]}/{digest}", digest
    # An upload that has no entry may be refused and removed at any time.
    for uuid, digest in rows("track.Recording", "uuid", "sha256", entry__isnull=False):
        yield f"files/recordings/{uuid}/{digest}", digest
    for uuid, digest in rows("imports.Import", "uuid", "sha256", entry__isnull=False):
        yield f"files/imports/{uuid}/original", digest


def checked_manifest(path: Path) -> dict[str, Any]:
    """Reads the whole file, and holds each member to the manifest."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest: dict[str, Any] = json.loads(archive.read(MANIFEST))
            if manifest["format"] > FORMAT:
                raise CommandError("A newer release made this backup. Upgrade first.")
            for name, expected in manifest["sha256"].items():
                _check_member(archive, name, expected)
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.") from None
    except DAMAGE as error:
        raise CommandError(f"{path} is damaged, or is not a backup ({error}).") from None
    return manifest


def _check_member(archive: zipfile.ZipFile, name: str, expected: str) -> None:
    if PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts:
        raise ValueError(f"{name} lies outside the data folder")
    with archive.open(name) as member:
        if hashlib.file_digest(member, "sha256").hexdigest() != expected:  # type: ignore[call-overload]
            raise ValueError(f"{name} was altered")
