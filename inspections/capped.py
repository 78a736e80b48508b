"""Call a function in a process of its own, with caps on its memory and processor time.

A small file can unpack to gigabytes inside a decoder, where no check of ours can look. There it
ends only that process, and whatever an ordinary file took is given back at once.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

MOST_MEGABYTES = 270  # of data. With the program's code, the process stays under 300.
T = TypeVar("T")


class TooCostly(Exception):
    """The call went over a cap."""


def call_capped(function: Callable[..., T], *arguments: Any, seconds: int) -> T:
    """Return or raise as the function does. It must be importable without Django's settings."""
    path = filter(None, (str(Path(__file__).parent.parent), os.environ.get("PYTHONPATH")))
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, str(seconds)],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(path), "MALLOC_ARENA_MAX": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as child:
        assert child.stdin is not None
        assert child.stdout is not None
        try:
            with suppress(BrokenPipeError), child.stdin:
                pickle.dump((function, arguments), child.stdin)
            result, error = pickle.load(child.stdout)
        except (EOFError, pickle.UnpicklingError):
            raise _why_it_ended(child.wait()) from None
        finally:
            child.kill()
    if error:
        raise TooCostly if isinstance(error, MemoryError) else error
    return result


def _why_it_ended(status: int) -> Exception:
    """Native code aborts or crashes when it is denied memory. Any other end is not the file's."""
    if -status in (signal.SIGXCPU, signal.SIGABRT, signal.SIGSEGV):
        return TooCostly()
    return ChildProcessError(f"The process that read the file ended with status {status}.")


def _set_caps(seconds: int) -> None:
    import resource

    for kind, most in (
        (resource.RLIMIT_DATA, MOST_MEGABYTES * 1024 * 1024),
        (resource.RLIMIT_CPU, seconds),
        (resource.RLIMIT_CORE, 0),
    ):
        _soft, hard = resource.getrlimit(kind)
        allowed = most if hard == resource.RLIM_INFINITY else min(most, hard)
        resource.setrlimit(kind, (allowed, hard))


def _answer() -> None:
    outcome: tuple[object, Exception | None]
    try:
        function, arguments = pickle.load(sys.stdin.buffer)
        outcome = function(*arguments), None
    except Exception as error:
        # Its frames hold the memory that is needed to answer.
        error.__traceback__ = error.__context__ = None
        outcome = None, error
    pickle.dump(outcome, sys.stdout.buffer)


if __name__ == "__main__":
    if sys.platform == "linux":
        _set_caps(int(sys.argv[1]))
    _answer()
