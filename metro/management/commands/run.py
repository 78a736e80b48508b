from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from metro.management.base import require_ready_to_run, require_up_to_date
from metro.processes import QUEUES, ROLES, become, command_for, environment_for


class Command(BaseCommand):
    help = (
        "Become one service of a metro: the web server, all the background work, or a part of it."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("roles", nargs="+", choices=ROLES)
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--workers", type=int, default=2, help="how many processes")

    def handle(
        self, *args: Any, roles: list[str], host: str, port: int, workers: int, **options: Any
    ) -> None:
        if len(roles) > 1 and not set(roles) <= set(QUEUES):
            raise CommandError("Only queues can share a process.")
        require_ready_to_run()
        require_up_to_date()
        command = command_for(roles, host=host, port=port, workers=workers)
        become(command, environment_for(settings.METRO_URL))
