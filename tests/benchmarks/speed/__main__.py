"""The table of docs/speed.md. `make bench` runs it on a PostgreSQL of its own."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import django
import psycopg

from tests.servers import DATABASE, METRO, ROOT

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from tests.benchmarks.speed import requests, searching  # noqa: E402
from tests.benchmarks.speed.serving import serving, working  # noqa: E402
from tests.benchmarks.speed.shift_change import shift_change  # noqa: E402

REGIONS = {"usual": 1, "large": 10}
# Each request's baseline, and the most that it may take against it.
TARGETS = {
    "record": ("write", 4),
    "record for signing": ("write", 4),
    "list": ("list", 3),
    "read": ("read", 4),
    "board": ("list", 15),
    "board page": ("list", 15),
    "home, foreman": ("list", 12),
    "home, its counts": ("list", 12),
    "home, fitter": ("list", 12),
    "a car's page": ("list", 10),
    "copy, first": ("list", 80),
    "copy, unchanged": ("list", 5),
    "sheet, for 100 points": ("write", 40),
    "release 35": ("list", 250),
}
LARGE, ACT, MOST_MB, SHIFT, DRAFT, SEARCH = 1.3, 1.3, 110, 150, 1000, 15


class Metro:
    """Built unless its folder holds one from an earlier run."""

    def __init__(self, size, folder):
        self.size, name = size, f"bench_{size}"
        self.env = os.environ | {
            "DJANGO_SETTINGS_MODULE": "metro.settings",
            "DATABASE_URL": f"{DATABASE.rpartition('/')[0]}/{name}",
            "METRO_DATA_DIR": str(folder / size),
            "MALLOC_ARENA_MAX": "1",
            "METRO_REQUESTS_PER_MINUTE": str(10**6),
        }
        if not (kept := folder / size / "scene.json").exists():
            print(f"Building the {size} metro …", flush=True)
            with psycopg.connect(DATABASE, autocommit=True) as server:
                server.execute(f"CREATE DATABASE {name}")
            kept.write_text(json.dumps(self.ask("building", f"build({REGIONS[size]})")))
        self.scene = json.loads(kept.read_text())

    def output(self, *command):
        return subprocess.check_output(command, env=self.env, cwd=ROOT, text=True)

    def ask(self, module, call):
        code = f"import json; from {__package__} import {module} as m; print(json.dumps(m.{call}))"
        return json.loads(self.output(*METRO, "shell", "-v0", "-c", code))


def slowest(times):
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


def spread(times):
    return f"{statistics.median(times):8.1f} {slowest(times):8.1f}"


def against(figure, most):
    return f"{figure:6.2f} (target {most}: {'met' if figure <= most else 'MISSED'})"


def ratio(times, others):
    return statistics.median(times) / statistics.median(others)


def time_requests(metros):
    with ExitStack() as stack:
        own, servers = {}, {}
        for metro in metros:
            token = metro.output(sys.executable, "-m", f"{__package__}.baseline").strip()
            bare = stack.enter_context(serving(f"{__package__}.baseline", metro.env))
            web = stack.enter_context(serving(f"{__package__}.installed", metro.env))
            own[f"{metro.size} baseline"] = requests.baseline_requests(bare, token)
            own[metro.size] = requests.metro_requests(web, metro.scene)
            servers[metro.size] = web, bare
        times = requests.by_turns(own)
        print(f"\n{'Requests, in ms':36}  median      p95  against its baseline")
        for (server, name), taken in times.items():
            line = f"{server:15} {name:19} {spread(taken)}"
            if server in REGIONS:
                baseline, most = TARGETS[name]
                line += against(ratio(taken, times[f"{server} baseline", baseline]), most)
            if server == "large" and ("usual", name) in times:
                line += f"; against usual{against(ratio(taken, times['usual', name]), LARGE)}"
            print(line)
        for size, (web, bare) in servers.items():
            resident = against(web.resident_mb(), MOST_MB)
            print(f"{size}: a web process, in MB: {resident}; baseline {bare.resident_mb():.0f}")


def time_background(metros):
    for metro in metros:
        medians = metro.ask("background", "sweeps()").items()
        print(f"{metro.size}: sweep:", ", ".join(f"{due} due {ms:.0f} ms" for due, ms in medians))
    acts = metros[0].ask("background", "acts()")
    print(f"An act, in ms: {spread(acts['ours'])}; bare WeasyPrint {spread(acts['bare'])}", end="")
    print(against(ratio(acts["ours"], acts["bare"]), ACT))


def time_verify(metros):
    for metro in metros:
        events, started = metro.ask("background", "events()"), time.perf_counter()
        process = subprocess.Popen([*METRO, "verify", "-v0"], env=metro.env)
        _pid, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        took = time.perf_counter() - started
        print(f"{metro.size}: verify: {events:,} events in {took:.0f} s,", end=" ")
        print(f"{took / events * 1e6:.0f} µs each, {usage.ru_maxrss / 1024:.0f} MB at the peak")


def baseline_list(metro):
    """In ms, on the idle machine."""
    token = metro.output(sys.executable, "-m", f"{__package__}.baseline").strip()
    with serving(f"{__package__}.baseline", metro.env) as bare:
        own = {"baseline": {"list": requests.baseline_requests(bare, token)["list"]}}
        return statistics.median(requests.by_turns(own)["baseline", "list"])


def time_drafts(metros):
    metro = metros[0]
    listed, drafts = baseline_list(metro), metro.ask("background", "drafts()")
    print(f"\nA month drafted for {drafts['cars']} cars, {drafts['orders']} orders, in ms:", end="")
    print(spread(drafts["times"]), against(statistics.median(drafts["times"]) / listed, DRAFT))


def time_shift_change(metros):
    metro = metros[0]
    listed = baseline_list(metro)
    with working(metro.env), serving(f"{__package__}.installed", metro.env, workers=2) as web:
        times = shift_change(web, metro.scene)
    heading = f"50 users on the {metro.size} metro, in ms"
    print(f"\n{heading:36}  median      p95  requests  p95 against the list, {listed:.1f}")
    for name, taken in times.items():
        print(f"{name:35} {spread(taken)} {len(taken):9}", against(slowest(taken) / listed, SHIFT))


def time_search(metros):
    for metro in metros:
        print(f"\n{metro.size}:", metro.ask("notes", "add_notes()"))
        token = metro.output(sys.executable, "-m", f"{__package__}.baseline").strip()
        with (
            serving(f"{__package__}.baseline", metro.env) as bare,
            serving(f"{__package__}.installed", metro.env) as web,
        ):
            times = searching.by_turns(requests.baseline_requests(bare, token)["list"], web)
        listed = times.pop(searching.BASELINE)
        print(f"{'Search, in ms':46}  median      p95  against the list,{spread(listed)}")
        for (reader, query), taken in times.items():
            print(f"{reader:12} {query:32} {spread(taken)}", against(ratio(taken, listed), SEARCH))


PARTS = {
    "requests": time_requests,
    "background": time_background,
    "draft": time_drafts,
    "verify": time_verify,
    "shift": time_shift_change,
    "search": time_search,  # last, since it adds to the metro
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", choices=REGIONS, default=list(REGIONS))
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument(
        "--keep", type=Path, help="a folder, to use the same metros within the hour"
    )
    options = parser.parse_args()
    if not DATABASE:
        parser.error("Run it through scripts/with-servers.")
    with tempfile.TemporaryDirectory() as scratch:
        metros = [Metro(size, options.keep or Path(scratch)) for size in options.sizes]
        for part in options.parts:
            PARTS[part](metros)


main()
