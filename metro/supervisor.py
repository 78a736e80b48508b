"""The parent of `metro serve` and of `metro run background`.

It loads the project once and forks their roles, which so share one copy of it in memory.
"""

import contextlib
import ctypes
import http.client
import multiprocessing
import os
import runpy
import signal
import sys
import threading
from multiprocessing.process import BaseProcess

import django

from metro.celery import app
from metro.preloading import preload
from metro.processes import ANNOUNCEMENT, QUEUES, command_for, local_host

STOP_SECONDS = 20
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
PR_SET_PDEATHSIG = 1


def supervise(*, host: str, port: int, parts: list[str]) -> None:
    """Returns after Ctrl-C or SIGTERM. If one process dies, the others are stopped.

    A part is its roles and how many processes it has, as in `acts,imports=2`.
    """
    stopping = threading.Event()
    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_: stopping.set())
    announcement = os.environ.pop(ANNOUNCEMENT, "")
    django.setup()
    app.loader.import_default_modules()
    preload(QUEUES)
    # Elsewhere, the system's own libraries are not safe across a fork.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    children: list[BaseProcess] = []
    try:
        for name, _equals, workers in (part.partition("=") for part in parts):
            command = command_for(name.split(","), host=host, port=port, workers=int(workers))
            child = context.Process(name=name, target=_become, args=command[2:])  # type: ignore[attr-defined]
            child.start()
            children.append(child)
        while not stopping.wait(0.3 if announcement else 1):
            for child in children:
                if child.exitcode is not None and not stopping.is_set():
                    sys.exit(f"The process for {child.name} stopped with status {child.exitcode}.")
            if announcement and _answers(local_host(host), port):
                print(announcement, flush=True)
                announcement = ""
    finally:
        _stop(children)


def _become(module: str, *arguments: str) -> None:
    """As `python -m MODULE ARGUMENTS`, but with all that is loaded already."""
    os.setpgid(0, 0)  # out of Ctrl-C's reach, so that each gets one orderly signal, from us
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_DFL)
    if sys.platform == "linux":  # even if the parent is killed outright
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)
    sys.argv = [module, *arguments]
    runpy.run_module(module, run_name="__main__")


def _answers(host: str, port: int) -> bool:
    with contextlib.closing(http.client.HTTPConnection(host, port, timeout=2)) as connection:
        try:
            connection.request("GET", "/healthz", headers={"Host": "localhost"})
            return connection.getresponse().status == 200
        except OSError:
            return False


def _stop(children: list[BaseProcess]) -> None:
    for child in children:
        child.terminate()
    for child in children:
        child.join(STOP_SECONDS)
        if child.is_alive():
            child.kill()
            child.join()


if __name__ == "__main__":
    supervise(host=sys.argv[1], port=int(sys.argv[2]), parts=sys.argv[3:])
