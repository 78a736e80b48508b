"""Real gunicorn processes on loopback, and a client that keeps its connection."""

import json
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from pathlib import Path
from urllib.parse import urlencode

from metro.processes import command_for
from tests.servers import ROOT, answers, free_port, wait_for


class Server:
    def __init__(self, process, port):
        self.process, self.port = process, port

    def resident_mb(self):
        """Of its one worker."""
        pid = self.process.pid
        [worker] = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return (
            int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{worker}/status").read_text())[1]) / 1024
        )


@contextmanager
def serving(application, env, workers=1):
    """With the options of `metro run web`."""
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", application, f"--bind=127.0.0.1:{port}"]
    command += [f"--workers={workers}", "--threads=4", "--log-level=warning", "--keep-alive=600"]
    process = subprocess.Popen([*command, "--graceful-timeout=1"], cwd=ROOT, env=env)
    try:
        wait_for(lambda: answers(port))
        yield Server(process, port)
    finally:
        process.terminate()
        process.wait()


@contextmanager
def working(env):
    """The workers and beat, as `metro serve` starts them."""
    roles = ((["reminders"], 1), (["acts", "imports"], 2), (["beat"], 1))
    commands = [command_for(own, host="", port=0, workers=count) for own, count in roles]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    processes = [subprocess.Popen(command, cwd=ROOT, env=env, **quiet) for command in commands]
    try:
        yield
        assert [process.poll() for process in processes] == [None] * len(processes)
    finally:
        for process in processes:
            process.terminate()
        for process in processes:
            process.wait()


class Client:
    def __init__(self, server, token=None):
        self.connection = HTTPConnection("127.0.0.1", server.port, timeout=300)
        self.headers = {"Authorization": f"Token {token}"} if token else {}
        self.cookies = SimpleCookie()

    def send(self, path, body=None, *, form=None, tag=None):
        """Gives the milliseconds that it took, and keeps the reply as `text`."""
        headers = self.headers | {"Content-Type": "application/json"}
        headers |= {"Accept-Encoding": "gzip"} | ({"If-None-Match": tag} if tag else {})
        content = body and json.dumps(body)
        if form:
            headers["Content-Type"] = "application/x-www-form-urlencoded"
            content = urlencode(form | {"csrfmiddlewaretoken": self.cookies["csrftoken"].value})
        if self.cookies:
            headers["Cookie"] = "; ".join(f"{c.key}={c.value}" for c in self.cookies.values())
        started = time.perf_counter()
        self.connection.request("POST" if content else "GET", path, content, headers)
        reply = self.connection.getresponse()
        self.text = reply.read()
        took = (time.perf_counter() - started) * 1000
        self.status, self.tag = reply.status, reply.headers["ETag"]
        assert reply.status in (200, 201, 302 if form else 304 if tag else 200), (path, self.text)
        for cookie in reply.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return took

    def log_in(self, login, password):
        self.send("/login/")
        return self.send("/login/", form={"username": login, "password": password})
