"""Real `metro` processes on loopback, each with data of its own."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

import psycopg

ROOT = Path(__file__).resolve().parent.parent
METRO = (sys.executable, str(ROOT / "manage.py"))
DATABASE = os.environ.get("METRO_TEST_DATABASE_URL")
BROKER = os.environ.get("METRO_TEST_REDIS_URL")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.25)
    return result


class Installation:
    """On SQLite and the file-system broker; under `make test-full`, on PostgreSQL and Redis."""

    def __init__(self, folder, command=METRO, database=DATABASE, broker=BROKER):
        self.folder, self.command = folder, command
        ours = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "PYTHONPATH")
        self.env = {name: value for name, value in os.environ.items() if name not in ours}
        self.env["METRO_DATA_DIR"] = str(folder / "data")
        name = f"metro_{uuid4().hex}"
        if database:
            with psycopg.connect(database, autocommit=True) as server:
                server.execute(f"CREATE DATABASE {name}")
            self.env["DATABASE_URL"] = f"{database.rpartition('/')[0]}/{name}"
        if broker:
            self.env |= {"REDIS_URL": broker, "METRO_REDIS_PREFIX": f"{name}:"}

    def run(self, *arguments, **env):
        return subprocess.run(
            [*self.command, *arguments],
            cwd=self.folder,
            env=self.env | env,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=300,
        )

    @contextmanager
    def serving(self, *arguments):
        """Gives the address. On leaving, presses Ctrl-C and checks that nothing is left running."""
        port, log = free_port(), self.folder / "serve.log"
        url = f"http://127.0.0.1:{port}"
        with log.open("w") as output:
            process = subprocess.Popen(
                [*self.command, *arguments, "--port", str(port)],
                cwd=self.folder,
                env=self.env,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        try:
            wait_for(lambda: url in log.read_text() or process.poll() is not None, 240)
            assert process.poll() is None, log.read_text()
            assert len(_in_session(process.pid)) > 3, "the web server, the worker and beat"
            yield url
            os.killpg(process.pid, signal.SIGINT)
            assert process.wait(60) == 0, log.read_text()
            wait_for(lambda: not _in_session(process.pid), 10)
            assert "Traceback" not in log.read_text(), log.read_text()
        finally:
            for pid in _in_session(process.pid):
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
            process.wait()


def _in_session(session):
    """The living processes that descend from one that `serving` started."""
    listing = subprocess.run(["ps", "-A", "-o", "pid=,stat="], capture_output=True, text=True)
    found = []
    for pid, state in map(str.split, listing.stdout.splitlines()):
        with suppress(ProcessLookupError):
            if not state.startswith("Z") and os.getsid(int(pid)) == session:
                found.append(int(pid))
    return found
