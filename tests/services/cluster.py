"""A metro as separate `metro run` processes, with a clock that the test moves."""

import json
import os
import signal
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from http.client import HTTPConnection

from tests.servers import Installation, answers, free_port, wait_for
from tests.world import START


class Cluster(Installation):
    def __init__(self, folder, postgres=None, redis=None):
        folder.mkdir(exist_ok=True)
        super().__init__(folder, database=postgres and postgres.url, broker=redis and redis.url)
        self.processes, self.commands, self.ports, self.smtp_port = {}, {}, {}, free_port()
        self.env |= {
            "DJANGO_SETTINGS_MODULE": "tests.services.clocked",
            "METRO_TEST_CLOCK": str(folder / "clock"),
            "EMAIL_URL": f"smtp://127.0.0.1:{self.smtp_port}",
        }
        self.set_clock(START)

    def set_clock(self, moment):
        draft = self.folder / "clock.new"
        draft.write_text(str((moment - datetime.now(UTC)).total_seconds()))
        draft.replace(self.folder / "clock")

    def ask(self, function, *arguments):
        """Runs a function of `probes` in a process of this metro."""
        call = f"probes.{function}(*{arguments!r})"
        code = f"import json; from tests.services import probes; print(json.dumps({call}))"
        done = self.run("shell", "-v", "0", "-c", code)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def start(self, name, *roles):
        if roles == ("web",):
            self.ports[name] = free_port()
            roles += ("--port", str(self.ports[name]))
        self.commands.setdefault(name, [*self.command, "run", *roles, "--workers=1"])
        with (self.folder / f"{name}.log").open("a") as log:
            self.processes[name] = subprocess.Popen(
                self.commands[name],
                cwd=self.folder,
                env=self.env,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        if name in self.ports:
            wait_for(lambda: answers(self.ports[name]))

    def kill(self, name):
        """Outright, with its children."""
        process = self.processes.pop(name)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def close(self):
        for name in list(self.processes):
            self.kill(name)

    def logs(self):
        return "".join(path.read_text() for path in sorted(self.folder.glob("*.log")))

    def call(self, web, path, body=None, token=""):
        connection = HTTPConnection("127.0.0.1", self.ports[web], timeout=60)
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        try:
            connection.request("POST" if body else "GET", path, body and json.dumps(body), headers)
            reply = connection.getresponse()
            return reply.status, json.loads(reply.read())
        finally:
            connection.close()
