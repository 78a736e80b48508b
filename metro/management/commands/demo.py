import gc
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from inspections.acts.rendering import render_owed
from metro.demo.loading import load_demo
from metro.demo.people import CAST, PASSWORD
from metro.management.base import existing_metro, migrate
from metro.processes import require_free_port, serve

HOST = "127.0.0.1"


class Command(BaseCommand):
    help = "Load a made-up metro, and serve it on this machine until Ctrl-C."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--no-serve", action="store_true", help="only load it")
        parser.add_argument(
            "--small", action="store_true", help="five trains, and a clock not set to the night"
        )
        parser.add_argument(
            "--language",
            choices=[code for code, _name in settings.LANGUAGES],
            default="en",
            help="of its names and acts; pages follow the browser",
        )

    def handle(self, *args: Any, port: int, no_serve: bool, language: str, **options: Any) -> None:
        if not no_serve:
            require_free_port(HOST, port)
        metro = existing_metro()
        if metro and not metro.is_demo:
            raise CommandError(
                f"“{metro.name}” is a real metro. For the demo, set METRO_DATA_DIR "
                "to a new folder and leave DATABASE_URL unset."
            )
        migrate()
        if metro:
            self.stdout.write(f"Using the demo in {settings.DATA_DIR}. Delete it to start afresh.")
        else:
            self.stdout.write(f"Loading a made-up metro into {settings.DATA_DIR} …")
            gc.freeze()
            gc.set_threshold(100_000)  # or much of the time goes on looking for garbage
            load_demo(language=language, now=timezone.now(), is_small=options["small"])
        if no_serve:
            render_owed(now=timezone.now())
            self.stdout.write(announcement(None))
        else:
            serve(host=HOST, port=port, web_workers=2, announcement=announcement)


def announcement(url: str | None) -> str:
    where = f"at {url}/ (Ctrl-C stops it)" if url else "loaded; `metro serve` serves it"
    logins = "\n".join(f"  {member.login:<19}{member.name}" for member in CAST)
    return f"\nThe demo is {where}.\nEvery login has the password {PASSWORD}\n\n{logins}"
