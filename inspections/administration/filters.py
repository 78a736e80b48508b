import django_filters

from inspections.register.models import Unit
from inspections.web.filters import ById, Filters, OneOf, Search, Since, Until


class InUnit(Filters):
    ON_PAGE = ("q", "unit")
    q = Search()
    unit = OneOf(Unit)


class OfPerson(Filters):
    person = ById()


class Changes(Filters):
    ON_PAGE = ("since", "until")
    record = django_filters.CharFilter()
    record_id = ById()
    since = Since("at")
    until = Until("at")
