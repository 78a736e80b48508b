import django_filters
from django.utils.translation import gettext_lazy as _

from inspections.journal.filters import AboutAssets
from inspections.web.filters import ById


class Acts(AboutAssets):
    ON_PAGE = ("q", "number", "since", "until")
    number = ById(label=_("Number"))
    since = django_filters.DateFilter("issued_at", "date__gte", label=_("From"))
    until = django_filters.DateFilter("issued_at", "date__lte", label=_("To"))
    entry = django_filters.UUIDFilter("entries__uuid", help_text="Acts that print this entry.")
    sheet = django_filters.UUIDFilter()
