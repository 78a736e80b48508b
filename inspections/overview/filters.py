from typing import Any, ClassVar

import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from inspections.journal.filters import AboutAssets
from inspections.mail.models import Message
from inspections.notifications.escalation import EscalationChain
from inspections.notifications.expiries import Expiry
from inspections.register.models import Person, Unit
from inspections.web.filters import ByRule, Filters, OneOf, Search
from inspections.web.inputs import labelled
from inspections.web.requests import access_for


class Dated(Filters):
    """What every list of deadlines can be narrowed by."""

    unit = OneOf(Unit, method="filter_unit", help_text="With the units below it.")
    kind = ByRule(
        lambda rulebook: labelled(rulebook.kinds), label=_("Kind of asset"), method="filter_kind"
    )
    responsible = OneOf(Person, method="filter_responsible", label=_("Responsible"))
    show = django_filters.ChoiceFilter(
        choices=[("near", _("Due soon or overdue")), ("overdue", _("Overdue"))],
        method="filter_show",
        label=_("Show only"),
    )

    unit_field = "asset__unit"

    @property
    def escalation(self) -> EscalationChain:
        access = access_for(self.request)
        return EscalationChain(access.metro, access.now)

    def filter_unit(self, rows: QuerySet[Any], _name: str, id: int) -> QuerySet[Any]:
        unit = Unit.objects.filter(id=id).first()
        return (
            rows.filter(**{f"{self.unit_field}__path__startswith": unit.path})
            if unit
            else rows.none()
        )

    def filter_kind(self, rows: QuerySet[Any], _name: str, kind: str) -> QuerySet[Any]:
        return rows.filter(asset__kind=kind) if hasattr(rows.model, "asset") else rows.none()


class Deadlines(Dated, AboutAssets):
    ON_PAGE: ClassVar[tuple[str, ...]] = ("q", "show", "period", "kind", "unit", "responsible")
    period = ByRule(lambda rulebook: labelled(rulebook.periods), label=_("Work"))
    on = django_filters.DateFilter("due_on")

    def filter_responsible(self, rows: QuerySet[Any], _name: str, id: int) -> QuerySet[Any]:
        return rows.filter(self.escalation.assets_of(id, "asset"))

    def filter_show(self, rows: QuerySet[Any], _name: str, state: str) -> QuerySet[Any]:
        return rows.filter(**{f"{state}_from__lte": access_for(self.request).now})


class Expiring(Dated):
    ON_PAGE = ("show", "unit", "responsible")
    on = django_filters.DateFilter(method="filter_on")

    def __init__(self, *args: Any, expiry: Expiry, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.expiry, self.unit_field = expiry, expiry.unit_field

    def filter_on(self, rows: QuerySet[Any], _name: str, day: object) -> QuerySet[Any]:
        return rows.filter(**{self.expiry.date_field: day})

    def filter_responsible(self, rows: QuerySet[Any], _name: str, id: int) -> QuerySet[Any]:
        return rows.filter(self.expiry.of_person(id, self.escalation))

    def filter_show(self, rows: QuerySet[Any], _name: str, state: str) -> QuerySet[Any]:
        field, today = self.expiry.date_field, self.expiry.today
        overdue, near = (
            Q(**{f"{field}__lt": today}),
            Q(**{f"{field}__lte": today + self.expiry.notice}),
        )
        return rows.filter(overdue if state == "overdue" else near)


class Messages(Filters):
    ON_PAGE = ("q", "state")
    q = Search("person__search_key")
    state = django_filters.ChoiceFilter(choices=Message.State.choices, label=_("State"))
