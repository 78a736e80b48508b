"""One page for every list: search, filters, sorting and paging."""

import html
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any, cast

from django.core.paginator import Page, Paginator
from django.db.models import CharField, F, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html, strip_tags
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django_filters import DateFilter

from inspections.database.ordering import by_number
from inspections.errors import Refused
from inspections.register.access import Access, in_scope
from inspections.rules.wording import Figure, number_text
from inspections.tables.writing import TYPES, Sheet, Value, write_sheet
from inspections.web.filters import Filters
from inspections.web.forms import Control
from inspections.web.requests import access_for

PAGE_SIZE = 40
COUNTED = 1000
CHUNK = 500
MOST_EXPORTED = 50_000
# Turns one page of rows into what is shown of them, in a fixed number of queries.
Shown = Callable[[list[Any], Access], Sequence[Any]]


@dataclass(frozen=True)
class Column:
    label: object
    cell: Callable[[Any], object]
    sort: str = ""
    on_page: bool = True  # or only in an export


class Marked(SafeString):
    """Markup that remembers the text inside it."""

    inner: object


def _marked(pattern: str, attribute: str, text: object) -> str:
    marked = Marked(format_html(pattern, attribute, text))
    marked.inner = text
    return marked


def link(url: str, text: object) -> str:
    return _marked('<a href="{}">{}</a>', url, text)


def badge(state: str, text: object) -> str:
    return _marked('<span class="badge is-{}">{}</span>', state, text)


def table(columns: Sequence[Column], rows: Any) -> dict[str, Any]:
    """The context of components/table.html."""
    columns = [column for column in columns if column.on_page]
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
    exporter: Callable[[Any, Access], Sheet] | None = None,
    **extra: Any,
) -> HttpResponse:
    given = {**(defaults or {}), **request.GET.dict()}
    access = access_for(request)
    filtered = filters(given, in_scope(rows, access), request=request)
    rows, sort = filtered.qs, request.GET.get("sort", "")
    if sort.lstrip("-") in filter(None, (column.sort for column in columns)):
        rows = _sorted(rows, sort)
    if (form := request.GET.get("export")) in TYPES and columns:
        sheet = exporter(rows, access) if exporter else sheet_of(columns, rows, shown, access)
        return download(
            sheet, request.path.strip("/").replace("/", "-"), form, access, rows.count()
        )
    page = _page_of(rows, request.GET.get("page", ""))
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
        "can_export": bool(columns and items),
    }
    return render(request, template, context | extra)


def _sorted(rows: QuerySet[Any], sort: str) -> QuerySet[Any]:
    name = sort.lstrip("-")
    is_text = name.endswith("number") and isinstance(
        rows.query.chain().resolve_ref(name).output_field, CharField
    )
    keys = by_number(name) if is_text else (F(name),)
    return rows.order_by(
        *((k.desc if sort[0] == "-" else k.asc)(nulls_last=True) for k in keys), "pk"
    )


def _page_of(rows: QuerySet[Any], asked: str) -> Page:
    """One page. Rows are counted only a little ahead, since counting them all takes seconds."""
    paginator: Any = Paginator(rows, PAGE_SIZE)
    number = int(asked) if asked.isascii() and asked.isdigit() and len(asked) < 10 else 1
    most = number * PAGE_SIZE // COUNTED * COUNTED + COUNTED
    paginator.count = rows.values("pk")[:most].count()
    paginator.has_more = paginator.count == most
    return cast(Page, paginator.get_page(number))


def sheet_of(
    columns: Sequence[Column], rows: QuerySet[Any], shown: Shown | None, access: Access
) -> Sheet:
    def values() -> Iterator[list[Value]]:
        remaining = rows.iterator(CHUNK)
        while chunk := list(islice(remaining, CHUNK)):
            for row in shown(chunk, access) if shown else chunk:
                yield [_value(column.cell(row)) for column in columns]

    return Sheet([str(column.label) for column in columns], values())


def _value(cell: object) -> Value:
    if isinstance(cell, Marked):
        return _value(cell.inner)
    if isinstance(cell, Figure):
        return Decimal(cell.value) if isinstance(cell.value, str) else cell.value
    if isinstance(cell, SafeString):
        return html.unescape(strip_tags(cell.replace("<br>", " ")))
    return cell if isinstance(cell, int | Decimal | date | None) else str(cell)


def download(sheet: Sheet, name: str, form: str, access: Access, count: int = 0) -> HttpResponse:
    if count > MOST_EXPORTED:
        message = _(
            "That is %(n)s rows, and a page exports %(most)s. "
            "Narrow the list, or run “metro export”."
        )
        raise Refused(
            "too_many", message % {"n": number_text(count), "most": number_text(MOST_EXPORTED)}
        )
    stream = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    write_sheet(sheet, stream, form, access.metro.calendar.zone)
    stream.seek(0)
    return cast(
        HttpResponse,
        FileResponse(
            stream, content_type=TYPES[form], as_attachment=True, filename=f"{name}.{form}"
        ),
    )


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
