"""What a metro takes while nobody uses it, and how soon an act and an alert follow their cause.

scripts/with-servers .venv/bin/python -m tests.benchmarks.idle [--checkout FOLDER]
"""

import argparse
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from email import message_from_bytes
from email.policy import default
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from uuid import uuid4

import psycopg

from tests.servers import BROKER, DATABASE, ROOT, Installation, answers, free_port, wait_for

SETS = {
    "serve": [["serve"]],
    "production": [["run", "web"], ["run", "background"]],
    "five-services": [["run", role] for role in ("web", "beat", "reminders", "acts", "imports")],
}
THIN_FLANGE = {
    "flange_thickness_left_mm": "24",
    "flange_thickness_right_mm": "28",
    "tread_wear_left_mm": "1",
    "tread_wear_right_mm": "1",
}
# Puts off the acts that the demo has left, and gives the cast. In terms that every release has.
PREPARE = """
import json
from django.utils import timezone
from inspections.acts.models import Owed
from inspections.logins.tokens import issue_token
from inspections.register.models import Asset, Person
from metro.demo.people import PASSWORD
Owed.objects.update(next_attempt_at="9000-01-01T00:00Z")
crew = [Person.objects.get(username=name) for name in ("fitter", "foreman")]
tokens = [issue_token(person=each, name="idle", now=timezone.now())[1] for each in crew]
wheelsets = Asset.objects.filter(kind="wheelset", head__number="101").order_by("id")
print(json.dumps([tokens, PASSWORD, list(wheelsets.values_list("id", flat=True))]))
"""


def family(pid):
    children = [
        int(n) for file in Path(f"/proc/{pid}/task").glob("*/children") for n in words(file)
    ]
    return [pid, *(each for child in children for each in family(child))]


def words(file):
    return file.read_text().split()


def megabytes(pids, field):
    texts = (Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in pids)
    return sum(int(re.search(rf"^{field}: *(\d+)", text, re.M)[1]) for text in texts) / 1024


def cpu_seconds(pids):
    """With that of the children which have ended."""
    stats = (Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split() for pid in pids)
    return sum(int(ticks) for stat in stats for ticks in stat[11:15]) / os.sysconf("SC_CLK_TCK")


class Running:
    def __init__(self, metro, processes, port):
        self.metro, self.processes, self.port = metro, processes, port

    def pids(self):
        return [pid for process in self.processes for pid in family(process.pid)]

    def sessions(self):
        if not (url := self.metro.env.get("DATABASE_URL")):
            return 0
        with psycopg.connect(DATABASE) as server:
            query = "SELECT sessions FROM pg_stat_database WHERE datname = %s"
            return server.execute(query, [url.rpartition("/")[2]]).fetchone()[0]

    def watch(self, label, seconds):
        cpu, sessions = cpu_seconds(self.pids()), self.sessions()
        time.sleep(seconds)
        pids, minutes = self.pids(), seconds / 60
        print(
            f"  {label:<20}{len(pids):>3} processes, PSS {megabytes(pids, 'Pss'):5.0f} MB, "
            f"RSS {megabytes(pids, 'Rss'):5.0f} MB; a minute: "
            f"{(cpu_seconds(pids) - cpu) / minutes:.2f} CPU s, "
            f"{(self.sessions() - sessions) / minutes:.0f} new PostgreSQL sessions",
            flush=True,
        )

    def post(self, route, body, token):
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request("POST", f"/api/v1/{route}/", json.dumps(body), headers)
            reply = connection.getresponse()
            assert reply.status == 201, reply.read()
            return json.loads(reply.read())

    def delays(self, wheelset, tokens, password):
        """From an unfit entry to its alert, and from its last signature to its act's PDF."""
        data = self.metro.folder / "data"
        mails, acts = set(data.glob("mail/new/*")), set(data.glob("files/acts/*/*.pdf"))
        entry = {"asset": wheelset, "procedure": "wheelset.measurement", "readings": THIN_FLANGE}
        time.sleep(random.uniform(0, 3))  # or it would fall in step with the sweeps
        made = self.post("entries", entry | {"id": str(uuid4()), "confirmed": True}, tokens[0])
        alert = seconds_until(lambda: any(map(is_alert, set(data.glob("mail/new/*")) - mails)))
        signed = {"entries": [{"id": made["id"], "hash": made["hash"]}], "secret": password}
        time.sleep(random.uniform(0, 2))
        for token in tokens:
            self.post("signatures", signed, token)
        return alert, seconds_until(lambda: set(data.glob("files/acts/*/*.pdf")) - acts)


def is_alert(file):
    return "unfit finding" in message_from_bytes(file.read_bytes(), policy=default)["Subject"]


def seconds_until(condition):
    started = time.monotonic()
    wait_for(condition, 300)
    return time.monotonic() - started


@contextmanager
def running(metro, commands):
    port = free_port()
    processes = [
        subprocess.Popen(
            [*metro.command, *command, "--port", str(port)],
            cwd=metro.folder,
            env=metro.env,
            stdout=subprocess.DEVNULL,
        )
        for command in commands
    ]
    try:
        wait_for(lambda: answers(port), 300)
        yield Running(metro, processes, port)
        assert [process.poll() for process in processes] == [None] * len(processes)
    finally:
        for process in processes:
            process.terminate()
        for process in processes:
            process.wait()


def measure(name, folder, options):
    servers = (None, None) if name == "serve" else (DATABASE, BROKER)
    metro = Installation(folder, (sys.executable, str(options.checkout / "manage.py")), *servers)
    size = ["--small"] * ("--small" in metro.run("demo", "--help").stdout)
    for command in (["demo", "--no-serve", *size], ["shell", "-v", "0", "-c", PREPARE]):
        output = subprocess.check_output([*metro.command, *command], cwd=folder, env=metro.env)
    tokens, password, wheelsets = json.loads(output)
    print(name, flush=True)
    with running(metro, SETS[name]) as served:
        time.sleep(options.seconds)
        served.watch("just started", options.seconds)
        alerts, acts = zip(
            *(served.delays(each, tokens, password) for each in wheelsets[: options.acts]),
            strict=True,
        )
        for label, delays in (("entry to alert", alerts), ("signature to act", acts)):
            spread = f"median {median(delays):.1f} s, longest {max(delays):.1f} s"
            print(f"  {label:<20}first {delays[0]:.1f} s, {spread}", flush=True)
        served.watch(f"after {options.acts} acts", options.seconds)
        served.watch("later", options.seconds * 2)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--checkout", type=Path, default=ROOT, help="of another release")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--acts", type=int, default=12)
    options = parser.parse_args()
    options.checkout = options.checkout.resolve()
    if options.sets != ["serve"] and not DATABASE:
        parser.error("The production set needs scripts/with-servers.")
    for name in options.sets:
        with tempfile.TemporaryDirectory() as folder:
            measure(name, Path(folder), options)


if __name__ == "__main__":
    main()
