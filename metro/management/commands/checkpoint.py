import getpass
import os
import sys
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from inspections.audit.checkpoints import (
    checkpoint_problem,
    copy_checkpoints,
    public_key,
    write_checkpoint,
)
from inspections.audit.models import Safeguard
from inspections.audit.new_key import start_new_key
from inspections.audit.safeguards import note_success
from inspections.errors import Refused
from inspections.keys import MissingKey
from inspections.logins.credentials import confirm
from inspections.rules.errors import InputError
from metro.management.base import (
    LOST_CHECKPOINT_KEY,
    acting_as,
    has_table,
    require_data_folder,
    require_metro,
)


class Command(BaseCommand):
    help = "Sign the journals' heads now, and print the file's name and the public key."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--new-key",
            action="store_true",
            help="start a new key in place of a lost one. An administrator signs for it with "
            "their password, which comes from METRO_ADMIN_PASSWORD or is asked for",
        )
        parser.add_argument("--as", dest="login", help="with --new-key: that administrator")
        parser.add_argument("--reason", default="", help="with --new-key: how the key was lost")

    def handle(
        self, *args: Any, new_key: bool, login: str | None, reason: str, **options: Any
    ) -> None:
        require_metro()
        require_data_folder()
        try:
            if new_key:
                path = self.start_new_key(login, " ".join(reason.split()))
            else:
                path = write_checkpoint(now=timezone.now())
        except MissingKey as missing:
            raise CommandError(f"{missing} {LOST_CHECKPOINT_KEY}", returncode=2) from None
        except OSError as error:
            raise CommandError(checkpoint_problem(error)) from None
        self.stdout.write(f"{path}\nPublic key: {public_key()}")
        try:
            copy_checkpoints()
        except OSError as error:
            self.stderr.write(f"It was not copied to METRO_CHECKPOINT_COPIES: {error}.")
        else:
            if has_table(Safeguard):
                note_success(Safeguard.CHECKPOINT, now=timezone.now())

    def start_new_key(self, login: str | None, reason: str) -> Path:
        if not (login and reason):
            raise CommandError("--new-key needs --as and --reason.", returncode=2)
        person, password = acting_as(login).person, os.environ.get("METRO_ADMIN_PASSWORD")
        if not (password or sys.stdin.isatty()):
            raise CommandError("Put the administrator's password in METRO_ADMIN_PASSWORD.")
        try:
            signer = confirm(person, password or getpass.getpass(f"Password of {person.name}: "))
            return start_new_key(signer=signer, reason=reason, now=timezone.now())
        except InputError:
            raise CommandError("Wrong password or PIN.") from None
        except Refused as refused:
            raise CommandError(refused.message) from None
