"""The set-up for several machines in docs/production.md, while one of them is cut off."""

from contextlib import ExitStack, suppress
from types import SimpleNamespace

import pytest
import requests

from tests.inbox import Inbox
from tests.servers import wait_for
from tests.services.infrastructure import Postgres, Redis, running
from tests.services.load import Load, check_nothing_was_lost
from tests.services.network import HUB, network_of
from tests.services.nginx import Nginx

pytestmark = pytest.mark.slow
CLIENTS, EACH = 4, 100


def through(nginx):
    def call(_web, path, body, token):
        headers = {"Authorization": f"Bearer {token}"}
        reply = nginx.ask(path, "POST" if body else "GET", json=body, headers=headers)
        return reply.status_code, reply.json()  # nginx's own errors are no JSON, and are retried

    return SimpleNamespace(ports=["nginx"], call=call)


def health_of(machine):
    with suppress(requests.RequestException):
        address = f"http://{machine.address}:8000/healthz"
        return requests.get(address, timeout=60).json()
    return {}


def test_work_goes_on_while_a_machine_that_holds_a_lock_is_cut_off(cluster, tmp_path):
    with ExitStack() as started:
        network = started.enter_context(network_of(2))
        servers = [started.enter_context(running(kind, HUB)) for kind in (Postgres, Redis)]
        started.callback((metro := cluster(*servers)).close)
        crews, depot = metro.ask("set_up_with_a_depot", CLIENTS)
        nginx = Nginx(tmp_path, [f"{machine.address}:8000" for machine in network.machines])
        started.enter_context(nginx.running())
        inbox = started.enter_context(Inbox().listening(metro.smtp_port, host=HUB))
        metro.env |= {
            "METRO_URL": f"https://127.0.0.1:{nginx.https}",
            "EMAIL_URL": f"smtp://{HUB}:{metro.smtp_port}",
            "METRO_RETRY_SECONDS": "10",
        }
        first, second = network.machines
        for machine in network.machines:
            with machine.entered():
                metro.start(f"{machine.name}-web", "web", f"--host={machine.address}")
                metro.start(f"{machine.name}-background", "background")
        wait_for(lambda: all(map(health_of, network.machines)))

        with Load(through(nginx), crews, EACH, depot) as load:
            load.reach(60)
            with second.entered():
                metro.hold_unit("North unit", METRO_PROCESS="web")
            network.cut_off(second)
            # More than the south depot's crews make in all, so the north's have gone on too.
            load.reach(CLIENTS * EACH * 3 // 4)
            assert any("busy" in str(reply) for reply in load.failures)
            with second.entered():  # it gives up on the database, and does not hang
                assert health_of(second)["database"] == "down"
            network.connect(second)
            wait_for(lambda: health_of(second).get("database") == "ok")
            network.cut_off(first)  # so the one that came back must do the rest, acts and mail too
        check_nothing_was_lost(metro, load, inbox, CLIENTS * EACH)
        assert all(process.poll() is None for process in metro.processes.values())
