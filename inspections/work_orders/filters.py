from datetime import timedelta
from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from inspections.journal.filters import AboutAssets
from inspections.web.filters import ById, OneOf
from inspections.web.requests import access_for
from inspections.work_orders.models import OPEN, Crew, WorkOrder
from inspections.work_orders.shifts import Part, shift_at

State = WorkOrder.State


class Orders(AboutAssets):
    ON_PAGE = ("q", "state", "crew", "since", "until")

    state = django_filters.ChoiceFilter(
        choices=State.choices,
        method="filter_state",
        label=_("State"),
        help_text="`open` includes the late ones.",
    )
    crew = OneOf(Crew)
    person = ById()
    mine = django_filters.BooleanFilter(
        method="filter_mine", help_text="Given to you, or to a crew of yours."
    )
    since = django_filters.DateFilter("day", "gte", label=_("From"))
    until = django_filters.DateFilter("day", "lte", label=_("To"))
    shift = django_filters.ChoiceFilter(choices=Part.choices)
    procedure = django_filters.CharFilter()
    campaign = django_filters.UUIDFilter("campaign__uuid")
    defect = ById()

    def filter_state(self, rows: QuerySet[Any], _name: str, state: str) -> QuerySet[Any]:
        if state == State.LATE:
            return rows.filter(self._late(rows), OPEN, is_draft=False)
        is_closed = Q(closed_by__isnull=False, cancelled_at=None)
        conditions: dict[str, Q] = {
            State.DRAFT: OPEN & Q(is_draft=True),
            State.OPEN: OPEN & Q(is_draft=False),
            State.DONE: is_closed & Q(done_at__isnull=False),
            State.NEEDLESS: is_closed & Q(done_at=None),
            State.CANCELLED: Q(cancelled_at__isnull=False),
        }
        return rows.filter(conditions[state])

    def _late(self, rows: QuerySet[Any]) -> Q:
        access = access_for(self.request)
        now = shift_at(access.now, access.metro)
        late = Q(pk__in=[]) if now.is_night else Q(day=now.day, shift=Part.NIGHT)
        for days in rows.filter(OPEN).order_by().values_list("days", flat=True).distinct():
            late |= Q(days=days, day__lte=now.day - timedelta(days))
        return late

    def filter_mine(self, rows: QuerySet[Any], _name: str, is_mine: bool) -> QuerySet[Any]:
        person = access_for(self.request).person
        mine = Q(person=person) | Q(crew__in=Crew.objects.filter(memberships__person=person))
        return rows.filter(mine) if is_mine else rows.exclude(mine)
