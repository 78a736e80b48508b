from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser

from metro.backups.restoring import restore_backup


class Command(BaseCommand):
    help = "Bring a backup back into an empty SQLite or PostgreSQL database, and verify it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            manifest = restore_backup(file)
        except OSError as error:
            raise CommandError(f"Cannot write to {settings.DATA_DIR}: {error}.") from None
        self.stdout.write(f"Restored “{manifest['name']}” as it was at {manifest['made_at']}.")
        call_command("verify", verbosity=0, stdout=self.stdout)
