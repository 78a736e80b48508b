"""A depot of 35 trains of eight cars, all back from the line, with nothing yet done tonight."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone, translation

from metro.demo import night
from metro.demo.depot import Depot
from metro.demo.register import load_register

NUMBERS = range(101, 136)  # the last has no route tonight


@transaction.atomic
@translation.override("en")
def load():
    now = timezone.now()
    start, routes = now - timedelta(days=2), night.timetable(len(NUMBERS))
    register = load_register(language="en", time_zone=night.night_zone(now), now=start)
    depot = Depot(register, start, "north", "fitter", "foreman", "driver")
    trains = [night.add_new_train(depot, number) for number in NUMBERS]
    night.line_up(depot, trains, routes[:-1])
    for train, route in zip(trains, routes, strict=True):
        night.release_yesterday(depot, train, route, now)
