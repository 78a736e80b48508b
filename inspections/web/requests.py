from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils import timezone

from inspections.register.access import Access, access_of, in_scope
from inspections.register.models import Person

Row = TypeVar("Row", bound=Model)


def access_for(request: HttpRequest) -> Access:
    """What the person behind this request may do, read once."""
    inner: Any = getattr(request, "_request", request)  # shared with DRF's wrapper
    if not hasattr(inner, "access"):
        assert isinstance(request.user, Person)
        inner.access = access_of(request.user, timezone.now(), inner.metro)
    return inner.access


def find(request: HttpRequest, rows: QuerySet[Row], **lookup: object) -> Row:
    """A row outside the person's scope is as absent as one that does not exist."""
    return get_object_or_404(in_scope(rows, access_for(request)), **lookup)
