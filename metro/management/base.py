from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from inspections.register.models import Metro


def migrate() -> None:
    call_command("migrate", verbosity=0, interactive=False)


def existing_metro() -> Metro | None:
    if Metro._meta.db_table not in connection.introspection.table_names():
        return None
    return Metro.objects.first()


def require_metro() -> Metro:
    if metro := existing_metro():
        return metro
    raise CommandError(
        "No metro is set up here. Run `metro init` or `metro demo`, "
        "or point METRO_DATA_DIR or DATABASE_URL at one.",
        returncode=2,
    )


def require_up_to_date() -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError("The database is older than this release. Run `metro migrate` first.")
