from typing import Any

from django.conf import settings
from django.core.management.commands import migrate
from django.db import connection

from metro.management.base import make_first_checkpoint_key


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        if connection.vendor == "sqlite":
            settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
        make_first_checkpoint_key()
        super().handle(*args, **options)

    def migration_progress_callback(
        self, action: str, migration: Any = None, fake: bool = False
    ) -> None:
        # `metro upgrade` runs them all in one transaction, and PostgreSQL alters no table
        # whose foreign keys have yet to be checked.
        if action == "apply_success" and connection.in_atomic_block:
            connection.check_constraints()
        super().migration_progress_callback(action, migration, fake)
