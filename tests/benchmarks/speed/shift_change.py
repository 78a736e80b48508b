"""Fifty people log in together, the fitters' phones take their copies, and all work."""

import json
import random
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

from tests.benchmarks.speed.requests import COPY, measurement
from tests.benchmarks.speed.serving import Client
from tests.world import PASSWORD

SECONDS, PAUSE = 90, (2, 8)
START_UP = 20  # seconds, for the workers to start and the servers to load the rulebook


def shift_change(server, scene):
    """Gives the times by step. Any error ends the benchmark."""
    for _request in range(START_UP):
        Client(server).log_in(scene["head"]["login"], PASSWORD)
        time.sleep(1)
    times, until = defaultdict(list), time.monotonic() + SECONDS

    def work(index, crew):
        rng, browser, api = random.Random(index), Client(server), Client(server, crew["token"])
        times["log in, all at one moment"].append(browser.log_in(crew["login"], PASSWORD))
        steps = _foreman if crew["post"] == "foreman" else _fitter
        if crew["post"] == "fitter":
            time.sleep(rng.uniform(*PAUSE))
            times["the phone's copy"].append(browser.send(COPY))
        while True:
            for name, took in steps(browser, api, crew, rng):
                times[name].append(took)
                time.sleep(rng.uniform(*PAUSE))
                if time.monotonic() > until:
                    return

    with ThreadPoolExecutor(len(scene["crews"])) as pool:
        for person in [pool.submit(work, *each) for each in enumerate(scene["crews"])]:
            person.result()
    return times


def _foreman(browser, _api, crew, rng):
    yield "home page", browser.send("/") + browser.send("/board/counts/")
    yield "board of 50 trains", browser.send("/board/")
    yield "a car's page", browser.send(f"/assets/{rng.choice(crew['cars'])}/")


def _fitter(browser, api, crew, rng):
    index = rng.randrange(len(crew["cars"]))
    car, wheelsets = crew["cars"][index], crew["wheelsets"][4 * index : 4 * index + 4]
    yield "home page", browser.send("/")
    yield "a car's page", browser.send(f"/assets/{car}/")
    yield "its form", browser.send(f"/assets/{car}/record/wheelset.measurement/")
    batch = {"entries": [measurement(crew, wheelset) for wheelset in wheelsets]}
    yield "record four wheelsets", api.send("/api/v1/entries/batch/", batch)
    seen = [{"id": entry["id"], "hash": entry["hash"]} for entry in json.loads(api.text)]
    yield "sign them", api.send("/api/v1/signatures/", {"entries": seen, "secret": PASSWORD})
