import os
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import connection, models
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from inspections.audit.models import Safeguard
from inspections.audit.storage import has_data_folder
from inspections.database.append_only import unguarded_tables
from inspections.journal.models import Entry
from inspections.keys import MissingKey, make_key, read_key
from inspections.register.access import Access, access_of, holders_of
from inspections.register.identity import login_meant
from inspections.register.models import Metro, Person
from inspections.rules.schema import Right

OLDER_DATABASE = "The database is older than this release. Run `metro upgrade` first."
LOST_SECRET_KEY = (
    "Take keys/secret out of a backup, or put a long random text in it, which logs everyone out."
)
LOST_CHECKPOINT_KEY = (
    "Take keys/checkpoint out of a backup. If it is lost for good, run "
    "`metro checkpoint --new-key --as LOGIN --reason TEXT`."
)


def migrate() -> None:
    call_command("migrate", verbosity=0, interactive=False)


def has_table(model: type[models.Model]) -> bool:
    # SQLite would make an empty database for the asking.
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists():
        return False
    return model._meta.db_table in connection.introspection.table_names()


def existing_metro() -> Metro | None:
    if not has_table(Metro):
        return None
    return Metro.objects.first()


def require_metro() -> Metro:
    if metro := existing_metro():
        return metro
    raise CommandError(
        f"No metro is set up here ({settings.DATA_DIR}). Run `metro init` or `metro demo`, "
        "or point METRO_DATA_DIR or DATABASE_URL at one.",
        returncode=2,
    )


def require_data_folder() -> None:
    """With PostgreSQL the rows are there without it, and files would go onto a bare mount point."""
    if not has_data_folder():
        raise CommandError(
            f"The data folder {settings.DATA_DIR} is missing or empty. "
            "Mount it, or set METRO_DATA_DIR to where it is.",
            returncode=2,
        )


def require_secret_key() -> None:
    if not os.environ.get("METRO_SECRET_KEY"):
        try:
            read_key(settings.SECRET_KEY_FILE)
        except MissingKey as missing:
            raise CommandError(f"{missing} {LOST_SECRET_KEY}", returncode=2) from None


def require_known_database() -> MigrationExecutor:
    executor = MigrationExecutor(connection)
    if executor.loader.applied_migrations.keys() - executor.loader.graph.nodes.keys():
        raise CommandError("A newer release has upgraded this database. Install that release.")
    return executor


def count_pending_migrations() -> int:
    executor = require_known_database()
    return len(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def require_up_to_date() -> None:
    if count_pending_migrations():
        raise CommandError(OLDER_DATABASE)
    if unguarded_tables():
        raise CommandError("A migration was left unfinished. Run `metro migrate` first.")


def require_ready_to_run() -> Metro:
    metro = require_metro()
    make_first_checkpoint_key()
    require_data_folder()
    require_secret_key()
    return metro


def make_first_checkpoint_key() -> None:
    """Release 0.1.0 made it at the first checkpoint, so its metros may never have had one."""
    if not existing_metro() or has_table(Safeguard) or settings.CHECKPOINT_DIR.exists():
        return
    # With METRO_SECRET_KEY set, the folder of a metro that has recorded nothing is empty.
    if has_data_folder() or (settings.DATA_DIR.is_dir() and not Entry.objects.exists()):
        make_key(settings.CHECKPOINT_KEY)


def backup_folder() -> Path:
    """One that the operator names is never made, since it may be a disk that is not mounted."""
    folder: Path = settings.BACKUP_DIR
    if folder.parent == settings.DATA_DIR and not folder.exists():
        require_data_folder()
        folder.mkdir(mode=0o700)
    if not folder.is_dir():
        raise CommandError(f"{folder} is missing. Make or mount it, or set METRO_BACKUP_DIR.")
    return folder


def acting_as(login: str | None) -> Access:
    metro, now = require_metro(), timezone.now()
    administrators = (held.person for held in holders_of(Right.ADMINISTER, metro, now))
    named = Person.objects.filter(username=login_meant(login or ""))
    person = named.first() if login else next(administrators, None)
    if person is None:
        raise CommandError("--as: there is no such login.", returncode=2)
    timezone.activate(metro.time_zone)
    return access_of(person, now, metro)
