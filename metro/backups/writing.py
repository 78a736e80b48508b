"""A whole metro as one zip file. docs/production.md describes it."""

import hashlib
import json
import os
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from inspections.database.snapshots import snapshot
from inspections.files import stored_key, writing_file
from inspections.register.models import Metro
from metro.backups.tables import dump, tables_of

FORMAT = 1
MANIFEST = "manifest.json"
BLOCK = 1 << 20


def _files_in(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.rglob("*")) if path.is_file() and path.suffix != ".part"]


def write_backup(path: Path, *, now: datetime) -> dict[str, Any]:
    """Gives its manifest."""
    members: dict[str, str] = {}
    # Before the tables, or one of them might tell of an entry that the copy lacks.
    checkpoints = _files_in(settings.CHECKPOINT_DIR)
    with (
        writing_file(path) as stream,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        os.fchmod(stream.fileno(), 0o600)

        def add(name: str, blocks: Iterable[bytes]) -> None:
            digest = hashlib.sha256()
            with archive.open(name, "w", force_zip64=True) as member:
                for block in blocks:
                    digest.update(block)
                    member.write(block)
            members[name] = digest.hexdigest()

        with snapshot():
            metro = Metro.objects.get()
            migrations = sorted(MigrationRecorder(connection).applied_migrations())
            for name, table in tables_of(apps).items():
                add(f"tables/{name}.jsonl", dump(table))
        # After the tables, since a file is on disk before the row that names it.
        for file in [*_files_in(settings.MEDIA_ROOT), *checkpoints]:
            with suppress(FileNotFoundError), file.open("rb") as source:  # a refused upload goes
                add(
                    file.relative_to(settings.DATA_DIR).as_posix(),
                    iter(partial(source.read, BLOCK), b""),
                )
        add("keys/secret", [settings.SECRET_KEY.encode()])
        add("keys/checkpoint", [stored_key(settings.CHECKPOINT_KEY).encode()])
        if text := metro.rulebook_origin["text"]:
            add("rulebook.yaml", [text.encode()])
        manifest = {"format": FORMAT, "name": metro.name, "made_at": now.isoformat()}
        manifest |= {"migrations": migrations, "sha256": members}
        archive.writestr(MANIFEST, json.dumps(manifest, ensure_ascii=False, indent=1))
    return manifest
