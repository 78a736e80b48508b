from django.urls import reverse
from django.utils.translation import gettext as _


def tabs() -> list[tuple[str, str]]:
    pages = (
        (_("Fleet"), "fleet"),
        (_("Readiness book"), "releases"),
        (_("Drivers’ remarks"), "remarks"),
        (_("Repeat faults"), "repeats"),
        (_("Lathe plan"), "lathe"),
        (_("Reliability"), "reliability"),
    )
    return [(label, reverse(route)) for label, route in pages]
