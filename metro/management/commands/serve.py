from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from metro.management.base import migrate, require_ready_to_run
from metro.processes import require_free_port, serve


class Command(BaseCommand):
    help = "Run the web server, the worker and beat together, until Ctrl-C."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="for any other, set METRO_URL too")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--web-workers", type=int, default=2)

    def handle(self, *args: Any, host: str, port: int, web_workers: int, **options: Any) -> None:
        require_free_port(host, port)
        metro = require_ready_to_run()
        migrate()

        def announcement(url: str) -> str:
            return f"{metro.name} is at {url}/ (Ctrl-C stops it)"

        serve(host=host, port=port, web_workers=web_workers, announcement=announcement)
