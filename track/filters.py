from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from inspections.defects.filters import open_or_closed
from inspections.register.models import Line
from inspections.web.filters import ById, Filters, OneOf, Search
from inspections.web.requests import access_for
from track.models import Recording


class OnLine(Filters):
    ON_PAGE = ("q", "line")
    q = Search()
    line = OneOf(Line)


class OfTrack(Filters):
    q = Search("track__search_key")
    track = ById()
    line = OneOf(Line, "track__line")


class Recordings(OfTrack):
    ON_PAGE = ("q", "line", "state")
    state = django_filters.ChoiceFilter(choices=Recording.State.choices, label=_("State"))


class Closures(OfTrack):
    ON_PAGE = ("q", "line", "state")
    state = django_filters.ChoiceFilter(
        choices=[("closed", _("Closed to traffic"))],
        method=lambda rows, _name, _value: rows.in_force(),
        label=_("State"),
    )


class Warnings(Filters):
    ON_PAGE = ("q", "line", "state")
    q = Search("asset__search_key")
    asset = ById()
    line = OneOf(Line, "asset__line")
    state = django_filters.ChoiceFilter(
        choices=[
            ("requested", _("Awaiting the order")),
            ("in_force", _("In force")),
            ("live", _("In force, or yet to begin")),
        ],
        method="filter_state",
        label=_("State"),
    )

    def filter_state(self, rows: Any, _name: str, state: str) -> QuerySet[Any]:
        now = access_for(self.request).now
        if state == "requested":
            return rows.requested()
        return rows.live(now) if state == "live" else rows.in_force(now)


class Windows(Filters):
    ON_PAGE = ("line", "since", "until")

    line = OneOf(Line)
    since = django_filters.DateFilter("day", "gte", label=_("From"))
    until = django_filters.DateFilter("day", "lte", label=_("To"))


class InWindow(Filters):
    window = ById()
    track = ById()
    entry = django_filters.UUIDFilter("entry__uuid")


class DefectiveRails(Filters):
    ON_PAGE = ("q", "line", "state")

    q = Search("asset__search_key")
    asset = ById()
    line = OneOf(Line, "asset__line")
    state = open_or_closed("closed_by")
