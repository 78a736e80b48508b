"""100,000 wheel records and 5,000 cars from their files, and how long a crew waits meanwhile."""

import json
import os
import random
import resource
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from datetime import date, timedelta
from threading import Event, Thread
from uuid import uuid4

RECORDS, WHEELSETS = 100_000, 2400
CARS = 5000
TARGET, MOST_MB = 8, 300


def wheel_file(numbers, count):
    """Each wheelset wears, and is turned in time; but for one in a hundred, at the end."""
    rng, rounds = random.Random(7), -(-count // len(numbers))
    lines = [
        "asset;date;flange_thickness_left_mm;flange_thickness_right_mm;tread_wear_left_mm;tread_wear_right_mm"
    ]
    for index in range(count):
        turn, wheelset = divmod(index, len(numbers))
        age, worn = turn % 12, 3 * (wheelset % 100 == 0 and turn >= rounds - 2)
        flanges = (32 - 0.4 * age - 2 * worn + rng.gauss(0, 0.2) for _side in range(2))
        treads = (abs(0.2 * age + rng.gauss(0, 0.1)) for _side in range(2))
        day = date(2026, 5, 1) - timedelta(days=30 * (rounds - turn) + wheelset % 28)
        figures = (f"{figure:.1f}".replace(".", ",") for figure in (*flanges, *treads))
        lines.append(";".join([numbers[wheelset], f"{day:%d.%m.%Y}", *figures]))
    return "\r\n".join(lines).encode()


@contextmanager
def longest_wait(database, waits):
    """Asks for SQLite's write lock twenty times a second, as a crew's entry would."""
    done = Event()

    def ask():
        own = sqlite3.connect(database, timeout=600, isolation_level=None)
        while not done.wait(0.05):
            started = time.perf_counter()
            own.execute("BEGIN IMMEDIATE")
            waits.append(time.perf_counter() - started)
            own.execute("ROLLBACK")
        own.close()

    (asker := Thread(target=ask)).start()
    try:
        yield
    finally:
        done.set()
        asker.join()


def measure():
    """In a process of its own, for its memory."""
    import django
    import time_machine

    django.setup()
    from django.core.files.base import ContentFile
    from django.core.management import call_command
    from django.db import connection, transaction

    from inspections.imports.processing import process
    from inspections.imports.taking_back import ask_to_take_back
    from inspections.imports.uploading import apply_import, settle_import, upload_import
    from inspections.journal.models import Entry, Journal
    from inspections.logins.credentials import Signer
    from inspections.register.models import Asset
    from inspections.rules.names import match_key
    from tests.world import START, World

    time_machine.travel(START).start()
    call_command("migrate", verbosity=0)
    world = World()
    passport, numbers = (
        {"vehicle": "car", "back_to_back_mm": "1440"},
        [f"W{n}" for n in range(WHEELSETS)],
    )
    own = {"kind": "wheelset", "unit": world.units["north"], "passport": passport}
    Asset.objects.bulk_create(
        Asset(number=n, number_key=n.lower(), match_key=match_key(n), **own) for n in numbers
    )
    file, who = ContentFile(wheel_file(numbers, RECORDS), "wheels.csv"), {"author": world.foreman}
    what = {"kind": "readings", "variant": "wheelset.measurement", "unit": world.units["north"]}

    waits = []

    def timed(job):
        started = time.perf_counter()
        with longest_wait(connection.settings_dict["NAME"], waits):
            process(job, now=world.now)
        job.refresh_from_db()
        return time.perf_counter() - started

    seconds = {
        "read": timed(job := upload_import(id=uuid4(), file=file, **what, **who, now=world.now))
    }
    chosen = {"options": {"mode": "history"}, "columns": job.columns, "fixed": {}}
    seconds["check"] = timed(job := settle_import(job=job, **chosen, **who, now=world.now))
    seconds["apply"] = timed(job := apply_import(job=job, **who))
    assert job.summary["counts"]["added"] == RECORDS, (job.problem, job.summary)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

    seconds["wait"], waits[:] = max(waits), []
    cars = ContentFile(
        "\n".join(["number", *map(str, range(10_000, 10_000 + CARS))]).encode(), "c.csv"
    )
    what |= {"kind": "assets", "variant": "car"}
    timed(listed := upload_import(id=uuid4(), file=cars, **what, **who, now=world.now))
    chosen = {"options": {}, "columns": listed.columns, "fixed": {}}
    seconds["cars: check"] = timed(
        listed := settle_import(job=listed, **chosen, **who, now=world.now)
    )
    seconds["cars: apply"] = timed(listed := apply_import(job=listed, **who))
    listed = ask_to_take_back(job=listed, reason="Timed", signer=Signer(world.chief), now=world.now)
    seconds["cars: take back"] = timed(listed)
    assert listed.state == "taken_back", listed.problem
    seconds["cars: wait"] = max(waits)

    journal, took = Journal.objects.create(unit=world.units["north"], book="baseline"), 0
    imported = list(Entry.objects.filter(refers_to__sheet=job.uuid).values_list("id", flat=True))
    with transaction.atomic():
        for start in range(0, RECORDS, 5000):
            rows = list(Entry.objects.filter(id__in=imported[start : start + 5000]))
            for number, row in enumerate(rows, start + 1):
                row.id, row.uuid, row.journal, row.number = None, uuid4(), journal, number
            started = time.perf_counter()
            Entry.objects.bulk_create(rows)
            took += time.perf_counter() - started
        started = time.perf_counter()
    print(json.dumps(seconds | {"baseline": took + time.perf_counter() - started, "peak": peak}))


def main():
    with tempfile.TemporaryDirectory() as folder:
        env = os.environ | {
            "DJANGO_SETTINGS_MODULE": "metro.settings",
            "METRO_DATA_DIR": folder,
            "DATABASE_URL": "",
        }
        done = subprocess.run(
            [sys.executable, "-m", __spec__.name, "measure"],
            env=env,
            stdout=subprocess.PIPE,
            check=True,
        )
    found = json.loads(done.stdout)
    total = found["read"] + found["check"] + found["apply"]
    ratio = total / found["baseline"]
    print(f"Importing {RECORDS:,} wheel records, on SQLite")
    for stage in ("check", "apply", "baseline"):
        print(f"{found[stage]:6.1f} s: {stage}")
    quick, small = (
        "met" if met else "MISSED" for met in (ratio <= TARGET, found["peak"] < MOST_MB)
    )
    print(f"{ratio:6.1f} times bulk_create, checking included (target {TARGET}: {quick})")
    print(f"{found['peak']:6.0f} MB at the peak (target {MOST_MB}: {small})")
    print(f"{found['wait']:6.1f} s: a crew's longest wait")
    print(f"Importing {CARS:,} cars")
    for stage in ("check", "apply", "take back"):
        print(f"{found[f'cars: {stage}']:6.1f} s: {stage}")
    print(f"{found['cars: wait']:6.1f} s: a crew's longest wait")


if __name__ == "__main__":
    measure() if sys.argv[1:] else main()
