"""One request at a time, by turns with the baseline's, so that both meet the same machine."""

from collections import defaultdict
from itertools import cycle
from uuid import uuid4

from tests.benchmarks.speed.building import UNSIGNED
from tests.benchmarks.speed.serving import Client
from tests.world import GOOD_WHEELS, PASSWORD

WARM_UP, ROUNDS, BOARD_EVERY = 20, 300, 5
PAGES = "/ /board/ /assets/ /journal/ /defects/ /deadlines/ /fleet/ /escalators/ /rules/ /tracks/"


def measurement(crew, wheelset, procedure="wheelset.measurement"):
    given = {"id": str(uuid4()), "asset": wheelset, "procedure": procedure}
    return given | {"instrument": crew["gauge"], "readings": GOOD_WHEELS}


def baseline_requests(server, token):
    client, rows = Client(server, token), cycle(range(1, 100_000, 331))
    note = {"text": "Flange 29 mm", "written_at": "2026-05-12T01:30:00Z"}
    return {
        "write": lambda: client.send("/notes/", note),
        "list": lambda: client.send("/notes/"),
        "read": lambda: client.send(f"/notes/{next(rows)}/"),
    }


def metro_requests(server, scene):
    crew = next(crew for crew in scene["crews"] if crew["post"] == "fitter")
    fitter, head = Client(server, crew["token"]), Client(server, scene["head"]["token"])
    browser, wheelsets, cars = Client(server), cycle(crew["wheelsets"]), cycle(crew["cars"])
    browser.log_in(scene["head"]["login"], PASSWORD)
    for page in PAGES.split():
        browser.send(page)

    def record(*procedure):
        return fitter.send("/api/v1/entries/", measurement(crew, next(wheelsets), *procedure))

    return {
        "record": lambda: record(UNSIGNED),
        "record for signing": record,
        "list": lambda: fitter.send("/api/v1/entries/"),
        "read": lambda: fitter.send(f"/api/v1/assets/{next(cars)}/readiness/"),
        "board": lambda: head.send("/api/v1/trains/?limit=100"),
        "board page": lambda: browser.send("/board/"),
    }


def by_turns(requests):
    """`requests` holds each server's. Gives the times, by server and request."""
    times = defaultdict(list)
    for turn in range(WARM_UP + ROUNDS):
        for server, own in requests.items():
            for name, send in own.items():
                if "board" not in name or turn % BOARD_EVERY == 0:
                    took = send()
                    times[server, name] += [took] if turn >= WARM_UP else []
    return times
