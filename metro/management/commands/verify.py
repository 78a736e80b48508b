from itertools import chain
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from inspections.audit.checkpoints import own_checkpoints, public_key, verify_checkpoints
from inspections.audit.journals import verify_journals, verify_triggers
from inspections.audit.sealed_tables import verify_sealed_tables
from inspections.audit.stored_files import verify_act_files, verify_attachments, verify_entry_files
from inspections.hashing import NEW_KEY, checkpoint_files, key_changes
from inspections.keys import MissingKey
from metro.management.base import (
    LOST_CHECKPOINT_KEY,
    OLDER_DATABASE,
    count_pending_migrations,
    require_data_folder,
    require_metro,
)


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
        parser.add_argument(
            "--key",
            action="append",
            default=[],
            help="the public key that signed them, if not this metro's; after a new key, that one",
        )

    def handle(self, *args: Any, checkpoints: list[Path], key: list[str], **options: Any) -> None:
        require_metro()
        require_data_folder()
        if count_pending_migrations():
            raise CommandError(OLDER_DATABASE, returncode=2)
        for place in checkpoints:
            if not (place.exists() and checkpoint_files([place])):
                raise CommandError(f"There is no checkpoint at {place}.", returncode=2)
        files, missing = [*own_checkpoints(), *checkpoint_files(checkpoints)], None
        try:
            keys = key or [public_key()]
        except MissingKey as error:
            keys, files, missing = [], [], error
        events = failures = 0
        checks = (
            verify_triggers,
            verify_journals,
            verify_sealed_tables,
            verify_act_files,
            verify_entry_files,
            verify_attachments,
        )
        reports = chain(*(check() for check in checks), verify_checkpoints(files, keys))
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
        for body in key_changes(files, keys):
            self.stdout.write(
                f"NOTE    {body[NEW_KEY]['by']} started a new checkpoint key at {body['made_at']}: "
                f"{body[NEW_KEY]['reason']}"
            )
        if failures:
            raise CommandError(f"The records were altered: {failures} check(s) failed.")
        if missing:
            raise CommandError(
                f"{missing} The journals hold together, but were not checked against the "
                f"checkpoints. {LOST_CHECKPOINT_KEY}",
                returncode=2,
            )
        self.stdout.write(
            f"The journals are whole: {events} events verified, against {len(files)} checkpoint(s)."
        )
