"""One page for every list: search, filters, sorting and paging."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html
from django_filters import DateFilter

from inspections.register.access import Access, in_scope
from inspections.web.filters import Filters
from inspections.web.forms import Control
from inspections.web.requests import access_for

PAGE_SIZE = 40
# Turns one page of rows into what is shown of them, in a fixed number of queries.
Shown = Callable[[list[Any], Access], Sequence[Any]]


@dataclass(frozen=True)
class Column:
    label: object
    cell: Callable[[Any], object]
    sort: str = ""


def link(url: str, text: object) -> str:
    return format_html('<a href="{}">{}</a>', url, text)


def badge(state: str, text: object) -> str:
    return format_html('<span class="badge is-{}">{}</span>', state, text)


def table(columns: Sequence[Column], rows: Any) -> dict[str, Any]:
    """The context of components/table.html."""
    cells = [[(column.label, column.cell(row) or "") for column in columns] for row in rows]
    return {"columns": columns, "rows": cells}


def list_page(
    request: HttpRequest,
    rows: QuerySet[Any],
    *,
    title: object,
    columns: Sequence[Column],
    filters: Callable[..., Filters],
    empty: object,
    add_url: str = "",
    defaults: dict[str, str] | None = None,
    template: str = "list.html",
    shown: Shown | None = None,
    **extra: Any,
) -> HttpResponse:
    given = {**(defaults or {}), **request.GET.dict()}
    access = access_for(request)
    filtered = filters(given, in_scope(rows, access), request=request)
    rows, sort = filtered.qs, request.GET.get("sort", "")
    if sort.lstrip("-") in filter(None, (column.sort for column in columns)):
        key = F(sort.lstrip("-"))
        rows = rows.order_by((key.desc if sort[0] == "-" else key.asc)(nulls_last=True), "pk")
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    items = shown(list(page), access) if shown else page
    context = {
        "items": items,
        "title": title,
        "filters": filter_controls(filtered),
        "kept": {
            k: v for k, v in given.items() if k in filtered.filters and k not in filtered.ON_PAGE
        },
        "is_filtered": any(request.GET.get(name) for name in filtered.filters),
        "table": table(columns, items) | {"sortable": True, "sort": sort},
        "page": page,
        "empty": empty,
        "add_url": add_url,
    }
    return render(request, template, context | extra)


def filter_controls(filtered: Filters) -> list[Control]:
    return [_control(filtered, name) for name in filtered.ON_PAGE]


def _control(filtered: Filters, name: str) -> Control:
    spec, options = filtered.filters[name], filtered.page_options(name)
    return Control(
        name=name,
        label=spec.label,
        type="date" if isinstance(spec, DateFilter) else "search",
        value=filtered.data.get(name, ""),
        options=None if options is None else [(str(key), str(label)) for key, label in options],
        errors=list(filtered.errors.get(name, [])),
    )
