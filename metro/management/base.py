from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import connection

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
