"""Bring a backup back, into a database and a data folder that hold no metro."""

import os
import shutil
import zipfile
from pathlib import Path, PurePosixPath
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from inspections.files import file_sha256, writing_file
from metro.backups.contents import checked_manifest
from metro.backups.tables import load, reset_sequences, tables_of
from metro.management.base import existing_metro, migrate

FOLDERS = ("files", "checkpoints", "keys")


def restore_backup(path: Path) -> dict[str, Any]:
    """Gives its manifest. Nothing is written until the whole file has proved intact."""
    manifest = checked_manifest(path)
    with zipfile.ZipFile(path) as archive:
        names = [n for n in manifest["sha256"] if PurePosixPath(n).parts[0] in FOLDERS]
        _require_empty(manifest)
        settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
        (settings.DATA_DIR / "keys").mkdir(mode=0o700, exist_ok=True)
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
