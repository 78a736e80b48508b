from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection
from django.utils import timezone

from metro.backups.folder import BEFORE_UPGRADE, name_for
from metro.backups.upgrading import all_or_nothing, require_stopped
from metro.backups.writing import write_backup
from metro.management.base import (
    backup_folder,
    count_pending_migrations,
    migrate,
    require_ready_to_run,
)

SAVING = "Saving the upgraded database"


class Command(BaseCommand):
    help = (
        "After installing a new release: back up, migrate and verify. "
        "If a step fails, the database is left as it was."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--backup", type=Path, metavar="FILE", help="if not a new file in METRO_BACKUP_DIR"
        )
        parser.add_argument(
            "--stopped",
            action="store_true",
            help="take my word that every process is stopped, as behind a pooler",
        )

    def handle(self, *args: Any, backup: Path | None, stopped: bool, **options: Any) -> None:
        metro, count, now = require_ready_to_run(), count_pending_migrations(), timezone.now()
        if backup and backup.exists():
            raise CommandError(f"{backup} exists. Choose another name, or leave --backup out.")
        if not stopped:
            require_stopped()
        backup = backup or backup_folder() / name_for(BEFORE_UPGRADE, now)
        self.step = ""
        try:
            with all_or_nothing():
                self.begin(f"Backing up to {backup}")
                write_backup(backup, now=now)
                self.begin(f"Applying {count} migration(s)")
                migrate()
                self.begin("Verifying the records")
                call_command("verify", verbosity=0, stdout=self.stdout)
                self.begin(SAVING)
        except (Exception, KeyboardInterrupt) as error:
            if not self.step and isinstance(error, CommandError):
                raise
            raise CommandError(self.way_back(error, backup, count)) from error
        if connection.vendor == "postgresql":
            connection.cursor().execute("ANALYZE")  # or new columns and indexes have no statistics
        self.stdout.write(
            f"“{metro.name}” is upgraded. Start it, and run `metro doctor`.\n"
            f"To go back, install the old release and restore {backup} into an empty database "
            "and data folder. What is recorded from now on would be lost."
        )

    def begin(self, step: str) -> None:
        self.step = step
        self.stdout.write(f"{step} …")
        self.stdout.flush()

    def way_back(self, error: BaseException, backup: Path, count: int) -> str:
        cause = error if isinstance(error, CommandError) else f"{type(error).__name__}: {error}"
        lines = [f"The upgrade stopped at: {self.step or 'Copying the database'}.", str(cause)]
        if self.step == SAVING:  # the reply to a commit can be lost
            lines.append("It was saved whole or not at all. Run this again before you start.")
        else:
            lines.append("The database is as it was. Mend the cause, and run this again.")
            if count:
                lines.append("To go back, install the old release and start it. Restore nothing.")
        if backup.exists():
            lines.append(f"The backup is in {backup}.")
        return "\n".join(lines)
