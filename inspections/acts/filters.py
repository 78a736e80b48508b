from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from inspections.journal.filters import AboutAssets
from inspections.register.models import Asset
from inspections.web.filters import ById, Search, Since, Until, matching


class Acts(AboutAssets):
    ON_PAGE = ("q", "number", "since", "until")
    q = Search(method="filter_search")
    asset = ById("assets")
    number = ById(label=_("Number"))
    since = Since("issued_at")
    until = Until("issued_at")
    entry = django_filters.UUIDFilter("entries__uuid", help_text="Acts that print this entry.")
    sheet = django_filters.UUIDFilter()

    def filter_search(self, rows: QuerySet[Any], _name: str, text: str) -> QuerySet[Any]:
        return about_any(rows, matching(Asset.objects.all(), "search_key", text))

    def filter_within(self, rows: QuerySet[Any], _name: str, asset: int) -> QuerySet[Any]:
        return about_any(rows, Asset.objects.filter(Q(id=asset) | Q(parent=asset) | Q(head=asset)))


def about_any(acts: QuerySet[Any], assets: Any) -> QuerySet[Any]:
    """The acts about any of these assets, each listed once."""
    links = acts.model.assets.through.objects.filter(asset__in=assets)
    return acts.filter(id__in=links.values("act"))
