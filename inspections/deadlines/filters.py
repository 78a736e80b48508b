from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from inspections.journal.filters import AboutAssets
from inspections.web.filters import ByRule
from inspections.web.inputs import labelled
from inspections.web.requests import access_for


class Deadlines(AboutAssets):
    ON_PAGE = ("q", "show", "period", "unit")
    period = ByRule(lambda rulebook: labelled(rulebook.periods), label=_("Work"))
    show = django_filters.ChoiceFilter(
        choices=[("near", _("Due soon or overdue")), ("overdue", _("Overdue"))],
        method="filter_show",
        label=_("Show only"),
    )

    def filter_show(self, rows: QuerySet[Any], _name: str, state: str) -> QuerySet[Any]:
        return rows.filter(**{f"{state}_from__lte": access_for(self.request).now})
