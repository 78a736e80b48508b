"""Temporary tables that stand in for real ones, until the transaction is rolled back.

They have no foreign keys and no triggers of ours, so a write to one touches nothing else.
"""

import re
from contextlib import closing
from typing import Any

from django.apps import apps

FOREIGN_KEY = re.compile(r' REFERENCES "\w+" \("\w+"\)( DEFERRABLE INITIALLY DEFERRED)?')


class StandIns:
    def __init__(self, database: Any) -> None:
        self.database = database

    def add(self, table: str) -> None:
        raise NotImplementedError

    def allow_upserts(self, table: str) -> None:
        """Make the stand-in fit for `ON CONFLICT`, if it is not yet."""

    def _run(self, sql: str, *params: Any) -> list[Any]:
        """On the driver's own cursor, where no wrapper sees it."""
        with self.database.wrap_database_errors, closing(self.database.connection.cursor()) as own:
            own.execute(sql, *params)
            return list(own.fetchall()) if own.description else []


class SqliteStandIns(StandIns):
    """Each is a copy, in a file that has no name. SQLite would read a view whole at a LEFT JOIN.

    A model may narrow the copy by `READ_BY_WRITES`, a condition in SQL.
    """

    def add(self, table: str) -> None:
        [definition], *indexes = self._run(
            "SELECT sql FROM main.sqlite_master WHERE tbl_name = ? AND sql IS NOT NULL "
            "AND type IN ('table', 'index') ORDER BY type DESC",
            [table],
        )
        self._run(FOREIGN_KEY.sub("", definition).replace("CREATE TABLE", "CREATE TEMP TABLE", 1))
        # Indexes first: SQLite then copies them as they are stored, and sorts nothing.
        for [index] in indexes:
            self._run(index)
        models = (model for model in apps.get_models() if model._meta.db_table == table)
        wanted = getattr(next(models, None), "READ_BY_WRITES", "")
        rows = f'main."{table}" WHERE {wanted}' if wanted else f'main."{table}"'
        self._run(f'INSERT INTO temp."{table}" SELECT * FROM {rows}')


class PostgresqlStandIns(StandIns):
    """Each is a view of the real rows that are still untouched, and of those written since.

    Nothing is copied, so a table of millions costs no more than an empty one.
    """

    def add(self, table: str) -> None:
        real, key, sequence = self._about(table)
        own, gone = f'"{table}_own"', f'"{table}_gone"'
        columns = ", ".join(f'"{name}"' for name in self._columns(real))
        self._run(f"""
            CREATE TEMP TABLE {own} (LIKE {real} INCLUDING CONSTRAINTS INCLUDING INDEXES);
            CREATE TEMP TABLE {gone} AS SELECT {key} AS key FROM {real} WITH NO DATA;
            ALTER TABLE {gone} ADD PRIMARY KEY (key);
            -- Filtered outside the union, or a join could not use the indexes within it.
            CREATE TEMP VIEW "{table}" AS SELECT {columns} FROM (
                SELECT *, false AS is_own FROM {real} UNION ALL SELECT *, true FROM {own}
            ) AS every WHERE is_own OR NOT EXISTS (SELECT FROM {gone} g WHERE g.key = every.{key});
            CREATE FUNCTION pg_temp."{table}_write"() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                IF TG_OP <> 'INSERT' THEN
                    INSERT INTO {gone} VALUES (OLD.{key}) ON CONFLICT DO NOTHING;
                    DELETE FROM {own} WHERE {key} = OLD.{key};
                END IF;
                IF TG_OP = 'DELETE' THEN RETURN OLD; END IF;
                INSERT INTO {own} SELECT NEW.*;
                RETURN NEW;
            END $$;
            CREATE TRIGGER write INSTEAD OF INSERT OR UPDATE OR DELETE ON "{table}"
                FOR EACH ROW EXECUTE FUNCTION pg_temp."{table}_write"()
        """)
        for name in (f'"{table}"', own) if sequence else ():
            self._run(f"ALTER TABLE {name} ALTER {key} SET DEFAULT nextval('{sequence}')")

    def allow_upserts(self, table: str) -> None:
        """A view has no unique index to conflict on, so the table is copied after all."""
        self._run(f"""
            INSERT INTO "{table}_own" SELECT * FROM "{table}" ON CONFLICT DO NOTHING;
            DROP VIEW pg_temp."{table}";
            ALTER TABLE "{table}_own" RENAME TO "{table}";
            ANALYZE pg_temp."{table}"
        """)

    def _about(self, table: str) -> tuple[str, str, str | None]:
        """The real table's full name, its primary key, and the sequence of that."""
        [found] = self._run(
            "SELECT relnamespace::regnamespace || '.' || quote_ident(relname), "
            "quote_ident(attname), pg_get_serial_sequence(quote_ident(relname), attname) "
            "FROM pg_class JOIN pg_index ON indrelid = pg_class.oid AND indisprimary "
            "JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[0] "
            "WHERE pg_class.oid = quote_ident(%s)::regclass",
            [table],
        )
        return tuple(found)

    def _columns(self, real: str) -> list[str]:
        found = self._run(
            "SELECT attname FROM pg_attribute WHERE attrelid = %s::regclass "
            "AND attnum > 0 AND NOT attisdropped ORDER BY attnum",
            [real],
        )
        return [name for [name] in found]
