from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from inspections.database.append_only import unguarded_tables
from inspections.register.access import Access, access_of, holders_of
from inspections.register.identity import login_meant
from inspections.register.models import Metro, Person
from inspections.rules.schema import Right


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
    if unguarded_tables():
        raise CommandError("A migration was left unfinished. Run `metro migrate` first.")


def acting_as(login: str | None) -> Access:
    metro, now = require_metro(), timezone.now()
    administrators = (held.person for held in holders_of(Right.ADMINISTER, metro, now))
    named = Person.objects.filter(username=login_meant(login or ""))
    person = named.first() if login else next(administrators, None)
    if person is None:
        raise CommandError("--as: there is no such login.", returncode=2)
    timezone.activate(metro.time_zone)
    return access_of(person, now, metro)
