"""A PostgreSQL and a Redis of a test's own, on loopback, which it may kill and start again."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.servers import answers, free_port, wait_for


class Postgres:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        self.bin = Path(shutil.which("initdb") or installed[-1]).parent
        self.user = "postgres" if os.getuid() == 0 else None  # it refuses to run as root
        if self.user:
            shutil.chown(folder, self.user)
        self._run(
            "initdb",
            "--auth=trust",
            "--username=metro",
            "--encoding=UTF8",
            "--no-locale",
            "--no-sync",
        )
        self.url = f"postgres://metro@127.0.0.1:{self.port}/postgres"

    def _run(self, program, *arguments):
        command = [self.bin / program, "-D", self.folder / "db", *arguments]
        subprocess.run(
            command, cwd="/", user=self.user, check=True, stdout=subprocess.DEVNULL, timeout=120
        )

    def start(self):
        options = f"-p {self.port} -h 127.0.0.1 -k {self.folder}"
        self._run("pg_ctl", "-w", "-l", self.folder / "log", "-o", options, "start")

    def kill(self):
        """With no checkpoint, so that it must recover as after a crash."""
        if answers(self.port):
            self._run("pg_ctl", "-w", "-m", "immediate", "stop")


class Redis:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        wait_for(lambda: answers(self.port))

    def kill(self):
        self.process.kill()
        self.process.wait()


@contextmanager
def running(kind):
    with tempfile.TemporaryDirectory() as folder:
        server = kind(Path(folder))
        server.start()
        try:
            yield server
        finally:
            server.kill()
