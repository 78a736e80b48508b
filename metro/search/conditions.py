"""Conditions that stay plainly NOTHING where they can match nothing, so that no query is built."""

from collections.abc import Collection

from django.db import connection
from django.db.models import BooleanField, F, Func, Q

from inspections.database.word_index import Ids
from inspections.register.access import NOTHING


def among(field: str, ids: Ids) -> Q:
    return Q(**{f"{field}__in": ids.rows}) if ids else NOTHING


def among_few(field: str, ids: Ids) -> Q:
    """Each is looked up. As a join, PostgreSQL might first put other tests to the whole table."""
    if not ids or connection.vendor != "postgresql":
        return among(field, ids)
    template, joiner = "(%(expressions)s))", " = ANY(ARRAY"
    return Q(
        Func(F(field), ids.rows, template=template, arg_joiner=joiner, output_field=BooleanField())
    )


def one_of(field: str, keys: Collection[object]) -> Q:
    return Q(**{f"{field}__in": list(keys)}) if keys else NOTHING


def any_of(*conditions: Q) -> Q:
    possible = [each for each in conditions if each is not NOTHING]
    return Q(*possible, _connector=Q.OR) if possible else NOTHING


def all_of(*conditions: Q) -> Q:
    return NOTHING if any(each is NOTHING for each in conditions) else Q(*conditions)
