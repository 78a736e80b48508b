"""One way to tell which person, unit or asset a name means, for pages, the API and files.

Release 0.1.0 let in twins, such as cars 0252 and 252. Each still answers to its own spelling.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _

from inspections.register.access import Access, in_scope
from inspections.register.models import Asset, Line, Person, Station, Unit
from inspections.rules.errors import InputError
from inspections.rules.names import fold, match_key

Named = TypeVar("Named")
LONGEST_LOGIN = 150


def closest(name: str, spelt: Iterable[tuple[str, Named]]) -> list[Named]:
    """Of rows that share a match key, those spelt most like the name."""
    pairs = list(spelt)
    keys: tuple[Callable[[str], str], ...] = (str, fold, match_key)
    found = ([row for own, row in pairs if key(own) == key(name)] for key in keys)
    return next(filter(None, found), [])


def only_one(found: list[Named], name: str, field: str) -> Named | None:
    if len(found) > 1:
        raise InputError.at(field, _("“%(name)s” fits more than one.") % {"name": name})
    return found[0] if found else None


def all_named(rows: QuerySet[Any], name: str) -> list[Any]:
    same = rows.filter(match_key=match_key(name))
    return closest(name, ((getattr(row, row.KNOWN_BY), row) for row in same))


def one_named(rows: QuerySet[Any], name: str, field: str) -> Any:
    return only_one(all_named(rows, name), name, field)


def answering_to(assets: QuerySet[Asset], number: str) -> QuerySet[Asset]:
    exact = assets.filter(match_key=match_key(number), number_key=fold(number))
    return exact if exact.exists() else assets.filter(match_key=match_key(number))


def login_meant(typed: str) -> str:
    """The login as it is stored. Else one key for all its spellings, to count guesses under."""
    found = all_named(Person.objects.all(), typed)
    if len(found) > 1:
        return typed  # nobody's, or it would have been the closest
    return str(found[0].username) if found else match_key(typed)[:LONGEST_LOGIN]


def twins(access: Access) -> Iterator[list[Any]]:
    """Each set of rows that answer to one name, if this person sees two of them."""
    for model in (Person, Unit, Line, Station, Asset):
        rows: QuerySet[Any] = in_scope(model._default_manager.order_by(), access)
        counted = rows.values("match_key", *model.UNIQUE_WITHIN).annotate(count=Count("id"))
        keys = counted.filter(count__gt=1).values("match_key")
        sets: dict[object, list[Any]] = {}
        for row in rows.filter(match_key__in=keys).order_by("id"):
            sets.setdefault(tuple(row.identity().values()), []).append(row)
        yield from (same for same in sets.values() if len(same) > 1)
