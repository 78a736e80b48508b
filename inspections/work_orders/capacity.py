"""How much a unit can do in a shift."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from inspections.journal.transaction import writing
from inspections.register.changes import require_known
from inspections.register.models import Person, Unit
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from inspections.work_orders.models import Capacity


def save_capacity(
    *,
    unit: Unit,
    by: Person,
    now: datetime,
    long_work: Sequence[Mapping[str, Any]] = (),
    **figures: int | None,
) -> Capacity:
    """Replace it whole. `figures` are those of `Capacity`."""
    with writing(by=by, now=now, units=[unit]) as tx:
        tx.access.require(Right.SUPERVISE, unit)
        for index, row in enumerate(long_work):
            name = f"long_work.{index}.procedure"
            require_known(name, row["procedure"], tx.rulebook.procedures)
            if any(other["procedure"] == row["procedure"] for other in long_work[:index]):
                raise InputError.at(name, _("This work is listed twice."))
        capacity = Capacity(unit=unit, long_work=[dict(row) for row in long_work], **figures)
        capacity.save()
        return capacity


def long_work_of(unit: int) -> dict[str, int]:
    """By procedure: the day shifts that it takes. All other work fits any one shift."""
    rows = Capacity.objects.filter(unit=unit).values_list("long_work", flat=True).first()
    return {row["procedure"]: row["days"] for row in rows or ()}
