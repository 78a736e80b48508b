from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from inspections.logins import attempts
from inspections.register.identity import login_meant
from inspections.register.models import Person
from metro.management.base import require_metro


class Command(BaseCommand):
    help = "Forget a login's failed attempts and its authenticator."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("login")

    def handle(self, *args: Any, login: str, **options: Any) -> None:
        require_metro()
        login = login_meant(login)
        if not Person.objects.filter(username=login).update(authenticator_key=""):
            raise CommandError("There is no such login.", returncode=2)
        attempts.forgive(login)
        self.stdout.write(f"{login} can log in with their password alone.")
