"""An index of the words in a table's free text, which the database itself keeps.

So a row is found as soon as it is committed, a backup holds nothing more, and a row with no text
costs its writer nothing. It holds words and not stems, so stems can change without a migration.
"""

from collections.abc import Collection, Sequence
from typing import Any

from django.db import connection, models
from django.db.backends.ddl_references import Statement, Table
from django.db.models.expressions import RawSQL

from inspections.words.splitting import IGNORED, LETTERS, WORD, spellings_of, words_in
from inspections.words.word_forms import common_start

BLOCK = 256


def _words_sql(by: str) -> str:
    """As `words_in`. PostgreSQL's own `lower` and text search depend on the server's locale."""
    changed = {letter: key for letter, key in LETTERS.items() if letter != key}
    letters, keys = "".join(changed) + IGNORED.replace("'", "''"), "".join(changed.values())
    folded = f"translate(TEXT, '{letters}', '{keys}')"
    spaced = rf"""regexp_replace({folded} COLLATE "C", '{WORD}|.', E'\\1\\2 ', 'g')"""
    words = f"array_remove(string_to_array({spaced}, ' '), '')"
    return f"array_append({words}, '#' || ({by} / {BLOCK})::text)" if by else words


class WordIndex(models.Index):
    """Of the rows whose first field is not empty. SQLite's is a narrow copy of them, to scan.

    `by` is a column of ids. PostgreSQL also keeps which block of ids each row's is in, so that
    a search within one depot need not read the rows of all the others.
    """

    def __init__(self, *, fields: Sequence[str], name: str, by: str = "", words: str = "") -> None:
        super().__init__(fields=fields, name=name)
        self.words = words or _words_sql(by)

    def deconstruct(self) -> Any:
        # Kept in the migration, so that a change to the rules for words calls for a new one.
        path, args, kwargs = super().deconstruct()
        return path, args, kwargs | {"words": self.words}

    @property
    def text_sql(self) -> str:
        return "(" + " || ' ' || ".join(f'"{field}"' for field in self.fields) + ")"

    @property
    def words_sql(self) -> str:
        return self.words.replace("TEXT", self.text_sql)

    @property
    def has_text_sql(self) -> str:
        return f""""{self.fields[0]}" <> ''"""

    def create_sql(self, model: Any, schema_editor: Any, using: str = "", **kwargs: Any) -> Any:
        keys = "(" + ", ".join(f'"{field}"' for field in self.fields) + ")"
        if schema_editor.connection.vendor == "postgresql":
            # With `fastupdate`, one writer in many would pay for all, and each reader for a queue.
            keys = f"USING gin (({self.words_sql})) WITH (fastupdate = off)"
        return Statement(
            "CREATE INDEX %(name)s ON %(table)s %(keys)s WHERE %(condition)s",
            name=schema_editor.quote_name(self.name),
            table=Table(model._meta.db_table, schema_editor.quote_name),
            keys=keys,
            condition=self.has_text_sql,
        )


class Ids(str):
    """Joined by commas. A common word is in thousands of rows, which Python need not read."""

    @classmethod
    def of(cls, ids: Collection[int]) -> "Ids":
        return cls(",".join(map(str, ids)))

    @property
    def rows(self) -> RawSQL:
        """For an `in` lookup, with one parameter."""
        if connection.vendor == "postgresql":
            return RawSQL("SELECT unnest(%s::bigint[])", [f"{{{self}}}"])
        return RawSQL("SELECT value FROM json_each(%s)", [f"[{self}]"])

    @property
    def few_rows(self) -> RawSQL:
        """As `rows`, with their number hidden from PostgreSQL, which then looks each one up.

        For some hundreds it would rather scan a table of many thousands, and that takes longer.
        """
        if connection.vendor == "postgresql":
            return RawSQL("SELECT unnest((SELECT %s::bigint[]))", [f"{{{self}}}"])
        return self.rows


def ids_with_words(
    model: type[models.Model],
    words: Sequence[Collection[str]],
    columns: Sequence[str] = ("id",),
    blocks: Collection[int] | None = None,
    within: Sequence[tuple[str, Sequence[object]]] = (),
) -> list[Ids]:
    """Of the rows that have every word, in any one of the spellings given for it.

    Each of `columns` is SQL for an id or a null, and gives one list.
    Rows outside `blocks` may be left out. `within` holds conditions in SQL, with their parameters.
    If there are any, only the rows that meet one of them are read, and the index is not.
    """
    if not words:
        return [Ids()] * len(columns)
    index = next(each for each in model._meta.indexes if isinstance(each, WordIndex))
    rows = f"{model._meta.db_table} WHERE {index.has_text_sql}"
    with connection.cursor() as cursor:
        if within or connection.vendor != "postgresql":
            parts = [(f"{rows} AND {sql}", params) for sql, params in within] or [(rows, ())]
            return _by_reading(cursor, index.text_sql, parts, words, columns)
        keys = [*words, *([] if blocks is None else [[f"#{block}" for block in blocks]])]
        # In a subquery, or the planner would take so many spellings to match most rows.
        tests = f" AND {index.words_sql} && (SELECT string_to_array(%s, ' '))" * len(keys)
        lists = ", ".join(f"string_agg(({column})::text, ',')" for column in columns)
        cursor.execute(f"SELECT {lists} FROM {rows}{tests}", [" ".join(each) for each in keys])
        return [Ids(each or "") for each in cursor.fetchone()]


def _by_reading(
    cursor: Any,
    text: str,
    parts: Sequence[tuple[str, Sequence[object]]],
    words: Sequence[Collection[str]],
    columns: Sequence[str],
) -> list[Ids]:
    # A pattern cannot skip an apostrophe within a word, so any text that has one is checked.
    patterns = [*map(_start, words), f"[{IGNORED}]"]
    test = f'{text} COLLATE "C" ~ %s'
    if connection.vendor != "postgresql":
        test, patterns = f"{text} GLOB %s", [f"*{each}*" for each in patterns]
    tests = f"({' AND '.join([test] * len(words))} OR {test})"
    cursor.execute(
        " UNION ALL ".join(
            f"SELECT {text}, {', '.join(columns)} FROM {rows} AND {tests}" for rows, _own in parts
        ),
        [each for _rows, own in parts for each in (*own, *patterns)],
    )
    checked = ((set(words_in(row[0])), row[1:]) for row in cursor.fetchall())
    found = [ids for own, ids in checked if not any(map(own.isdisjoint, words))]
    return [Ids.of([ids[n] for ids in found if ids[n]]) for n in range(len(columns))]


def _start(spellings: Collection[str]) -> str:
    """Passes the texts that have the spellings' common start, which are few enough to check."""
    return "".join(f"[{spellings_of(each)}]" for each in common_start(spellings))
