from itertools import chain
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from inspections import plugins
from inspections.acts.verifying import verify_act_files
from inspections.journal.verifying import verify_journals
from metro.management.base import require_metro


class Command(BaseCommand):
    help = "Check each journal's hash chain and the stored files. Exits with 1 if any was altered."

    def handle(self, *args: Any, **options: Any) -> None:
        require_metro()
        events = failures = 0
        checks = (verify_journals, verify_act_files, *plugins.verifiers)
        for report in chain.from_iterable(check() for check in checks):
            if report.problem:
                failures += 1
                self.stdout.write(f"FAILED  {report.subject}: {report.problem}")
            else:
                events += report.events
                self.stdout.write(
                    f"ok      {report.subject}: {report.events} events, head {report.head}"
                )
        if failures:
            raise CommandError(f"The records were altered: {failures} check(s) failed.")
        self.stdout.write(f"The journals are whole: {events} events verified.")
