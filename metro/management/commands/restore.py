from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandParser

from metro.backups.restoring import restore_backup


class Command(BaseCommand):
    help = "Bring a backup back into an empty SQLite or PostgreSQL database, and verify it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        manifest = restore_backup(file)
        self.stdout.write(f"Restored “{manifest['name']}” as it was at {manifest['made_at']}.")
        call_command("verify", verbosity=0, stdout=self.stdout)
