"""Between two readings a meter settles the distance. Runs entered for that time count once.

What the meter shows beyond them goes to the turns that have no real distance yet, or else to the
reading itself.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal

from django.db.models import Value
from django.db.models.functions import Least

from inspections.deadlines.models import Run, Turn
from inspections.journal.corrections import counting_versions
from inspections.journal.models import Entry
from inspections.journal.placements import as_it_stood
from inspections.journal.transaction import JournalTransaction
from inspections.mileage.turns import nearly_over
from inspections.mileage.usage import LONGEST_DAY, RUN, run_details, shares, span_of, usage_of
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook

ZERO = Decimal(0)


def balance_meters(tx: JournalTransaction, assets: set[int], since: datetime) -> set[int]:
    """Share out each reading of these assets since then. Return the assets whose rows changed."""
    done, touched = set[int](), set[int]()
    while True:
        read = Run.objects.readings().filter(
            asset__in=(assets | touched) - done, ended_at__gte=since
        )
        if not (metered := list(Asset.objects.filter(id__in=read.values("asset")))):
            return touched
        # A train before its cars, since a car's own meter has the last word on that car.
        asset = max(metered, key=lambda each: _levels(each.kind, tx.rulebook))
        done.add(asset.id)
        touched |= _balance(asset, since)


def _levels(kind: str, rulebook: Rulebook) -> int:
    count, level = 0, {kind} & rulebook.kinds.keys()
    while level and count < len(rulebook.kinds):
        count, level = count + 1, {part for key in level for part in rulebook.kinds[key].parts}
    return count


def advance(previous: Entry, reading: Entry) -> Decimal:
    """The distance between two readings, through a rollover or a change of meter."""
    last, now = run_details(previous).reading, run_details(reading)
    assert last is not None
    assert now.reading is not None
    if now.old_final is not None and now.new_start is not None:
        return now.old_final - last + now.reading - now.new_start
    return (now.rolled_over_at or ZERO) - last + now.reading


def is_during(reading: Entry, turn: Turn) -> bool:
    """True if it was read with much of the turn still to come, so that it cannot settle it."""
    if reading.refers_to_id == turn.entry_id:
        return False
    until = min(nearly_over(turn), turn.closed_at or turn.returns_at)
    if hours := run_details(reading).hours:  # which are yesterday's, if today cannot hold them
        until = min(until, turn.departs_at + span_of(hours * 3 / 4))
    return turn.departs_at < reading.counts_at < until


def lacks_distance(row: Run) -> bool:
    """True for a turn's row whose distance is only planned, or was given to it by a meter."""
    return bool(row.turn_id) and (row.entry.kind != RUN or run_details(row.entry).kept == "km")


def lacks_hours(row: Run) -> bool:
    return bool(row.turn_id) and (row.entry.kind != RUN or run_details(row.entry).kept == "hours")


@dataclass
class _Stretch:
    """One reading, and the rows of its asset that lie between the reading before and it."""

    reading: Run
    rows: list[Run] = field(default_factory=list)
    during: Run | None = None  # the row of the turn that was under way


def _balance(asset: Asset, since: datetime) -> set[int]:
    readings, is_from_first = _readings_from(asset, since)
    first, *stretches = _stretches(asset, readings)
    timed, spare_hours = _hours_by_release([first, *stretches] if is_from_first else stretches)
    carried, touched = ZERO, set[int]()
    if is_from_first:
        touched |= _time_turns(asset, first, timed)
        touched |= _credit(first.reading, ZERO, spare_hours[first.reading.id])
    for before, stretch in zip(readings, stretches, strict=False):
        entry = stretch.reading.entry
        open_rows = [row for row in stretch.rows if lacks_distance(row)]
        entered = sum(row.km for row in stretch.rows if row not in open_rows)
        shown = max(advance(before.entry, version) for version in _versions(entry))
        rest, carried = max(shown + carried - entered, ZERO), ZERO
        touched |= _settle_turns(asset, open_rows, rest, stretch.reading.ended_at)
        touched |= _time_turns(asset, stretch, timed)
        if open_rows:
            rest = ZERO
        elif stretch.during:  # that turn accounts for it, so it waits for the next reading
            carried = min(rest, stretch.during.km)
        touched |= _credit(stretch.reading, rest - carried, spare_hours[stretch.reading.id])
    return touched


def _versions(reading: Entry) -> list[Entry]:
    return counting_versions([reading, *reading.earlier_versions][-1])[0]


def _hours_of(reading: Entry) -> Decimal:
    return max(run_details(version).hours for version in _versions(reading))


def _releases_named(reading: Entry) -> set[int]:
    """Those whose plans its hours replace."""
    return {*run_details(reading).hours_of, *filter(None, [reading.refers_to_id])}


