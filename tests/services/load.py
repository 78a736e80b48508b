"""Clients that record and sign by the API, and send the same again until it is answered."""

import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from itertools import cycle
from uuid import uuid4

from tests.servers import wait_for
from tests.world import GOOD_WHEELS, PASSWORD

SIGNED_TOGETHER = 10
WITH_AN_ACT = 50  # one entry in so many; every other of those is unfit, and is mailed


def new_id():
    return str(uuid4())


class Load:
    def __init__(self, cluster, crews, each, depot=None):
        """With a `depot`, its foreman orders work and releases trains while the crews last."""
        self.cluster, self.acknowledged, self.failures = cluster, [], []
        self.orders, self.ordered_work, self.releases = [], [], []
        self.deadline = time.monotonic() + 1500
        self.pool = ThreadPoolExecutor(len(crews) + 1)
        self.clients = [
            self.pool.submit(self._client, crew, each, n) for n, crew in enumerate(crews)
        ]
        if depot:
            self.clients.append(self.pool.submit(self._foreman, depot, [*self.clients]))

    def __enter__(self):
        return self

    def __exit__(self, failed, *_details):
        if failed:
            self.deadline = 0
        self.pool.shutdown()
        for client in [] if failed else self.clients:
            client.result()

    def reach(self, count):
        wait_for(
            lambda: (
                len(self.acknowledged) >= count
                or any(c.done() and c.exception() for c in self.clients)
            ),
            900,
        )

    def _client(self, crew, count, index):
        names = list(self.cluster.ports)
        webs, unsigned = cycle(names[index % len(names) :] + names[: index % len(names)]), []
        for number in range(count):
            entry = {
                "asset": crew["car"],
                "procedure": "maintenance.to1",
                "readings": {"faults": []},
            }
            if number % WITH_AN_ACT == 0:
                thin = {"flange_thickness_left_mm": "24,8"} if number % (2 * WITH_AN_ACT) else {}
                entry = {
                    "asset": crew["wheelset"],
                    "procedure": "wheelset.measurement",
                    "readings": GOOD_WHEELS | thin,
                }
            made = self._send(webs, "entries", entry | {"id": new_id()}, crew["tokens"][0])
            self.acknowledged.append(made["id"])
            unsigned.append({"id": made["id"], "hash": made["hash"]})
            if len(unsigned) == SIGNED_TOGETHER:
                for token in crew["tokens"]:
                    self._send(webs, "signatures", {"entries": unsigned, "secret": PASSWORD}, token)
                unsigned = []

    def _foreman(self, depot, crews):
        webs, (fitter, foreman) = cycle(self.cluster.ports), depot["tokens"]

        def twice(route, body, token=foreman):
            """As if the first reply were lost."""
            first, again = (self._send(webs, route, body, token) for _try in range(2))
            assert first.get("id") == again.get("id")
            return again

        while not all(crew.done() for crew in crews):
            work = {}
            for train, car in depot["trains"]:
                job = {"procedure": "maintenance.to1", "day": depot["day"], "shift": "night"}
                order = twice("work-orders", job | {"id": new_id(), "asset": train})
                self.orders.append(order["id"])
                entry = {"asset": car, "procedure": job["procedure"], "readings": {"faults": []}}
                made = self._send(webs, "entries", entry | {"id": new_id()}, fitter)
                self.ordered_work.append(made["id"])
                work[train] = [{"id": made["id"], "hash": made["hash"]}]
            signed = {"entries": [each for [each] in work.values()], "secret": PASSWORD}
            self._send(webs, "signatures", signed, fitter)
            trains = [
                {"id": new_id(), "train": train, "work": work[train], "acknowledged": True}
                | {"seen": self._send(webs, f"trains/{train}", None, foreman)["full_fingerprint"]}
                for train in work
            ]
            outcome = twice("trains/release-many", {"trains": trains, "secret": PASSWORD})
            assert outcome["left_out"] == []
            for release in trains:
                self.releases.append(release["id"])
                annulment = {"id": new_id(), "reason": "To release again", "secret": PASSWORD}
                self._send(webs, f"entries/{release['id']}/annul", annulment, foreman)

    def _send(self, webs, route, body, token):
        while time.monotonic() < self.deadline:
            try:
                status, reply = self.cluster.call(next(webs), f"/api/v1/{route}/", body, token)
            except (OSError, HTTPException, ValueError) as error:
                status, reply = None, repr(error)
            if status == (201 if body else 200):
                return reply
            assert status in (None, 503), reply
            self.failures.append(reply)
            time.sleep(0.3)
        raise TimeoutError(self.failures[-3:])


def check_nothing_was_lost(metro, load, inbox, total):
    """`total` is how many entries the crews were to make."""
    wait_for(lambda: metro.ask("is_settled"), 400)
    stock = metro.ask("stock")
    assert len(set(load.acknowledged)) == total
    assert sorted(stock["entries"]) == sorted(load.acknowledged + load.ordered_work)
    assert (stock["unsigned"], stock["signatures"]) == (0, 2 * len(stock["entries"]))
    assert sorted(stock["releases"]) == sorted(load.releases) != []
    # Each order is there once, and was closed by the work that was done for it.
    assert sorted(stock["orders"]) == sorted([order, "done"] for order in load.orders)
    for numbers in stock["numbers"].values():
        assert numbers == list(range(1, len(numbers) + 1))
    assert stock["acts"] == list(range(1, len(stock["acts"]) + 1))
    assert stock["acts_by_kind"]["inspection"] == total // WITH_AN_ACT
    assert stock["acts_by_kind"]["release"] == len(load.releases)
    assert len(stock["messages"]) >= total // (2 * WITH_AN_ACT)
    assert set(stock["messages"]) <= {letter["Message-ID"] for letter in inbox.letters}
    verified = metro.run("verify")
    assert verified.returncode == 0, verified.stdout
    assert "against 0 checkpoint" not in verified.stdout
