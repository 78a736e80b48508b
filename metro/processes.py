"""The command lines and the environment of a metro's processes."""

import os
import socket
import sys
from collections.abc import Callable, Sequence
from typing import NoReturn

from django.conf import settings
from django.core.management.base import CommandError
from django.db import connections

ANNOUNCEMENT = "METRO_ANNOUNCEMENT"
QUEUES = ("reminders", "acts", "imports")
ROLES = ("web", "background", "beat", *QUEUES)


def require_free_port(host: str, port: int) -> None:
    try:
        socket.create_server((host, port)).close()
    except (OSError, OverflowError) as error:
        raise CommandError(
            f"Cannot listen on {host}:{port} ({error}). Choose another port."
        ) from None


def command_for(roles: Sequence[str], *, host: str, port: int, workers: int) -> list[str]:
    """The web server; beat; one worker for these queues; or beat with a worker for each queue."""
    if "web" in roles:
        command = ["gunicorn", "metro.wsgi", f"--bind={host}:{port}", f"--workers={workers}"]
        # Threads, since a browser's idle connections would each tie up a whole process.
        command += ["--threads=4", "--graceful-timeout=5", "--log-level=warning"]
        # Nothing uses the control socket, which it would otherwise open in the home folder.
        command += ["--preload", "--no-control-socket"]
    elif "background" in roles:
        parts = [*(f"{queue}={workers}" for queue in QUEUES), "beat=1"]
        command = ["metro.supervisor", host, str(port), *parts]
    elif "beat" in roles:
        command = ["metro.background", "beat"]
    else:
        command = ["metro.background", ",".join(roles), str(workers)]
    return [sys.executable, "-m", *command]


def environment_for(url: str) -> dict[str, str]:
    path = filter(None, (str(settings.PACKAGE_DIR.parent), os.environ.get("PYTHONPATH")))
    return os.environ | {
        "METRO_URL": url,
        "METRO_DATA_DIR": str(settings.DATA_DIR),
        "PYTHONPATH": os.pathsep.join(path),
        "MALLOC_ARENA_MAX": "1",  # or each thread keeps the memory of its largest page
        "PYTHONWARNINGS": os.environ.get("PYTHONWARNINGS", "ignore"),
    }


def local_host(host: str) -> str:
    return "127.0.0.1" if host == "0.0.0.0" else host


def become(command: list[str], environment: dict[str, str]) -> NoReturn:
    """A new interpreter, which keeps none of the memory that this command has used."""
    connections.close_all()
    sys.stdout.flush()
    os.execve(command[0], command, environment)


def serve(
    *, host: str, port: int, web_workers: int, announcement: Callable[[str], str]
) -> NoReturn:
    """`announcement` takes the address, and gives what to print once the pages answer."""
    url = os.environ.get("METRO_URL") or f"http://{local_host(host)}:{port}"
    parts = [f"web={web_workers}", "reminders=1", "acts,imports=2", "beat=1"]
    command = [sys.executable, "-m", "metro.supervisor", host, str(port), *parts]
    become(command, environment_for(url) | {ANNOUNCEMENT: announcement(url)})