def _hours_by_release(stretches: list[_Stretch]) -> tuple[dict[int, Decimal], dict[int, Decimal]]:
    """Each reading's hours, shared by plan among the turns that it names and no earlier one does.

    Also, by the reading's row, the hours that no turn takes. A reading that comes later between
    those turns, with no hours, leaves the shares as they were.
    """
    rows = {row.turn.entry_id: row for stretch in stretches for row in stretch.rows if row.turn}
    planned = {
        id_: usage_of(r.turn.entry).hours for id_, r in rows.items() if r.turn and lacks_hours(r)
    }
    timed: dict[int, Decimal] = {}
    spare: dict[int, Decimal] = {}
    for reading in (stretch.reading for stretch in stretches):
        hours, named = _hours_of(reading.entry), _releases_named(reading.entry)
        typed = sum(rows[each].hours for each in named & rows.keys() - planned.keys())
        spare[reading.id] = ZERO if named else hours
        if (own := sorted(named & planned.keys() - timed.keys())) and hours:
            timed |= zip(own, shares(hours, [planned[each] for each in own]), strict=True)
        elif typed:
            # Near to what was typed, they are the same hours again. Far fewer are other hours.
            spare[reading.id] = max(hours - typed, ZERO) if hours * 2 >= typed else hours
    return timed, spare


def _readings_from(asset: Asset, since: datetime) -> tuple[list[Run], bool]:
    """Back to one that carries nothing over to the next. Also whether that is the very first."""
    readings = Run.objects.readings().filter(asset=asset).select_related("entry")
    found = []
    for row in readings.order_by("-ended_at").iterator(20):
        found.append(row)
        if len(releases := _releases_named(row.entry)) > 1:  # all that share its hours are needed
            first = Turn.objects.filter(entry__in=releases).earliest("departs_at")
            since = min(since, first.departs_at)
        if row.ended_at < since and not _row_during(row.entry, _turn_rows(asset, row.ended_at)):
            return found[::-1], False
    return found[::-1], True


def _turn_rows(asset: Asset, moment: datetime) -> list[Run]:
    began = (moment - timedelta(hours=LONGEST_DAY), moment)
    rows = Run.objects.filter(asset=asset, turn__departs_at__range=began)
    return list(rows.select_related("turn__entry"))


def _row_during(reading: Entry, rows: list[Run]) -> Run | None:
    return next((row for row in rows if row.turn and is_during(reading, row.turn)), None)


def _stretches(asset: Asset, readings: list[Run]) -> list[_Stretch]:
    since = readings[0].ended_at - timedelta(hours=LONGEST_DAY)
    rows = Run.objects.filter(asset=asset, ended_at__gt=since).exclude(
        id__in=Run.objects.readings().filter(asset=asset, ended_at__gt=since)
    )
    others = list(rows.select_related("entry", "turn__entry").order_by("ended_at", "id"))
    stretches = [_Stretch(row, during=_row_during(row.entry, others)) for row in readings]
    for row in others:
        if stretch := _stretch_of(row, stretches):
            stretch.rows.append(row)
    return stretches


def _stretch_of(row: Run, stretches: list[_Stretch]) -> _Stretch | None:
    if turn := row.turn:
        covering = (
            each
            for each in stretches
            if each.during != row
            and (
                each.reading.ended_at > turn.departs_at
                or each.reading.entry.refers_to_id == turn.entry_id
            )
        )
        return next(covering, None)
    # A run with no time cannot have followed a reading that leaves it too few hours.
    began = row.back_after or row.ended_at
    within = [each for each in stretches if began < each.reading.ended_at < row.ended_at]
    later = (each for each in stretches if each.reading.ended_at >= row.ended_at)
    return within[-1] if within else next(later, None)


def _settle_turns(asset: Asset, rows: list[Run], km: Decimal, read_at: datetime) -> set[int]:
    """Share the distance among the turns by their plans."""
    turns, touched = [row.turn for row in rows if row.turn], set[int]()
    for turn, share in zip(turns, shares(km, [usage_of(t.entry).km for t in turns]), strict=True):
        touched |= _restate(asset, turn, lacks_distance, read_at, km=share)
    return touched


def _time_turns(asset: Asset, stretch: _Stretch, hours: dict[int, Decimal]) -> set[int]:
    """`hours` is by release."""
    touched = set[int]()
    for turn in (row.turn for row in stretch.rows):
        if turn and (own := hours.get(turn.entry_id)):
            back_by = min(stretch.reading.ended_at, turn.departs_at + span_of(own))
            touched |= _restate(asset, turn, lacks_hours, back_by, hours=own)
    return touched


def _restate(
    asset: Asset, turn: Turn, lacks: Callable[[Run], bool], back_by: datetime, **figure: Decimal
) -> set[int]:
    """Give the figure to those of the turn's rows that lack it. The train was back by then."""
    parts = [part.id for part in as_it_stood(asset, turn.departs_at).with_parts()]
    own = Run.objects.filter(turn=turn, asset__in=parts).select_related("entry")
    settled = Run.objects.filter(id__in=[row.id for row in own if lacks(row)])
    settled.update(is_plan=False, **figure)
    settled.filter(back_after__isnull=False).update(
        back_after=Least("back_after", Value(back_by)), ended_at=Least("ended_at", Value(back_by))
    )
    return set(parts)


def _credit(reading: Run, km: Decimal, hours: Decimal) -> set[int]:
    if (reading.km, reading.hours) == (km, hours):
        return set()
    rows = Run.objects.filter(entry=reading.entry_id)
    rows.update(km=km, hours=hours)
    return set(rows.values_list("asset", flat=True))
