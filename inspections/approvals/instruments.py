"""Add or change an instrument. Whatever lets it clear more waits for a second signature."""

from datetime import datetime

from inspections.approvals.entries import propose_changes, propose_record
from inspections.approvals.powers import is_being_set_up
from inspections.database.sealing import sealed
from inspections.register.access import access_of
from inspections.register.changes import Changes, locked, require_known, require_over, save_logged
from inspections.register.models import Instrument, Person
from inspections.rules.schema import Right

TERMS = ["kind", "calibrated_on", "calibrated_until", "in_use"]


@sealed()
def save_instrument(
    instrument: Instrument, changes: Changes, *, by: Person, now: datetime
) -> Instrument:
    access, instrument = access_of(by, now), locked(instrument)
    unit = require_over(access, Right.REGISTER, instrument, changes, "unit")
    require_known(
        "kind", changes.get("kind", instrument.kind), access.rulebook.contents.instruments
    )
    if instrument.id and instrument.in_use and changes.get("in_use") is False:
        Instrument.objects.filter(id=instrument.id).update(withdrawn_at=now)
        instrument.withdrawn_at = now
    if is_being_set_up():
        return save_logged(instrument, changes, unit=unit, by=by, now=now)
    if not instrument.id or instrument.awaits_signature:
        save_logged(instrument, {**changes, "awaits_signature": True}, unit=unit, by=by, now=now)
        propose_record(instrument, TERMS, unit, access)
        return instrument

    waiting = {n: v for n, v in changes.items() if n in TERMS and v != getattr(instrument, n)}
    if waiting.get("in_use") is False:  # which never waits
        del waiting["in_use"]
    if not _may_clear_more(instrument, waiting):
        waiting = {}
    at_once = {name: value for name, value in changes.items() if name not in waiting}
    save_logged(instrument, at_once, unit=unit, by=by, now=now)
    if waiting:
        propose_changes(instrument, waiting, unit, access)
    return instrument


def _may_clear_more(instrument: Instrument, changes: Changes) -> bool:
    return (
        bool({"kind", "in_use"} & changes.keys())
        or changes.get("calibrated_on", instrument.calibrated_on) < instrument.calibrated_on
        or changes.get("calibrated_until", instrument.calibrated_until)
        > instrument.calibrated_until
    )
