from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from inspections.assets.filters import Assets
from inspections.journal.filters import AboutAssets
from inspections.register.models import Unit
from inspections.web.filters import ById, ByRule, Filters, OneOf, Search
from inspections.web.inputs import labelled
from rollingstock.fleet import KINDS
from rollingstock.models import Remark
from rollingstock.remarks import topics


class Fleet(Assets):
    kind = ByRule(
        lambda rulebook: [
            (key, rulebook.kinds[key].label) for key in KINDS if key in rulebook.kinds
        ],
        label=_("kind"),
    )


class Releases(Filters):
    ON_PAGE = ("q", "day", "unit")
    q = Search("train__search_key")
    train = ById()
    unit = OneOf(Unit, "train__unit")
    day = django_filters.DateFilter(label=_("Operating day"))


class Remarks(AboutAssets):
    ON_PAGE = ("q", "state", "topic", "unit")
    state = django_filters.ChoiceFilter(
        choices=[("unclosed", _("Still open")), *Remark.State.choices],
        method="filter_state",
        label=_("State"),
    )
    topic = ByRule(lambda rulebook: labelled(topics(rulebook)), label=_("Topic"))
    repeat = django_filters.BooleanFilter(
        method=lambda rows, _name, value: rows.filter(**{"times__gt" if value else "times": 1}),
        help_text="Made again after an answer.",
    )

    def filter_state(self, rows: Any, _name: str, state: str) -> QuerySet[Remark]:
        return rows.filter(is_closed=False) if state == "unclosed" else rows.in_state(state)


class Repeats(AboutAssets):
    ON_PAGE = ("q", "unit")
