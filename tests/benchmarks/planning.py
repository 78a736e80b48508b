"""Drafted plans beside "do it when it is due soon", in the simulated depot. Run by `make bench`."""

import json
import os
import subprocess
import sys
from statistics import fmean

DAYS, SIZE = 90, {"trains": 35, "routes": 30, "cover": 2}
CAPACITY = {"night_visits": 4, "day_visits": 4, "in_service": 32}
WAYS = ("drafted plans", "when due soon")


def measure(way):
    """In a process of its own, with a new database."""
    import django
    import time_machine

    django.setup()
    from django.core.management import call_command
    from django.test.utils import setup_test_environment

    from tests.clients import api_client
    from tests.simulation.office import Office
    from tests.simulation.planned_depot import PlannedDepot
    from tests.simulation.planners import ByThePlan, WhenDueSoon
    from tests.world import START, World

    setup_test_environment()
    clock = time_machine.travel(START).start()
    call_command("migrate", verbosity=0)
    world = World()
    clock.move_to(START.replace(hour=9), tick=False)
    world.update(world.train, unit=world.units["south"])
    depot = PlannedDepot(world, office := Office(world, api_client, clock, seed=1), **SIZE)
    depot.live(ByThePlan(office, **CAPACITY) if way == WAYS[0] else WhenDueSoon(office), DAYS)

    def busiest(shift):
        return max(len(trains) for (_day, own), trains in depot.visits.items() if own == shift)

    return {
        "visits": sum(map(len, depot.visits.values())),
        "train-days out of service": sum(
            len(t) for (_d, s), t in depot.visits.items() if s == "day"
        ),
        "unused km at each ТО-2": fmean(depot.unused_km["to2"]),
        "unused km at each ТО-3": fmean(depot.unused_km["to3"]),
        "visits in the busiest night": busiest("night"),
        "visits in the busiest day": busiest("day"),
        "mornings with too few trains": sum(m["able"] < SIZE["routes"] for m in depot.mornings),
        "times overdue or unable to run": len(depot.overdue),
    }


def main():
    env = os.environ | {"DJANGO_SETTINGS_MODULE": "tests.settings", "METRO_TEST_DATABASE_URL": ""}
    command = [sys.executable, "-m", __spec__.name]
    runs = [subprocess.Popen([*command, way], env=env, stdout=subprocess.PIPE) for way in WAYS]
    ours, baseline = [json.loads(run.communicate()[0]) for run in runs]
    print(f"{f'{DAYS} days of 35 trains':32}{WAYS[0]:>15}{WAYS[1]:>15}  ratio")
    for name, figure in ours.items():
        ratio = f"{figure / baseline[name]:7.2f}" if baseline[name] else ""
        print(f"{name:32}{figure:15.0f}{baseline[name]:15.0f}{ratio}")


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1]))) if sys.argv[1:] else main()
