"""A whole metro as one zip file. docs/backups.md describes it."""

import hashlib
import json
import os
import zipfile
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from django.apps import apps as installed
from django.conf import settings
from django.core.management.base import CommandError
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from inspections.database.snapshots import snapshot
from inspections.files import writing_file
from inspections.keys import MissingKey, read_key
from metro.backups.contents import FORMAT, MANIFEST, checked_manifest, files_named_by_rows
from metro.backups.tables import dump, tables_of

BLOCK = 1 << 20
MOST_NAMED = 5


class Incomplete(CommandError):
    """The data folder lacks something that the backup should hold."""

    def __init__(self, gaps: list[str]) -> None:
        more = [f"And {len(gaps) - MOST_NAMED} more."] * (len(gaps) > MOST_NAMED)
        super().__init__("\n".join([*gaps[:MOST_NAMED], *more]))


class _Archive:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive, self.digests = archive, dict[str, str]()
        self.unread: dict[str, str] = {}  # by name, in words

    def add(self, name: str, blocks: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with self.archive.open(name, "w", force_zip64=True) as member:
            for block in blocks:
                digest.update(block)
                member.write(block)
        self.digests[name] = digest.hexdigest()

    def add_file(self, file: Path) -> None:
        name = file.relative_to(settings.DATA_DIR).as_posix()
        try:
            blocks = _blocks_of(file)
            self.add(name, chain([next(blocks, b"")], blocks))  # opened before it is added
        except _Unreadable as error:
            if not isinstance(error.__cause__, FileNotFoundError):  # a refused upload goes
                self.unread[name] = f"{file} cannot be read ({error})."


class _Unreadable(Exception):
    """Told apart from an error in writing the backup."""


def _blocks_of(file: Path) -> Iterator[bytes]:
    try:
        with file.open("rb") as source:
            yield from iter(partial(source.read, BLOCK), b"")
    except OSError as error:
        raise _Unreadable(error.strerror) from error


def write_backup(path: Path, *, now: datetime, even_with_gaps: bool = False) -> list[str]:
    """The file gets its name only once it has been read back. Gives what it lacks, in words."""
    with writing_file(path) as stream:
        os.fchmod(stream.fileno(), 0o600)
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as opened:
            manifest, gaps = _fill(_Archive(opened), now)
            if gaps and not even_with_gaps:
                raise Incomplete(gaps)
            opened.writestr(MANIFEST, json.dumps(manifest, ensure_ascii=False, indent=1))
        stream.flush()
        checked_manifest(Path(stream.name))
    return gaps


def _fill(archive: _Archive, now: datetime) -> tuple[dict[str, Any], list[str]]:
    # Before the tables, or one of them might tell of an entry that the copy lacks.
    checkpoints = _files_in(settings.CHECKPOINT_DIR)
    with snapshot():
        migrations = sorted(MigrationRecorder(connection).applied_migrations())
        apps = _models_after(migrations)
        metro = apps.get_model("register.Metro").objects.get()
        for name, table in tables_of(apps).items():
            archive.add(f"tables/{name}.jsonl", dump(table))
        named = dict(files_named_by_rows(apps))
    # After the tables, since a file is on disk before the row that names it.
    for file in [*_files_in(settings.MEDIA_ROOT), *checkpoints]:
        archive.add_file(file)
    gaps = list(archive.unread.values())
    for name, read in (
        ("keys/secret", lambda: str(settings.SECRET_KEY)),
        ("keys/checkpoint", lambda: read_key(settings.CHECKPOINT_KEY)),
    ):
        try:
            archive.add(name, [read().encode()])
        except MissingKey as missing:
            gaps.append(str(missing))
    for name, digest in named.items():
        if (found := archive.digests.get(name)) != digest and name not in archive.unread:
            gaps.append(f"{settings.DATA_DIR / name} {'was altered' if found else 'is missing'}.")
    if text := metro.rulebook_origin["text"]:
        archive.add("rulebook.yaml", [text.encode()])
    manifest = {"format": FORMAT, "name": metro.name, "made_at": now.isoformat()}
    return manifest | {"migrations": migrations, "sha256": archive.digests}, gaps


def _files_in(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.rglob("*")) if path.is_file() and path.suffix != ".part"]


def _models_after(applied: list[tuple[str, str]]) -> Any:
    """Those of the release that made the database, which is backed up before it is upgraded."""
    loader = MigrationLoader(None)
    is_current = set(applied) == loader.graph.nodes.keys()
    return installed if is_current else loader.project_state(applied).apps
