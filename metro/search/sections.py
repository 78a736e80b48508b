"""The hits of one sort, as the page shows them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import Case, Q, QuerySet, Value, When

from inspections.register.access import NOTHING, Access, in_scope
from inspections.web.lists import Column, table

SHOWN = 15


@dataclass(frozen=True)
class Hits:
    rows: list[Any]
    is_exact: bool = False  # the first one
    has_more: bool = False


@dataclass(frozen=True)
class Section:
    heading: str
    hits: Hits
    columns: Sequence[Column]

    @property
    def table(self) -> dict[str, Any]:
        return table(self.columns, self.hits.rows)


def first_hits(
    rows: QuerySet[Any], access: Access, found: Q, *order: Any, exact: Q = NOTHING
) -> Hits:
    """The best of `found` that this person may see. Only those are loaded, as `rows` loads them."""
    rank = Case(When(exact, then=Value(0)), default=Value(1))
    matching = in_scope(rows.model.objects.filter(found), access).annotate(rank=rank)
    ranks = dict(matching.order_by("rank", *order).values_list("id", "rank")[: SHOWN + 1])
    return loaded(rows, list(ranks), is_exact=0 in ranks.values())


def loaded(rows: QuerySet[Any], ids: list[int], *, is_exact: bool) -> Hits:
    by_id = {row.id: row for row in rows.filter(id__in=ids[:SHOWN]).order_by()} if ids else {}
    return Hits([by_id[each] for each in ids[:SHOWN]], is_exact, len(ids) > SHOWN)


def led_by(cell: Callable[[Any], object], columns: Sequence[Column]) -> list[Column]:
    """A list's own columns, with another link in the first."""
    return [replace(columns[0], cell=cell), *columns[1:]]
