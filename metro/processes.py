"""Run the web server, the worker and beat together, and stop them together."""

import contextlib
import ctypes
import http.client
import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence

from django.conf import settings
from django.core.management.base import CommandError

STOP_SECONDS = 20
PR_SET_PDEATHSIG = 1
CELERY = ["celery", "--app", "metro.celery", "--quiet"]
QUEUES = ("reminders", "acts", "imports")
ROLES = ("web", "beat", *QUEUES)


def require_free_port(host: str, port: int) -> None:
    try:
        socket.create_server((host, port)).close()
    except (OSError, OverflowError) as error:
        raise CommandError(
            f"Cannot listen on {host}:{port} ({error}). Choose another port."
        ) from None


def command_for(roles: Sequence[str], *, host: str, port: int, workers: int) -> list[str]:
    """The web server, beat, or one worker for these queues."""
    if "web" in roles:
        command = ["gunicorn", "metro.wsgi", f"--bind={host}:{port}", f"--workers={workers}"]
        # Threads, since a browser's idle connections would each tie up a whole process.
        command += ["--threads=4", "--graceful-timeout=5", "--log-level=warning"]
    elif "beat" in roles:
        command = [*CELERY, "beat"]
    else:
        command = [*CELERY, "worker", f"--queues={','.join(roles)}", f"--concurrency={workers}"]
        command += ["--without-gossip", "--without-mingle", "--without-heartbeat"]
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


def serve(*, host: str, port: int, web_workers: int, announce: Callable[[str], None]) -> None:
    """Returns after Ctrl-C or SIGTERM. If one process dies, the others are stopped."""
    local = "127.0.0.1" if host == "0.0.0.0" else host
    url = os.environ.get("METRO_URL") or f"http://{local}:{port}"
    environment = environment_for(url)
    commands = {
        name: command_for(roles, host=host, port=port, workers=workers)
        for name, roles, workers in (
            ("web server", ["web"], web_workers),
            ("worker for reminders", ["reminders"], 1),
            ("worker for acts and imports", ["acts", "imports"], 2),
            ("beat", ["beat"], 1),
        )
    }
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stopping.set())
    children = {
        name: subprocess.Popen(
            command,
            env=environment,
            stdin=subprocess.DEVNULL,
            # Out of Ctrl-C's reach, so that each gets one orderly signal, from us.
            process_group=0,
            preexec_fn=_stop_with_parent,
        )
        for name, command in commands.items()
    }
    try:
        announced = False
        while not stopping.wait(0.3):
            for name, child in children.items():
                if child.poll() is not None and not stopping.is_set():
                    raise CommandError(f"The {name} stopped with status {child.returncode}.")
            if not announced and (announced := _answers(local, port)):
                announce(url)
    finally:
        _stop(list(children.values()))


def _stop_with_parent() -> None:
    """Even if the parent is killed outright."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)


def _answers(host: str, port: int) -> bool:
    with contextlib.closing(http.client.HTTPConnection(host, port, timeout=2)) as connection:
        try:
            connection.request("GET", "/healthz", headers={"Host": "localhost"})
            return connection.getresponse().status == 200
        except OSError:
            return False


def _stop(children: list[subprocess.Popen[bytes]]) -> None:
    for child in children:
        child.terminate()
    for child in children:
        try:
            child.wait(STOP_SECONDS)
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()
