"""Quicker ways from a row to a model, for the tables that a board reads by the thousand."""

from collections.abc import Collection
from typing import Any, Self

import orjson
from django.db import models
from django.db.models.base import ModelState
from django.db.models.expressions import Col

from inspections.database.queries import is_known_django


class QuickToLoad(models.Model):
    """Made from its row without `__init__`, which is most of the cost of loading thousands."""

    class Meta:
        abstract = True

    @classmethod
    def from_db(
        cls, db: str | None, field_names: Collection[str], values: Collection[Any], **newer: Any
    ) -> Self:
        if not is_known_django():
            return super().from_db(db, field_names, values, **newer)
        row = cls.__new__(cls)
        row.__dict__.update(zip(field_names, values, strict=True))
        row._state = ModelState()
        row._state.adding, row._state.db = False, db
        return row


class QuickJSONField(models.JSONField):
    """Not for what is hashed: this parser would make a float of a very long integer."""

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        is_column = isinstance(expression, Col | models.ExpressionWrapper)
        if is_column and value is not None:
            return orjson.loads(value)
        return super().from_db_value(value, expression, connection)

    def deconstruct(self) -> Any:
        name, _path, args, kwargs = super().deconstruct()
        return name, "django.db.models.JSONField", args, kwargs  # the same to a migration
