from typing import Any, ClassVar

import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from inspections.register.models import Unit
from inspections.rules.schema import Verdict
from inspections.rules.wording import verdict_label
from inspections.web.filters import ById, ByRule, Filters, OneOf, Search, Since, Until
from inspections.web.inputs import Options, labelled


def verdicts(_rulebook: object) -> Options:
    return [(verdict.value, verdict_label(verdict)) for verdict in Verdict]


class AboutAssets(Filters):
    q = Search("asset__search_key")
    asset = ById()
    within = ById(method="filter_within", help_text="An asset together with its parts.")
    unit = OneOf(Unit, "asset__unit")

    def filter_within(self, rows: QuerySet[Any], _name: str, asset: int) -> QuerySet[Any]:
        return rows.filter(Q(asset=asset) | Q(asset__parent=asset) | Q(asset__head=asset))


class Dated(Filters):
    ON_PAGE: ClassVar[tuple[str, ...]] = ("since", "until")
    since = Since("performed_at")
    until = Until("performed_at")


class Entries(AboutAssets, Dated):
    ON_PAGE = ("q", "book", "verdict", "awaiting", "since", "until")
    book = ByRule(lambda r: labelled(r.contents.books), "journal__book", label=_("Book"))
    verdict = ByRule(verdicts, label=_("Verdict"))
    awaiting = django_filters.ChoiceFilter(
        choices=[("true", _("yes")), ("false", _("no"))],
        method=lambda rows, _name, value: rows.filter(pending__isnull=value == "false"),
        label=_("Awaiting signature"),
    )
    journal = ById()
    station = ById()
    sheet = django_filters.UUIDFilter()
    kind = django_filters.CharFilter()
    procedure = django_filters.CharFilter()
