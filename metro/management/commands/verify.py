from itertools import chain
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from inspections.audit.checkpoints import public_key, verify_checkpoints
from inspections.audit.journals import verify_journals, verify_triggers
from inspections.audit.sealed_tables import verify_sealed_tables
from inspections.audit.stored_files import verify_act_files, verify_attachments, verify_entry_files
from inspections.hashing import checkpoint_files
from metro.management.base import require_metro


class Command(BaseCommand):
    help = "Check the chains, tables, checkpoints and files. Exits with 1 if any was altered."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--checkpoints",
            action="append",
            default=[],
            type=Path,
            metavar="PATH",
            help="a checkpoint, or a folder of them, that was kept elsewhere",
        )
        parser.add_argument("--key", help="the public key that signed them, if not this metro's")

    def handle(self, *args: Any, checkpoints: list[Path], key: str | None, **options: Any) -> None:
        require_metro()
        for place in checkpoints:
            if not (place.exists() and checkpoint_files([place])):
                raise CommandError(f"There is no checkpoint at {place}.", returncode=2)
        own = [settings.CHECKPOINT_DIR] if settings.CHECKPOINT_DIR.is_dir() else []
        files = checkpoint_files([*own, *checkpoints])
        events = failures = 0
        checks = (
            verify_triggers,
            verify_journals,
            verify_sealed_tables,
            verify_act_files,
            verify_entry_files,
            verify_attachments,
        )
        reports = chain(
            *(check() for check in checks), verify_checkpoints(files, key or public_key())
        )
        for report in reports:
            if report.problem:
                failures += 1
                self.stdout.write(f"FAILED  {report.subject}: {report.problem}")
            else:
                events += report.events
                if options["verbosity"]:
                    self.stdout.write(
                        f"ok      {report.subject}: {report.events} events, head {report.head}"
                    )
        if failures:
            raise CommandError(f"The records were altered: {failures} check(s) failed.")
        self.stdout.write(
            f"The journals are whole: {events} events verified, against {len(files)} checkpoint(s)."
        )
