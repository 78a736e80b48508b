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


class Load:
    def __init__(self, cluster, crews, each):
        self.cluster, self.acknowledged, self.failures = cluster, [], []
        self.deadline = time.monotonic() + 1500
        self.pool = ThreadPoolExecutor(len(crews))
        self.clients = [
            self.pool.submit(self._client, crew, each, n) for n, crew in enumerate(crews)
        ]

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
            made = self._send(webs, "entries", entry | {"id": str(uuid4())}, crew["tokens"][0])
            self.acknowledged.append(made["id"])
            unsigned.append({"id": made["id"], "hash": made["hash"]})
            if len(unsigned) == SIGNED_TOGETHER:
                for token in crew["tokens"]:
                    self._send(webs, "signatures", {"entries": unsigned, "secret": PASSWORD}, token)
                unsigned = []

    def _send(self, webs, route, body, token):
        while time.monotonic() < self.deadline:
            try:
                status, reply = self.cluster.call(next(webs), f"/api/v1/{route}/", body, token)
            except (OSError, HTTPException, ValueError) as error:
                status, reply = None, repr(error)
            if status == 201:
                return reply
            assert status in (None, 503), reply
            self.failures.append(reply)
            time.sleep(0.3)
        raise TimeoutError(self.failures[-3:])
