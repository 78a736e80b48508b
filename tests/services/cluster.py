"""A metro as separate `metro run` processes, with a clock that the test moves."""

import json
import os
import signal
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from http.client import HTTPConnection
from uuid import uuid4

from tests.servers import Installation, answers, free_port, wait_for
from tests.world import START


class Cluster(Installation):
    def __init__(self, folder, postgres=None, redis=None, like=None):
        folder.mkdir(exist_ok=True)
        database, broker = postgres and postgres.url, redis and redis.url
        super().__init__(folder, database=database, broker=broker, like=like)
        self.data = folder / "data"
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

    def hold_unit(self, name, **env):
        """Starts the process "holder", which takes the unit's lock and hangs."""
        code = f"from tests.services import probes; probes.hold_unit({name!r}, 300)"
        self.processes["holder"] = holder = subprocess.Popen(
            [*self.command, "shell", "-v", "0", "-c", code],
            env=self.env | env,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        with holder.stdout:
            assert holder.stdout.readline() == b"held\n"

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
        reply = self.request(web, path, body and json.dumps(body), token)
        return reply.status, json.loads(reply.body)

    def request(self, web, path, body=None, token="", media_type="application/json"):
        """The reply, with its `body` read."""
        connection = HTTPConnection("127.0.0.1", self.ports[web], timeout=60)
        headers = {"Authorization": f"Bearer {token}", "Content-Type": media_type}
        try:
            connection.request("POST" if body else "GET", path, body, headers)
            reply = connection.getresponse()
            reply.body = reply.read()
            return reply
        finally:
            connection.close()

    def health(self, web="web"):
        return self.call(web, "/healthz")[1]

    def record(self, crew, web="web"):
        """The reply to one new entry."""
        entry = {"asset": crew["car"], "procedure": "maintenance.to1", "readings": {"faults": []}}
        body = json.dumps(entry | {"id": str(uuid4())})
        return self.request(web, "/api/v1/entries/", body, crew["tokens"][0])
