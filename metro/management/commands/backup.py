from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from metro.backups.writing import write_backup
from metro.management.base import require_metro, require_up_to_date


class Command(BaseCommand):
    help = "Copy the database, files, keys and rulebook to one file. Safe while the metro runs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        metro = require_metro()
        require_up_to_date()
        if file.exists():
            raise CommandError(f"{file} exists. Choose another name.")
        try:
            write_backup(file, now=timezone.now())
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error}.") from None
        self.stdout.write(f"“{metro.name}” is in {file}. It holds the keys, so keep it private.")
