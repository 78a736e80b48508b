"""One request at a time, by turns with the baseline's, so that both meet the same machine."""

import json
from collections import defaultdict
from itertools import cycle
from uuid import uuid4

from tests.benchmarks.speed.building import UNSIGNED
from tests.benchmarks.speed.serving import Client
from tests.district import as_designed
from tests.world import GOOD_WHEELS, PASSWORD

WARM_UP, ROUNDS = 20, 300
COPY, RELEASED_AT_ONCE = "/api/v1/offline/copy/", 35
# The slower ones go once in so many turns.
EVERY = {"board": 5, "home": 5, "a car": 5, "copy": 20, "release": 100, "sheet": 20}
POINTS = 400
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


def _first(post, scene):
    return next(crew for crew in scene["crews"] if crew["post"] == post)


def _unchanged_copy(phone):
    took = phone.send(COPY, tag=phone.tag)
    assert phone.status == 304
    return took


def _release_many(head):
    """Withdraws 35 releases, which is not timed, and signs them again."""
    head.send("/api/v1/trains/?limit=100")
    trains = [train for train in json.loads(head.text)["results"] if train["release"]]
    signed = {"secret": PASSWORD}
    for train in (trains := trains[:RELEASED_AT_ONCE]):
        annulment = {"id": str(uuid4()), "reason": "To be timed", **signed}
        head.send(f"/api/v1/entries/{train['release']['entry']}/annul/", annulment)
    head.send("/api/v1/trains/?limit=100")
    seen = {train["id"]: train["full_fingerprint"] for train in json.loads(head.text)["results"]}
    orders = [
        {"id": str(uuid4()), "train": train["id"], "seen": seen[train["id"]], "acknowledged": True}
        for train in trains
    ]
    took = head.send("/api/v1/trains/release-many/", {"trains": orders, **signed})
    assert len(json.loads(head.text)["entries"]) == RELEASED_AT_ONCE, head.text
    return took


def _save_sheet(trackman, own):
    """In ms for each 100 points. One point in a hundred fails. Signing it is not timed."""
    points = []
    for n in range(POINTS):
        gauge, cant = map(round, as_designed(n * 4))
        readings = {"gauge_mm": str(gauge + (12 if n % 100 == 50 else 1)), "cant_mm": str(cant)}
        points.append({"id": str(uuid4()), "place": f"{n * 4} м", "readings": readings})
    sheet = {"asset": own["track"], "procedure": "track.geometry", "instrument": own["gauge"]}
    took = trackman.send("/api/v1/entries/sheet/", sheet | {"points": points})
    saved = json.loads(trackman.text)
    assert [point["verdict"] for point in saved].count("fit") == POINTS * 0.99
    seen = [{"id": point["id"], "hash": point["hash"]} for point in saved]
    trackman.send("/api/v1/signatures/", {"entries": seen, "secret": PASSWORD})
    return took * 100 / POINTS


def metro_requests(server, scene):
    crew = _first("fitter", scene)
    fitter, head = Client(server, crew["token"]), Client(server, scene["head"]["token"])
    browser, wheelsets, cars = Client(server), cycle(crew["wheelsets"]), cycle(crew["cars"])
    browser.log_in(scene["head"]["login"], PASSWORD)
    for page in PAGES.split():
        browser.send(page)
    phone, desk, foreman = Client(server), Client(server), _first("foreman", scene)
    phone.log_in(crew["login"], PASSWORD)
    desk.log_in(foreman["login"], PASSWORD)

    trackman = Client(server, scene["trackman"]["token"])

    def record(*procedure):
        return fitter.send("/api/v1/entries/", measurement(crew, next(wheelsets), *procedure))

    return {
        "record": lambda: record(UNSIGNED),
        "record for signing": record,
        "list": lambda: fitter.send("/api/v1/entries/"),
        "read": lambda: fitter.send(f"/api/v1/assets/{next(cars)}/readiness/"),
        "board": lambda: head.send("/api/v1/trains/?limit=100"),
        "board page": lambda: browser.send("/board/"),
        "home, foreman": lambda: desk.send("/"),
        "home, its counts": lambda: desk.send("/board/counts/"),
        "home, fitter": lambda: phone.send("/"),
        "a car's page": lambda: phone.send(f"/assets/{next(cars)}/"),
        "copy, first": lambda: phone.send(COPY),
        "copy, unchanged": lambda: _unchanged_copy(phone),
        "sheet, for 100 points": lambda: _save_sheet(trackman, scene["trackman"]),
        "release 35": lambda: _release_many(head),
    }


def by_turns(requests):
    """`requests` holds each server's. Gives the times, by server and request."""
    times = defaultdict(list)
    for turn in range(WARM_UP + ROUNDS):
        for server, own in requests.items():
            for name, send in own.items():
                every = next((n for start, n in EVERY.items() if name.startswith(start)), 1)
                if (turn - WARM_UP) % every == 0:
                    took = send()
                    times[server, name] += [took] if turn >= WARM_UP else []
    return times
