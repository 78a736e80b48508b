"""Each kind of query, by turns with the baseline's list."""

import gzip
from collections import defaultdict
from urllib.parse import urlencode

from tests.benchmarks.speed.serving import Client
from tests.world import PASSWORD

WARM_UP, ROUNDS = 6, 30
BASELINE = ("baseline", "list")
READERS = {"one region": "regional", "whole metro": "chief"}
NO_HIT = "пантограф"
QUERIES = (
    *("№ 1012", "вагон 1012-1", "81-717", "двигатель 18461"),
    *("двери", "ползуны", "токоприёмники", "не закрываются двери 1012", "ТО-1"),
    "тормоз",  # also in the titles of many procedures
    "вагон",  # a kind of asset, and in a fifth of the remarks
    NO_HIT,
)


def by_turns(baseline_list, server):
    """Gives the times, by reader and query. The baseline goes before every search."""
    browsers, times = {reader: Client(server) for reader in READERS}, defaultdict(list)
    for reader, browser in browsers.items():
        browser.log_in(READERS[reader], PASSWORD)
        browser.headers["Accept-Language"] = "ru"
    for turn in range(WARM_UP + ROUNDS):
        if turn == WARM_UP:
            times.clear()
        for reader, browser in browsers.items():
            for query in QUERIES:
                times[BASELINE].append(baseline_list())
                times[reader, query].append(browser.send(f"/search/?{urlencode({'q': query})}"))
                is_found = b'class="hits"' in _unpacked(browser.text)
                assert is_found == (query != NO_HIT), (reader, query)
    return times


def _unpacked(reply):
    return gzip.decompress(reply) if reply.startswith(b"\x1f\x8b") else reply
