"""The hits of one sort: first their ids, and then the rows of those that the page has room for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from django.db.models import Case, Model, Q, When

from inspections.register.access import NOTHING
from inspections.web.lists import Column
from metro.search.lookups import Lookups

MOST = 100
Row = TypeVar("Row", bound=Model)
Table = dict[str, Any]


@dataclass(frozen=True)
class Section:
    heading: str
    ids: list[int]  # the best first
    is_exact: bool  # the first of them
    table_of: Callable[[list[int]], Table]
    is_partial: bool = False  # older hits may follow these, beyond the window


def best_ids(
    model: Any, lookups: Lookups, found: Q, *order: Any, exact: Q = NOTHING
) -> tuple[list[int], bool]:
    """Of the rows that this person may see, and whether the first is `exact`."""
    if found is NOTHING:
        return [], False
    rows = lookups.visible(model, found)
    if exact is NOTHING:
        return list(rows.order_by(*order).values_list("id", flat=True)[: MOST + 1]), False
    ranked = rows.annotate(rank=Case(When(exact, then=0), default=1)).order_by("rank", *order)
    ranks = dict(ranked.values_list("id", "rank")[: MOST + 1])
    return list(ranks), 0 in ranks.values()


def all_rows(model: Any, lookups: Lookups, found: Q, *columns: str) -> list[Any]:
    if found is NOTHING:
        return []
    return list(lookups.visible(model, found).values_list(*columns))


def open_first(is_closed: Mapping[int, bool], edge: int) -> list[int]:
    """And then the newest. A closed one beyond the edge may have newer hits before it, unseen."""
    ids = (id_ for id_, closed in is_closed.items() if not closed or id_ >= edge)
    return sorted(ids, key=lambda id_: (is_closed[id_], -id_))


def in_order(ids: Sequence[int], rows: Iterable[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: ids.index(row.pk))


def led_by(cell: Callable[[Any], object], columns: Sequence[Column]) -> list[Column]:
    """A list's own columns, with another link in the first."""
    return [replace(columns[0], cell=cell), *columns[1:]]
