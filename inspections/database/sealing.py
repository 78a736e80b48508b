"""A transaction whose changes to the sealed tables enter the hash chain as it commits."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import DEFAULT_DB_ALIAS, connections, transaction

from inspections.database.row_changes import Sums, forget_notes, take_notes
from inspections.database.scratch import is_scratch

# Each takes the sums and a unit's id. The journal adds its own in its `ready`.
SEALERS: list[Callable[[Sums, int | None], None]] = []


@contextmanager
def sealed(unit: int | None = None) -> Iterator[None]:
    """As `transaction.atomic`. Only the outermost seals, so its chain is the last lock taken."""
    database = connections[DEFAULT_DB_ALIAS]
    state, is_joining = vars(database), database.in_atomic_block
    with transaction.atomic():
        if state.get("is_sealing") or is_scratch():
            yield
            return
        # What someone else changed before this must not be sealed along with it.
        if is_joining or database.vendor == "sqlite":
            forget_notes()
        state["is_sealing"] = True
        try:
            yield
        finally:
            state["is_sealing"] = False
        if not database.needs_rollback and (sums := take_notes()):
            for seal in SEALERS:
                seal(sums, unit)
