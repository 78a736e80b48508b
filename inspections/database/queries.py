"""Prepared queries, for the few that every request makes: building one costs more than running it.

This module alone leans on Django's SQL compiler and on PostgreSQL's PREPARE. Where either is in
doubt, every such query runs as the plain queryset that it is written as.
"""

import json
from collections.abc import Callable, Collection
from datetime import date, datetime
from itertools import count
from secrets import token_hex
from typing import Any, Generic, ParamSpec, TypeVar
from uuid import UUID

import django
from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections, models

from inspections.database.scratch import is_scratch

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")

# Add a version once tests/database/ passes on it, on both databases.
KNOWN_DJANGO = {(5, 2)}


def is_known_django() -> bool:
    return django.VERSION[:2] in KNOWN_DJANGO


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
        if not isinstance(self.rhs, Slot):  # the plain form
            return compiler.compile(self.lhs.get_lookup("in")(self.lhs, list(self.rhs)))
        column, params = self.process_lhs(compiler, connection)
        is_postgresql = connection.vendor == "postgresql"
        test = "= ANY(%s)" if is_postgresql else "IN (SELECT value FROM json_each(%s))"
        return f"{column} {test}", [*params, self.rhs]


class PreparedQuery(Generic[Arguments, Row]):
    """Call it with keyword arguments. It returns the rows as a list."""

    def __init__(self, build: Callable[Arguments, "models.QuerySet[Any, Row]"]) -> None:
        self.build, self.name = build, f"{build.__module__}.{build.__name__}"

    def __call__(self, *_none: Arguments.args, **given: Arguments.kwargs) -> list[Row]:
        # A statement that PostgreSQL has prepared would go on reading and locking the real tables.
        is_quick = settings.METRO_PREPARED_QUERIES and is_known_django() and not is_scratch()
        return self.quick(given) if is_quick else self.plain(given)

    def plain(self, given: Any) -> list[Row]:
        build: Any = self.build
        return list(build(**given))

    def quick(self, given: Any) -> list[Row]:
        # Kept with the connection, which belongs to one thread.
        database = connections[DEFAULT_DB_ALIAS]
        built = vars(database).setdefault("prepared", {})
        if self not in built:
            build: Any = self.build
            built[self] = _Built(build(**{name: Slot(name) for name in given}), database)
        return list(built[self].rows(given))


# All of them, so that a test can hold each to its plain form.
PREPARED: list[PreparedQuery[..., Any]] = []


def prepared(
    build: Callable[Arguments, "models.QuerySet[Any, Row]"],
) -> PreparedQuery[Arguments, Row]:
    """The function may only hand its arguments to lookups, and a list only to `among`."""
    PREPARED.append(query := PreparedQuery(build))
    return query


class _Built:
    """A queryset whose SQL is compiled once, and then run with each call's values."""

    def __init__(self, queryset: Any, database: Any) -> None:
        self.queryset, self.database = queryset, database
        self.compiler = compiler = queryset.query.get_compiler(connection=database)
        self.sql, self.params = compiler.as_sql()
        columns = [column for column, _sql, _alias in compiler.select[: compiler.col_count]]
        converters = compiler.get_converters(columns)
        compiler.get_converters = lambda _columns: converters
        self.known_to = None
        self.names: dict[tuple[int, ...], str] = {}  # of its statements on that connection
        if database.vendor == "postgresql":  # where planning, too, takes longer than running
            numbers = (f"${number}" for number in count(1))
            inline = (
                next(numbers) if isinstance(each, Slot) else database.ops.compose_sql("%s", [each])
                for each in self.params
            )
            self.sql %= tuple(inline)
            self.params = [each for each in self.params if isinstance(each, Slot)]

    def _execution(self, values: list[Any]) -> tuple[str, list[Any]]:
        """PostgreSQL plans a query on a list anew each time, so a list of one goes as its item."""
        self.database.close_if_health_check_failed()
        self.database.ensure_connection()
        if self.known_to is not self.database.connection:
            self.known_to, self.names = self.database.connection, {}
        ones = tuple(n for n, each in enumerate(values, 1) if _is_list(each) and len(each) == 1)
        if ones not in self.names:
            name, sql = f"metro_{token_hex(16)}", self.sql
            for n in ones:
                sql = sql.replace(f"= ANY(${n})", f"= ${n}")
            with self.database.wrap_database_errors:
                self.database.connection.execute(f"PREPARE {name} AS {sql}")
            self.names[ones] = name
        marks = f"({', '.join(['%s'] * len(values))})" if values else ""
        values = [next(iter(each)) if n in ones else each for n, each in enumerate(values, 1)]
        return f"EXECUTE {self.names[ones]}{marks}", values

    def rows(self, given: dict[str, Any]) -> Any:
        sql = self.sql
        values = [given[each.name] if isinstance(each, Slot) else each for each in self.params]
        if self.database.vendor == "postgresql":
            sql, values = self._execution(values)
        values = [
            _adapted(value, self.database) if isinstance(each, Slot) else value
            for each, value in zip(self.params, values, strict=True)
        ]
        self.compiler.as_sql = lambda: (sql, values)
        queryset = self.queryset.all()
        queryset.query.get_compiler = lambda *_alias, **_options: self.compiler
        return queryset


def _is_list(value: Any) -> bool:
    return isinstance(value, Collection) and not isinstance(value, str)


def _adapted(value: Any, database: Any) -> Any:
    if isinstance(value, datetime):
        return database.ops.adapt_datetimefield_value(value)
    if isinstance(value, date):
        return database.ops.adapt_datefield_value(value)
    if isinstance(value, UUID):
        return value.hex
    if _is_list(value):
        items = json.dumps(list(value), default=lambda uuid: uuid.hex, ensure_ascii=False)
        return f"{{{items[1:-1]}}}" if database.vendor == "postgresql" else items
    return value
