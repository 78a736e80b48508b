"""For the few queries that every request makes: Django takes longer to build one than to run it."""

import json
from collections.abc import Callable, Collection
from datetime import date, datetime
from functools import wraps
from itertools import count
from typing import Any, ParamSpec, Self, TypeVar
from uuid import UUID, uuid4

import orjson
from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.base import ModelState
from django.db.models.expressions import Col

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")


class Slot(models.Expression):
    """Stands for an argument while the query is built."""

    def __init__(self, name: str) -> None:
        super().__init__(models.Field())
        self.name = name

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return "%s", [self]


@models.Field.register_lookup
@models.ForeignObject.register_lookup
class Among(models.Lookup):
    """As `in`, for a list that is an argument of a prepared query."""

    lookup_name, prepare_rhs = "among", False

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        column, params = self.process_lhs(compiler, connection)
        is_postgresql = connection.vendor == "postgresql"
        test = "= ANY(%s)" if is_postgresql else "IN (SELECT value FROM json_each(%s))"
        return f"{column} {test}", [*params, self.rhs]


def prepared(
    build: Callable[Arguments, "models.QuerySet[Any, Row]"],
) -> Callable[Arguments, list[Row]]:
    """Builds the SQL once, and gives the rows for each call's keyword arguments.

    The function may only hand its arguments to lookups, and a list only to `among`.
    """

    @wraps(build)
    def rows(*_none: Arguments.args, **given: Arguments.kwargs) -> list[Row]:
        # Kept with the connection, which belongs to one thread.
        database = connections[DEFAULT_DB_ALIAS]
        built = vars(database).setdefault("prepared", {})
        if build not in built:
            slots: Any = {name: Slot(name) for name in given}
            built[build] = _Built(build(*_none, **slots), database)
        return list(built[build].rows(given))

    return rows


class _Built:
    """A queryset whose compiler answers from memory."""

    def __init__(self, queryset: Any, database: Any) -> None:
        self.queryset, self.database = queryset, database
        self.compiler = compiler = queryset.query.get_compiler(connection=database)
        self.sql, self.params = compiler.as_sql()
        columns = [column for column, _sql, _alias in compiler.select[: compiler.col_count]]
        converters = compiler.get_converters(columns)
        compiler.get_converters = lambda _columns: converters
        self.statement, self.known_to = "", None
        if database.vendor == "postgresql":  # where planning, too, takes longer than running
            slots = [each for each in self.params if isinstance(each, Slot)]
            numbers = (f"${number}" for number in count(1))
            inline = (
                next(numbers) if isinstance(each, Slot) else database.ops.compose_sql("%s", [each])
                for each in self.params
            )
            name = f"metro_{uuid4().hex}"
            self.statement = f"PREPARE {name} AS {self.sql % tuple(inline)}"
            self.sql = f"EXECUTE {name}" + (f"({', '.join(['%s'] * len(slots))})" if slots else "")
            self.params = slots

    def rows(self, given: dict[str, Any]) -> Any:
        if self.statement:
            self.database.close_if_health_check_failed()
            self.database.ensure_connection()
            if self.known_to is not self.database.connection:
                with self.database.wrap_database_errors:
                    self.database.connection.execute(self.statement)
                self.known_to = self.database.connection
        values = [
            _adapted(given[each.name], self.database) if isinstance(each, Slot) else each
            for each in self.params
        ]
        self.compiler.as_sql = lambda: (self.sql, values)
        queryset = self.queryset.all()
        queryset.query.get_compiler = lambda *_alias, **_options: self.compiler
        return queryset


def _adapted(value: Any, database: Any) -> Any:
    if isinstance(value, datetime):
        return database.ops.adapt_datetimefield_value(value)
    if isinstance(value, date):
        return database.ops.adapt_datefield_value(value)
    if isinstance(value, UUID):
        return value.hex
    if isinstance(value, Collection) and not isinstance(value, str):
        items = json.dumps(list(value), default=lambda uuid: uuid.hex, ensure_ascii=False)
        return f"{{{items[1:-1]}}}" if database.vendor == "postgresql" else items
    return value


class QuickToLoad(models.Model):
    """Made from its row without `__init__`, which is most of the cost of loading thousands."""

    class Meta:
        abstract = True

    @classmethod
    def from_db(
        cls, db: str | None, field_names: Collection[str], values: Collection[Any], **_newer: Any
    ) -> Self:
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
