"""An index that only PostgreSQL fills."""

from typing import Any

from django.db import models


class PostgresqlIndex(models.Index):
    """Holds no rows on SQLite.

    SQLite has no statistics here, so it would take an index whose first column has few values
    for as good as any, and read a whole journal where another index gives it ten rows.
    """

    def create_sql(self, model: Any, schema_editor: Any, using: str = "", **kwargs: Any) -> Any:
        if schema_editor.connection.vendor == "postgresql":
            return super().create_sql(model, schema_editor, using, **kwargs)
        empty = models.Index(fields=self.fields, name=self.name, condition=models.Q(id=None))
        return empty.create_sql(model, schema_editor, using, **kwargs)
