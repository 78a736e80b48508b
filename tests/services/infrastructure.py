"""Servers of a test's own, on loopback, which it may kill and start again; and a small disk."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.servers import answers, free_port, wait_for


class Postgres:
    def __init__(self, folder, host="127.0.0.1"):
        self.folder, self.port, self.host = folder, free_port(), host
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
        with (folder / "db/pg_hba.conf").open("a") as rules:
            rules.write(f"host all all {host}/24 trust\n")
        self.url = f"postgres://metro@{host}:{self.port}/postgres"

    def _run(self, program, *arguments):
        command = [self.bin / program, "-D", self.folder / "db", *arguments]
        subprocess.run(
            command, cwd="/", user=self.user, check=True, stdout=subprocess.DEVNULL, timeout=120
        )

    def start(self):
        hosts = ",".join({"127.0.0.1", self.host})
        options = f"-p {self.port} -h {hosts} -k {self.folder}"
        self._run("pg_ctl", "-w", "-l", self.folder / "log", "-o", options, "start")

    def kill(self):
        """With no checkpoint, so that it must recover as after a crash."""
        if answers(self.port):
            self._run("pg_ctl", "-w", "-m", "immediate", "stop")


class Redis:
    def __init__(self, folder, host="127.0.0.1"):
        self.folder, self.port, self.host = folder, free_port(), host
        self.url = f"redis://{host}:{self.port}/0"

    def start(self):
        command = ["redis-server", "--bind", *{"127.0.0.1", self.host}, "--port", str(self.port)]
        command += ["--save", "", "--protected-mode", "no"]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        wait_for(lambda: answers(self.port))

    def kill(self):
        self.process.kill()
        self.process.wait()


class PgBouncer:
    """With its defaults, but for the mode and a pool so small that clients must share it."""

    def __init__(self, folder, database, mode, size):
        self.folder, self.port, behind = folder, free_port(), urlsplit(database)
        self.url = f"postgres://{behind.username}@127.0.0.1:{self.port}{behind.path}"
        folder.chmod(0o755)
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host={behind.hostname} port={behind.port} user={behind.username}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\nunix_socket_dir =\n"
            f"auth_type = any\npool_mode = {mode}\ndefault_pool_size = {size}\n"
        )

    def start(self):
        program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
        user = "nobody" if os.getuid() == 0 else None  # it refuses to run as root
        command = [program, "--quiet", self.folder / "pgbouncer.ini"]
        self.process = subprocess.Popen(command, cwd="/", user=user)
        wait_for(lambda: answers(self.port))

    def kill(self):
        self.process.kill()
        self.process.wait()


@contextmanager
def small_disk(folder):
    """Moves the folder onto a disk of its own, which the test may fill."""
    aside = folder.rename(folder.with_suffix(".aside"))
    folder.mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=300m", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(command, capture_output=True).returncode:
        pytest.skip("only root can mount a small disk")
    try:
        shutil.copytree(aside, folder, dirs_exist_ok=True)
        yield
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


def fill_disk(folder):
    """Gives the file that takes up the room."""
    with (folder / "filler").open("wb") as filler:
        os.posix_fallocate(filler.fileno(), 0, shutil.disk_usage(folder).free)
    return folder / "filler"


@contextmanager
def running(kind, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        server = kind(Path(folder), *arguments)
        server.start()
        try:
            yield server
        finally:
            server.kill()
