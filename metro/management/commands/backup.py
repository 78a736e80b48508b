import json
import signal
import sys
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
            type=Path,
            nargs="?",
            const=True,
            metavar="FILE",
            help="restore this file into a scratch place, and verify it. Without one: "
            "the backup that is being made, or else the newest in METRO_BACKUP_DIR",
        )
        parser.add_argument(
            "--scratch", type=Path, metavar="FOLDER", help="for --check, if not beside the file"
        )
        parser.add_argument(
            "--incomplete",
            action="store_true",
            help="if files or keys are missing, keep a backup of the rest; it still exits with 1",
        )

    def handle(self, *args: Any, file: Path | None, check: Any, **options: Any) -> None:
        if isinstance(check, Path):
            if file:
                raise CommandError("Name one file only.", returncode=2)
            if not check.is_file():
                raise CommandError(f"There is no file {check}.", returncode=2)
            file = check
        elif file and file.exists():
            if not check:
                raise CommandError(f"{file} exists. Choose another name.")
        else:
            found = routine.backups_in(settings.BACKUP_DIR, timezone.now())
            newest = next(iter(found), None) if check and not file else None
            file = newest or self.back_up(file, options["incomplete"])
        if check:
            self.check_file(file, options["scratch"] or file.parent)

    def check_file(self, file: Path, scratch: Path) -> None:
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that the scratch copy goes
        with _noting_failure(Safeguard.BACKUP_CHECK, is_ours := _is_of_this_metro(file)):
            verdict = restore_in_scratch(file, scratch=scratch)
        self.stdout.write(f"{file} restores. {verdict}")
        if is_ours:
            self.note_success(Safeguard.BACKUP_CHECK, file)

    def note_success(self, name: str, file: Path) -> None:
        try:
            note_success(name, now=timezone.now(), file_name=file.name)
        except DatabaseError as error:  # as on a standby, which is read-only
            self.stderr.write(f"Health will not know of this: {str(error).strip()}")

    def back_up(self, file: Path | None, even_with_gaps: bool) -> Path:
        metro, now = require_metro(), timezone.now()
        require_known_database()
        is_noted = has_table(Safeguard)  # release 0.1.0 has no such table
        with _noting_failure(Safeguard.BACKUP, is_noted):
            make_first_checkpoint_key()
            require_data_folder()
            path = file or backup_folder() / routine.name_for(routine.WHOLE, now)
            try:
                if not file:
                    routine.remove_leftovers(path.parent)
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
        self.stdout.write(f"“{metro.name}” is in {path}. It holds the keys, so keep it private.")
        if is_noted:
            self.note_success(Safeguard.BACKUP, path)
        return path

    def prune(self, new: Path, is_noted: bool) -> None:
        checks = Safeguard.objects.filter(name=Safeguard.BACKUP_CHECK) if is_noted else []
        spared = [new.name, *(each.file_name for each in checks)]
        for path in routine.prune(new.parent, now=timezone.now(), spared=spared):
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
