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


class Client:
    def __init__(self, server, token=None):
        self.connection = HTTPConnection("127.0.0.1", server.port, timeout=300)
        self.headers = {"Authorization": f"Token {token}"} if token else {}
        self.cookies = SimpleCookie()

    def send(self, path, body=None, *, form=None):
        """Gives the milliseconds that it took, and keeps the reply as `text`."""
        headers = self.headers | {"Content-Type": "application/json"}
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
        assert reply.status in (200, 201) or (form and reply.status == 302), (path, self.text)
        for cookie in reply.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return took

    def log_in(self, login, password):
        self.send("/login/")
        return self.send("/login/", form={"username": login, "password": password})
