"""From a recording's file to stored findings, beside `numpy.loadtxt` on the same file.

Each trial is a process of its own with a new database, so that its peak memory is its own.
"""

import gc
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

TRIALS = 5
SAMPLES_IN_A_KM = 4_000
HEADER = "km,m,gauge,cant,left,right"
COLUMNS = {"kilometres": "km", "metres": "m", "gauge": "gauge", "cant": "cant"}
COLUMNS |= {"level_left": "left", "level_right": "right"}
# In each kilometre: where an element ends, in metres.
ELEMENTS = (
    ("straight", 300),
    ("transition", 400),
    ("curve", 700),
    ("transition", 800),
    ("straight", 1000),
)
FAULTS_IN_A_KM = 3


def write_file(path, kilometres):
    random, metre = np.random.default_rng(1), np.arange(SAMPLES_IN_A_KM) / 4
    bend = np.interp(metre, (300, 400, 700, 800), (0, 1, 1, 0))
    with path.open("w") as stream:
        stream.write(HEADER + "\n")
        for km in range(kilometres):
            gauge, cant, left, right = random.uniform(-0.3, 0.3, (4, SAMPLES_IN_A_KM))
            gauge += 1522 + 10 * bend
            gauge += np.interp(metre, (100, 110, 120), (0, 5.5, 0)) + (abs(metre - 110) < 1) * 1.5
            left[2_000:2_008] += 8
            right[3_600:3_608] -= 8
            rows = np.column_stack([metre * 0 + km, metre, gauge, cant + 60 * bend, left, right])
            np.savetxt(stream, rows, ["%d", *["%.2f"] * 5], ",")


def design(kilometres):
    for km in range(kilometres):
        start = 0
        for kind, end in ELEMENTS:
            curve = {"radius_m": 500, "cant_mm": 60} if kind == "curve" else {}
            yield {"kind": kind, "start": f"{km} km {start}", "end": f"{km} km {end}", **curve}
            start = end


def trial(path, kilometres):
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    import django
    import time_machine

    django.setup()
    from django.core.files import File
    from django.core.management import call_command
    from django.utils import timezone

    from tests.district import GEOMETRY_LIMITS, District
    from tests.world import START, World
    from track.recordings.processing import process_next
    from track.recordings.roughness import measure_next
    from track.recordings.uploading import upload_recording

    call_command("migrate", verbosity=0)
    with time_machine.travel(START), path.open("rb") as stream:
        world = World()
        district = District(world)
        world.adopt_rules(GEOMETRY_LIMITS)
        district.lay_out(end=f"{kilometres} km", design=list(design(kilometres)))
        # As in use: the worker has run before, and the instrument has its profile.
        district.record(f"{HEADER}\n0,0,1520,0,0,0\n0,1,1520,0,0,0\n".encode(), COLUMNS)
        gc.collect()  # or the setting up's garbage may be collected on this run's time
        started = time.perf_counter()
        given = {
            "track": district.track,
            "instrument": district.trolley,
            "file": File(stream, "run.csv"),
        }
        world.do(upload_recording, district.worker, **given)
        process_next(clock=timezone.now)
        seconds = time.perf_counter() - started
        assert measure_next()
        roughness = time.perf_counter() - started - seconds
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        assert len(world.open_defects()) == FAULTS_IN_A_KM * kilometres
    started = time.perf_counter()
    np.loadtxt(path, delimiter=",", skiprows=1)
    times = {"seconds": seconds, "roughness": roughness, "baseline": time.perf_counter() - started}
    return times | {"megabytes": megabytes}


def measure(lengths):
    """The lengths take turns, so that a drift in the machine's speed touches them alike."""
    trials = {kilometres: [] for kilometres in lengths}
    with tempfile.TemporaryDirectory() as folder:
        for kilometres in lengths:
            write_file(Path(folder, str(kilometres)), kilometres)
        for kilometres in lengths * TRIALS:
            command = [
                sys.executable,
                "-m",
                __spec__.name,
                f"{folder}/{kilometres}",
                str(kilometres),
            ]
            trials[kilometres].append(json.loads(subprocess.check_output(command)))
    for kilometres, own in trials.items():
        found = {key: median(each[key] for each in own) for key in own[0]}
        print(
            f"{kilometres * SAMPLES_IN_A_KM:>9,} samples, "
            f"{kilometres * FAULTS_IN_A_KM:>5,} findings: "
            f"{found['seconds']:.2f} s, loadtxt {found['baseline']:.2f} s, "
            f"ratio {found['seconds'] / found['baseline']:.1f}, peak {found['megabytes']:.0f} MB; "
            f"then its roughness, {found['roughness']:.2f} s"
        )
        yield found


def main():
    print(f"A recording, from file to stored findings (medians of {TRIALS})")
    usual, long = measure([100, 1_000])
    targets = (
        ("times loadtxt", usual["seconds"] / usual["baseline"], 10),
        ("MB at the peak", usual["megabytes"], 300),
        ("times as long for ten times the length", long["seconds"] / usual["seconds"], 12),
    )
    for name, figure, most in targets:
        print(f"{figure:6.1f} {name} (target {most}: {'met' if figure <= most else 'MISSED'})")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(trial(Path(sys.argv[1]), int(sys.argv[2]))))
    else:
        main()
