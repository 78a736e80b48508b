import django_filters

from inspections.journal.filters import AboutAssets
from inspections.web.filters import ById


class Outages(AboutAssets):
    station = ById("asset__station")
    kind = django_filters.CharFilter("entry__kind")
    open = django_filters.BooleanFilter(
        method=lambda rows, _name, value: (
            rows.open() if value else rows.exclude(id__in=rows.open())
        ),
        help_text="In force, or awaiting consent.",
    )
