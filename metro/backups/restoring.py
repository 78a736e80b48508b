"""Bring a backup back, into a database and a data folder that hold no metro."""

import hashlib
import json
import os
import shutil
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from inspections.files import file_sha256, writing_file
from metro.backups.tables import load, reset_sequences, tables_of
from metro.backups.writing import FORMAT, MANIFEST
from metro.management.base import existing_metro, migrate

FOLDERS = ("files", "checkpoints", "keys")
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


def restore_backup(path: Path) -> dict[str, Any]:
    """Gives its manifest. Nothing is written until the whole file has proved intact."""
    try:
        archive = zipfile.ZipFile(path)
        manifest = _checked(archive)
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.") from None
    except DAMAGE as error:
        raise CommandError(f"{path} is damaged, or is not a backup ({error}).") from None
    with archive:
        names = [n for n in manifest["sha256"] if PurePosixPath(n).parts[0] in FOLDERS]
        _require_empty(manifest)
        tables = tables_of(_migrated_to({tuple(each) for each in manifest["migrations"]}))
        # The files first: until the rows are committed, the restore can simply be run again.
        for name in names:
            with archive.open(name) as source, writing_file(settings.DATA_DIR / name) as target:
                os.fchmod(target.fileno(), 0o600)
                shutil.copyfileobj(source, target)
        with transaction.atomic():
            for name, table in tables.items():
                with archive.open(f"tables/{name}.jsonl") as lines:
                    load(table, lines)
            reset_sequences(tables.values())
    migrate()
    return manifest


def _checked(archive: zipfile.ZipFile) -> dict[str, Any]:
    manifest: dict[str, Any] = json.loads(archive.read(MANIFEST))
    if manifest["format"] > FORMAT:
        raise CommandError("A newer release made this backup. Upgrade first.")
    for name, expected in manifest["sha256"].items():
        if PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts:
            raise ValueError(f"{name} lies outside the data folder")
        with archive.open(name) as member:
            if hashlib.file_digest(member, "sha256").hexdigest() != expected:  # type: ignore[call-overload]
                raise ValueError(f"{name} was altered")
    return manifest


def _require_empty(manifest: dict[str, Any]) -> None:
    if metro := existing_metro():
        raise CommandError(
            f"This database already holds “{metro.name}”. Restore into an empty one."
        )
    for folder in (settings.MEDIA_ROOT, settings.CHECKPOINT_DIR):
        for path in (
            path for path in folder.rglob("*") if path.is_file() and path.suffix != ".part"
        ):
            if manifest["sha256"].get(
                path.relative_to(settings.DATA_DIR).as_posix()
            ) != file_sha256(path):
                raise CommandError(
                    f"{folder} holds another metro's files. Set METRO_DATA_DIR to a new folder."
                )


def _migrated_to(applied: set[tuple[str, ...]]) -> Any:
    """The tables as they were when the backup was made. Later migrations then run on its rows."""
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    if applied - set(graph.nodes):
        raise CommandError("A newer release made this backup. Upgrade first.")
    in_order = (step for leaf in graph.leaf_nodes() for step in graph.forwards_plan(leaf))
    targets = list(dict(step for step in dict.fromkeys(in_order) if step in applied).items())
    executor.migrate(targets)
    return executor.loader.project_state(targets).apps
