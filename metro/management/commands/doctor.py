from collections.abc import Callable
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import Error as DatabaseError

from metro.doctor import database, machine, routines, services
from metro.doctor.findings import OK, PROBLEM, WARNING, Finding, Findings, problem

# The subject, its check, and whether that needs a sound database.
CHECKS: list[tuple[str, Callable[[], Findings], bool]] = [
    ("folder", machine.check_folder, False),
    ("space", machine.check_space, False),
    ("keys", machine.check_keys, False),
    ("database", database.check_database, False),
    ("settings", database.check_database_settings, True),
    ("files", machine.check_files, True),
    ("clock", machine.check_clock, True),
    ("broker", services.check_broker, False),
    ("mail", services.check_mail, False),
    ("directory", services.check_directory, False),
    ("fonts", machine.check_fonts, False),
    ("address", services.check_address, False),
    ("workers", routines.check_workers, True),
    ("backups", routines.check_backups, True),
    ("checkpoints", routines.check_checkpoints, True),
]


class Command(BaseCommand):
    help = "Check this installation, and say how to mend each thing. Exits with 1 on a problem."

    def handle(self, *args: Any, **options: Any) -> None:
        levels, has_database = [], True
        for subject, check, needs_database in CHECKS:
            if needs_database and not has_database:
                self.stdout.write(f"skipped  {subject}: it needs the database")
                continue
            findings = _findings_of(check)
            for finding in [each for each in findings if each.level != OK] or findings:
                lines = f"{finding.level:<9}{subject}: {finding.text}\n{finding.remedy}"
                self.stdout.write(lines.strip().replace("\n", "\n" + " " * 9))
                levels.append(finding.level)
            if subject == "database":
                has_database = all(each.level == OK for each in findings)
        summary = f"{levels.count(PROBLEM)} problem(s), {levels.count(WARNING)} warning(s)."
        if PROBLEM in levels:
            raise CommandError(summary)
        self.stdout.write(summary)


def _findings_of(check: Callable[[], Findings]) -> list[Finding]:
    try:
        return list(check())
    except DatabaseError as error:
        cause = str(error).strip().partition("\n")[0]
        return [problem(cause, "Start the database, or correct DATABASE_URL.")]
    except OSError as error:
        return [problem(str(error), "Run `metro` as the user that owns the data folder.")]
