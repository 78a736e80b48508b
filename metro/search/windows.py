"""A few defects, remarks and orders whose notes are read first, to spare reading every year's."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.db import connection

from inspections.database.word_index import BLOCK, Ids
from inspections.defects.models import Defect, Finding
from inspections.work_orders.models import WorkOrder
from rollingstock.models import Remark


@dataclass(frozen=True, eq=False)
class Window:
    defects: Ids
    remarks: Ids  # their entries
    orders: Ids | None = None  # None for all
    # Closed records with a lower id may be hits, and yet be missing. No edge means that none is.
    edges: Mapping[Any, int] = field(default_factory=dict)

    @property
    def entries(self) -> list[tuple[str, list[str]]]:
        """Conditions in SQL, which between them pass every entry that leads to these records."""
        defects, remarks = self.defects.few_rows, self.remarks.few_rows
        findings = f"SELECT entry_id FROM {Finding._meta.db_table} WHERE defect_id"
        return [
            (f"id IN ({remarks.sql})", [*remarks.params]),
            (f"refers_to_id IN ({remarks.sql})", [*remarks.params]),
            (f"id IN ({findings} IN ({defects.sql}))", [*defects.params]),
            (f"defect_id IN ({defects.sql})", [*defects.params]),
        ]


def recent(size: int, blocks: Collection[int] | None) -> Window:
    """Every open record and the `size` newest of each sort, on the assets of those blocks."""
    edges = {}
    near = "1 = 1"
    if blocks is not None:
        near = f"asset_id / {BLOCK} IN ({Ids.of(blocks) or 'NULL'})"

    def rows(model: Any, is_open: str, columns: str) -> list[tuple[int, ...]]:
        # In SQL, since building these queries would take longer than running them.
        select = f"SELECT {columns} FROM {model._meta.db_table} WHERE {near}"
        with connection.cursor() as cursor:
            cursor.execute(f"{select} ORDER BY id DESC LIMIT %s", [size])
            found: list[tuple[int, ...]] = cursor.fetchall()
            if len(found) == size:
                edges[model] = found[-1][0]
                cursor.execute(f"{select} AND {is_open}")
                found += cursor.fetchall()
        return found

    defects = {id_ for (id_,) in rows(Defect, "closed_by_id IS NULL", "id")}
    remarks = {entry for _id, entry in rows(Remark, "NOT is_closed", "id, entry_id")}
    is_open = "closed_by_id IS NULL AND cancelled_at IS NULL"
    orders = rows(WorkOrder, is_open, "id, defect_id, answers_id")
    # An order has the words of its defect or remark, however old that is.
    defects |= {defect for _id, defect, _entry in orders if defect}
    remarks |= {entry for _id, _defect, entry in orders if entry}
    return Window(Ids.of(defects), Ids.of(remarks), Ids.of({row[0] for row in orders}), edges)
