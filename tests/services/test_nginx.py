"""deploy/nginx.conf under a real nginx, with only its addresses and paths replaced."""

import socket
import threading
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from uuid import uuid4

import pytest
from django.urls import reverse

from tests.servers import free_port
from tests.services.nginx import Nginx

pytestmark = [pytest.mark.process, pytest.mark.slow]

SECRET = str(uuid4())
ADDRESSES = {
    "feed": lambda: reverse("feed", args=[SECRET]),
    "reset": lambda: reverse("reset", args=[7, SECRET]),
    "directory": lambda: f"/login/directory/back/?code={SECRET}&state=1",
    "act": lambda: reverse("act-check", args=[SECRET]),
}


@contextmanager
def web_machine(port=0):
    """Notes each request. A path under /busy/ gets the reply that a locked depot gives."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            server.seen.append(self)
            self.send_response(503 if self.path.startswith("/busy/") else 200)
            self.send_header("Retry-After", "5")
            self.send_header("Referrer-Policy", "same-origin")
            self.end_headers()

        do_POST = do_GET  # noqa: N815

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", port), Handler) as server:
        server.seen = []
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()


@contextmanager
def cut_off_machine():
    """A port whose queue is full, so that a new connection gets no answer, not even a refusal."""
    with socket.create_server(("127.0.0.1", 0), backlog=0) as listener, ExitStack() as queued:
        for _ in range(3):
            caller = queued.enter_context(socket.socket())
            caller.setblocking(False)
            caller.connect_ex(listener.getsockname())
        yield listener.getsockname()[1]


@pytest.mark.parametrize("address", ADDRESSES.values(), ids=ADDRESSES)
class TestAnAddressThatHoldsASecret:
    def test_is_not_logged_on_port_80(self, tmp_path, address):
        with Nginx(tmp_path, [free_port()]).running() as nginx:
            reply = nginx.ask(address(), secure=False)
        assert (reply.status_code, reply.headers["Location"].endswith(address())) == (301, True)
        assert SECRET not in nginx.logs()

    def test_is_not_logged_at_a_502_though_the_failure_is(self, tmp_path, address):
        with Nginx(tmp_path, [port := free_port()]).running() as nginx:
            assert nginx.ask(address()).status_code == 502
        assert SECRET not in nginx.logs()
        assert f"status=502 machine=127.0.0.1:{port}" in nginx.logs()

    def test_is_passed_on_whole_and_is_not_the_next_requests_referrer(self, tmp_path, address):
        """The error log quotes the referrer of a failed request, such as one for a page's icon."""
        with Nginx(tmp_path, [port := free_port()]).running() as nginx:
            failed = nginx.ask(address())
            with web_machine(port) as machine:
                served = nginx.ask(address())
        [seen] = machine.seen
        assert (seen.path, seen.headers["X-Forwarded-Proto"]) == (address(), "https")
        assert {each.headers.get("Referrer-Policy") for each in (failed, served)} == {
            "strict-origin"
        }


def test_a_502_at_any_other_address_is_logged_with_its_cause(tmp_path):
    with Nginx(tmp_path, [free_port()]).running() as nginx:
        assert nginx.ask("/board/").status_code == 502
    assert "Connection refused" in nginx.logs()
    assert "GET /board/" in nginx.logs()


def test_metrics_are_not_served_outside(tmp_path):
    with web_machine() as machine, Nginx(tmp_path, [machine.server_port]).running() as nginx:
        for path in ("/metrics", "/metrics/", "//metrics", "/metrics?name[]=up"):
            assert nginx.ask(path).status_code == 404
        assert nginx.ask("/healthz").status_code == 200
    assert [each.path for each in machine.seen] == ["/healthz"]


def test_a_write_goes_once_to_the_next_machine_if_one_is_cut_off(tmp_path):
    with (
        cut_off_machine() as lost,
        web_machine() as machine,
        Nginx(tmp_path, [lost, machine.server_port]).running() as nginx,
    ):
        replies = [nginx.ask(f"/entries/{n}/", "POST", data="x") for n in range(10)]
    assert {reply.status_code for reply in replies} == {200}
    assert [each.path for each in machine.seen] == [f"/entries/{n}/" for n in range(10)]
    assert "timed out) while connecting" in nginx.logs()
    assert "temporarily disabled" in nginx.logs()


def test_a_busy_depot_takes_no_machine_out_of_use(tmp_path):
    with (
        web_machine() as one,
        web_machine() as other,
        Nginx(tmp_path, [one.server_port, other.server_port]).running() as nginx,
    ):
        busy = [nginx.ask("/busy/") for _ in range(10)]
        free = [nginx.ask("/board/") for _ in range(2)]
    assert {(reply.status_code, reply.headers["Retry-After"]) for reply in busy} == {(503, "5")}
    assert [reply.status_code for reply in free] == [200, 200]
    assert (len(one.seen), len(other.seen)) == (6, 6)
