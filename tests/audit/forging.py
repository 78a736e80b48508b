"""Change the database behind the product's back, and see what `metro verify` says."""

from io import StringIO

from django.core.management import CommandError, call_command
from django.db import connection

from inspections.database.append_only import drop_triggers, install_triggers


def sql(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values)


def tamper(*statements):
    """As someone who owns the database would."""
    if connection.vendor == "postgresql":
        sql("SET CONSTRAINTS ALL IMMEDIATE")
    drop_triggers()
    for statement in statements:
        sql(statement)
    install_triggers()


def verify():
    output = StringIO()
    try:
        call_command("verify", stdout=output)
    except CommandError as error:
        assert error.returncode == 1  # noqa: PT017
        return [
            line.removeprefix("FAILED  ")
            for line in output.getvalue().splitlines()
            if "FAILED" in line
        ]
    return []
