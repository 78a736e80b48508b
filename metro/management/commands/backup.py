import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import Error as DatabaseError
from django.utils import timezone

from inspections.audit.models import Safeguard
from inspections.audit.safeguards import note_failure, note_success
from metro.backups import folder as routine
from metro.backups.checking import restore_in_scratch
from metro.backups.contents import DAMAGE, MANIFEST
from metro.backups.writing import Incomplete, write_backup
from metro.management.base import (
    backup_folder,
    existing_metro,
    has_table,
    make_first_checkpoint_key,
    require_data_folder,
    require_known_database,
    require_metro,
)


class Command(BaseCommand):
    help = "Copy the database, files, keys and rulebook to one file. Safe while the metro runs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "file",
            type=Path,
            nargs="?",
            help="without it: a new file in METRO_BACKUP_DIR, where old ones are then pruned",
        )
        parser.add_argument(
            "--check",
            action="store_true",
            help="restore the file, or the newest backup, into a scratch place and verify it. "
            "If there is none, it is made first",
        )
        parser.add_argument(
            "--scratch", type=Path, metavar="FOLDER", help="for --check, if not beside the file"
        )
        parser.add_argument(
            "--incomplete",
            action="store_true",
            help="if files or keys are missing, keep a backup of the rest; it still exits with 1",
        )

    def handle(self, *args: Any, file: Path | None, check: bool, **options: Any) -> None:
        if file and file.exists():
            if not check:
                raise CommandError(f"{file} exists. Choose another name.")
        else:
            now, found = timezone.now(), routine.backups_in(settings.BACKUP_DIR)
            newest = next((path for path, made in found.items() if made <= now), None)
            is_there = check and not file and newest
            file = newest if is_there else self.back_up(file, options["incomplete"])
        if check and file:
            with _noting_failure(Safeguard.BACKUP_CHECK, is_ours := _is_of_this_metro(file)):
                verdict = restore_in_scratch(file, scratch=options["scratch"] or file.parent)
            if is_ours:
                note_success(Safeguard.BACKUP_CHECK, now=timezone.now(), file_name=file.name)
            self.stdout.write(f"{file} restores. {verdict}")

    def back_up(self, file: Path | None, even_with_gaps: bool) -> Path:
        metro, now = require_metro(), timezone.now()
        require_known_database()
        is_noted = has_table(Safeguard)  # release 0.1.0 has no such table
        with _noting_failure(Safeguard.BACKUP, is_noted):
            make_first_checkpoint_key()
            if not even_with_gaps:
                require_data_folder()
            path = file or backup_folder() / routine.name_for(routine.WHOLE, now)
            try:
                if not file:
                    routine.remove_old_drafts(path.parent)
                gaps = write_backup(path, now=now, even_with_gaps=even_with_gaps)
            except Incomplete as lacking:
                raise CommandError(
                    f"No backup was made.\n{lacking}\n"
                    "Take them out of an earlier backup. --incomplete backs up the rest."
                ) from None
            except OSError as error:
                raise CommandError(f"Cannot write {path}: {error}.") from None
            if gaps and not file:
                path = path.rename(path.with_name(routine.name_for(routine.INCOMPLETE, now)))
            if not file:
                self.prune(path, is_noted)
            if gaps:
                raise CommandError(f"The backup {path} is incomplete.\n{Incomplete(gaps)}")
        if is_noted:
            note_success(Safeguard.BACKUP, now=now, file_name=path.name)
        self.stdout.write(f"“{metro.name}” is in {path}. It holds the keys, so keep it private.")
        return path

    def prune(self, new: Path, is_noted: bool) -> None:
        checks = Safeguard.objects.filter(name=Safeguard.BACKUP_CHECK) if is_noted else []
        for path in routine.prune(new.parent, spared=[new.name, *(c.file_name for c in checks)]):
            self.stdout.write(f"Pruned {path}")


@contextmanager
def _noting_failure(name: str, is_noted: bool) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        with suppress(DatabaseError):  # then it will show as stale
            if is_noted:
                note_failure(name, str(error) or repr(error), now=timezone.now())
        raise


def _is_of_this_metro(file: Path) -> bool:
    """A backup can also be checked on another machine, or with the database down."""
    try:
        metro = existing_metro() if has_table(Safeguard) else None
    except DatabaseError:
        return False
    if metro is None or file.parent == settings.BACKUP_DIR:
        return metro is not None
    with suppress(OSError, *DAMAGE), zipfile.ZipFile(file) as archive:
        return bool(json.loads(archive.read(MANIFEST))["name"] == metro.name)
    return False
