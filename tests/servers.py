"""Real `metro` processes on loopback, each with data of its own."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import UUID, uuid4, uuid5

import psycopg

from metro.processes import command_for

ROOT = Path(__file__).resolve().parent.parent
METRO = (sys.executable, str(ROOT / "manage.py"))
DATABASE = os.environ.get("METRO_TEST_DATABASE_URL")
BROKER = os.environ.get("METRO_TEST_REDIS_URL")
RUN = UUID(os.environ.get("PYTEST_XDIST_TESTRUNUID") or uuid4().hex)  # the same in all workers


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return result


def answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _database_of(folder):
    return f"metro_{uuid5(RUN, str(folder)).hex}"


class Installation:
    """On SQLite and the file-system broker; under `make test-full`, on PostgreSQL and Redis."""

    def __init__(self, folder, command=METRO, database=DATABASE, broker=BROKER, like=None):
        """`like` is the folder of an installation on the same server, to start as a copy of."""
        self.folder, self.command = folder, command
        ours = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "PYTHONPATH", "METRO_PROCESS")
        self.env = {name: value for name, value in os.environ.items() if name not in ours}
        self.env["METRO_DATA_DIR"] = str(folder / "data")
        name = _database_of(folder)
        if like:
            shutil.copytree(like / "data", folder / "data", ignore=shutil.ignore_patterns("broker"))
        if database:
            with psycopg.connect(database, autocommit=True) as server:
                template = _database_of(like) if like else "DEFAULT"
                server.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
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

    @contextmanager
    def serving_pages(self):
        """The web server alone, which starts in a fraction of the time. Gives the address."""
        port, log = free_port(), self.folder / "web.log"
        url = f"http://127.0.0.1:{port}"
        command = command_for(["web"], host="127.0.0.1", port=port, workers=1)
        env = self.env | {"METRO_URL": url}
        with log.open("w") as output:
            process = subprocess.Popen(command, cwd=ROOT, env=env, stdout=output, stderr=output)
        try:
            wait_for(lambda: answers(port) or process.poll() is not None)
            yield url
            assert process.poll() is None, log.read_text()
            assert "Traceback" not in log.read_text(), log.read_text()
        finally:
            process.send_signal(signal.SIGINT)
            process.wait(60)


def _in_session(session):
    """The living processes that descend from one that `serving` started."""
    listing = subprocess.run(["ps", "-A", "-o", "pid=,stat="], capture_output=True, text=True)
    found = []
    for pid, state in map(str.split, listing.stdout.splitlines()):
        with suppress(ProcessLookupError):
            if not state.startswith("Z") and os.getsid(int(pid)) == session:
                found.append(int(pid))
    return found
