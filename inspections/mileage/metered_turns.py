"""The turns that a new meter reading speaks for, and whether its figures suit them."""

from django.utils.translation import gettext as _

from inspections.deadlines.models import Run
from inspections.journal.models import Entry
from inspections.mileage.limits import DAY, LEAST_HOURS, note_far_figures
from inspections.mileage.metering import is_during, lacks_distance, lacks_hours
from inspections.mileage.usage import TOP_KMH, run_details, span_of
from inspections.rules.errors import InputError
from inspections.rules.wording import number_text


def turns_before(reading: Entry, previous: Entry | None) -> list[Run]:
    """The asset's rows of the turns since the reading before. For a first one, of the last turn."""
    since = previous.counts_at if previous else reading.counts_at
    own = Run.objects.filter(asset=reading.asset_id, turn__departs_at__lt=reading.counts_at)
    rows = own.filter(ended_at__gt=since - DAY).select_related("entry", "turn__entry")
    over = [
        row
        for row in rows.order_by("turn__departs_at")
        if row.turn
        and not is_during(reading, row.turn)
        and (not previous or row.turn.departs_at >= since or is_during(previous, row.turn))
    ]
    return over if previous else over[-1:]


def check_against_turn(
    reading: Entry, previous: Entry, rows: list[Run], confirmed: bool | None
) -> bool:
    """As a typed run is checked, where it settles one turn. True if it needs a supervisor."""
    details, turn = run_details(reading), rows[0].turn if len(rows) == 1 else None
    if turn is None or not lacks_distance(rows[0]) or is_during(previous, turn):
        return False
    passed = reading.counts_at - previous.counts_at
    if details.hours and lacks_hours(rows[0]) and passed < 2 * DAY:
        passed = span_of(details.hours)
    if span_of(details.km / TOP_KMH) > passed:
        message = _(
            "It cannot have run %(km)s km since the last reading. Check the digits and time."
        )
        raise InputError.at("reading", message % {"km": number_text(details.km)})
    note_far_figures(details, details.usage, turn, confirmed, km_as="reading")
    return bool(turn.accepted_at) and (not details.km or 0 < details.hours < LEAST_HOURS)
