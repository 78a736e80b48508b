import django_filters
from django.utils.translation import gettext_lazy as _

from inspections.register.identity import answering_to
from inspections.register.models import Asset, Unit
from inspections.web.filters import ById, ByRule, Filters, OneOf, Search
from inspections.web.inputs import labelled


class Assets(Filters):
    ON_PAGE = ("q", "kind", "unit", "status")
    q = Search()
    unit = OneOf(Unit)
    kind = ByRule(lambda rulebook: labelled(rulebook.kinds), label=_("kind"))
    status = django_filters.ChoiceFilter(choices=Asset.Status.choices, label=_("status"))
    number = django_filters.CharFilter(method=lambda rows, _name, text: answering_to(rows, text))
    line = ById()
    station = ById()
    parent = ById()
