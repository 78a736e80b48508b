"""Filters that list pages and the API share."""

from collections.abc import Callable
from datetime import date, datetime, time
from typing import Any, ClassVar

import django_filters
from django import forms
from django.db.models import BigIntegerField, Model, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from inspections.register.access import in_scope
from inspections.register.models import Line
from inspections.rules.names import fold
from inspections.rules.rulebook import Rulebook
from inspections.web.inputs import Options
from inspections.web.requests import access_for


def matching(rows: QuerySet[Any], field: str, text: str) -> QuerySet[Any]:
    """Finds a name whatever its case or look-alike letters."""
    for word in fold(text or "").split():
        rows = rows.filter(**{f"{field}__contains": word})
    return rows


class Search(django_filters.CharFilter):
    def __init__(self, field_name: str = "search_key", **kwargs: Any) -> None:
        super().__init__(field_name, label=_("Search"), **kwargs)

    def filter(self, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        return matching(rows, self.field_name, value)


class Since(django_filters.DateFilter):
    """From the start of that day. By the moment and not by its date, so that an index serves."""

    text, comparison, hour = _("From"), "gte", time.min

    def __init__(self, field_name: str, **kwargs: Any) -> None:
        super().__init__(field_name, self.comparison, label=self.text, **kwargs)

    def filter(self, rows: QuerySet[Any], day: date | None) -> QuerySet[Any]:
        if day is None:
            return rows
        within = min(max(day, date(2, 1, 1)), date(9998, 1, 1))  # so that UTC can hold it
        return super().filter(rows, timezone.make_aware(datetime.combine(within, self.hour)))


class Until(Since):
    text, comparison, hour = _("To"), "lte", time.max


class ById(django_filters.NumberFilter):
    field_class = forms.IntegerField

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, min_value=0, max_value=BigIntegerField.MAX_BIGINT, **kwargs)


class OneOf(ById):
    """By id. A page offers the rows that the person may see."""

    def __init__(self, model: type[Model], *args: Any, **kwargs: Any) -> None:
        kwargs.setdefault("label", model._meta.verbose_name)
        super().__init__(*args, **kwargs)
        self.offered = model


class ByRule(django_filters.CharFilter):
    """By a key of the rulebook. A page offers the list."""

    def __init__(self, options: Callable[[Rulebook], Options], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.options = options


class Filters(django_filters.FilterSet):
    ON_PAGE: ClassVar[tuple[str, ...]] = ("q",)

    def page_options(self, name: str) -> Options | None:
        spec, access = self.filters[name], access_for(self.request)
        if isinstance(spec, ByRule):
            return spec.options(access.rulebook)
        if isinstance(spec, OneOf):
            return [(row.pk, row) for row in in_scope(spec.offered._default_manager.all(), access)]
        return spec.extra.get("choices")


class SearchOnly(Filters):
    q = Search()


class OnLine(Filters):
    ON_PAGE = ("q", "line")
    q = Search()
    line = OneOf(Line)
