"""Change the metro's settings. Its clock decides what is overdue, so that waits for a signature."""

from datetime import datetime

from inspections.approvals.entries import propose_changes
from inspections.approvals.powers import is_being_set_up
from inspections.database.sealing import sealed
from inspections.register.access import access_of
from inspections.register.changes import Changes, locked, save_logged
from inspections.register.models import Metro, Person, Unit
from inspections.rules.schema import Right

CLOCK = ("time_zone", "day_starts_at")


@sealed()
def save_settings(metro: Metro, changes: Changes, *, by: Person, now: datetime) -> Metro:
    access, head = access_of(by, now), Unit.head()
    access.require(Right.ADMINISTER, head)
    waiting = {n: v for n, v in changes.items() if n in CLOCK and v != getattr(access.metro, n)}
    if waiting and not is_being_set_up():
        # Before the row is locked: a write takes its unit first, and the metro's row last.
        propose_changes(metro, waiting, head, access)
        changes = {name: value for name, value in changes.items() if name not in CLOCK}
    saved = save_logged(locked(metro), changes, unit=head, by=by, now=now)
    saved.awaiting = metro.awaiting
    return saved
