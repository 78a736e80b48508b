"""Distance from a meter. A reading is a run of whatever the meter shows beyond the records."""

from dataclasses import asdict, dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from inspections.deadlines.models import Run
from inspections.journal.corrections import (
    latest_version,
    make_correction,
    replace_previous_version,
    time_of_work,
)
from inspections.journal.dates import refuse_future
from inspections.journal.kinds import Submission
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.mileage.drafts import AlreadyEntered, RunDraft
from inspections.mileage.limits import DAY, require_possible
from inspections.mileage.metered_turns import check_against_turn, turns_before
from inspections.mileage.metering import advance, is_during, lacks_distance
from inspections.mileage.runs import RunEntry, what_may_have_run
from inspections.mileage.turns import turns_of, window_alone
from inspections.mileage.usage import (
    IMPOSSIBLE_KMH,
    RunDetails,
    checked_amount,
    run_details,
)
from inspections.register.dates import require_plausible, time_text
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError, Problem
from inspections.rules.periods import Usage
from inspections.rules.wording import number_text

# The runs that record a change of meter or a rollover.
METER_EVENTS = Q(details__has_any_keys=["rolled_over_at", "old_final"])


@dataclass(frozen=True)
class Meter:
    """What it shows, in km, and what has happened to it since it was last read."""

    reading: Decimal
    rolled_over_at: Decimal | None = None
    old_final: Decimal | None = None
    new_start: Decimal | None = None


def record_meter_reading(
    *,
    id: UUID,
    asset: Asset,
    meter: Meter,
    hours: Decimal,
    author: Person,
    now: datetime,
    ended_at: datetime | None = None,
    planned_in: Entry | None = None,
    confirmed: bool | None = None,
    remark: str = "",
    corrects: Entry | None = None,
    sheet: UUID | None = None,
) -> Entry:
    """Credit the distance since the last reading. The first reading only starts the count."""
    details = RunDetails(hours=checked_amount("hours", hours))
    for name, figure in asdict(meter).items():
        if figure is not None:
            setattr(details, name, checked_amount(name, figure))
    if ended_at := time_of_work(ended_at, corrects):
        require_plausible("ended_at", ended_at.year)
    given = Submission(
        MeterReading,
        id,
        asset,
        details,
        sheet=sheet,
        confirmed=confirmed,
        performed_at=ended_at,
        refers_to=corrects.refers_to if corrects else planned_in,
        remark=remark,
        corrects=corrects,
    )
    return submit(given, by=author, now=now, assets=what_may_have_run(given))


class MeterReading(RunEntry):
    """The draft of a run whose distance the meter gives. Once written, it is read as any run."""

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        entry, details, draft = self.entry, self.details, RunDraft(tx, self.entry)
        refuse_future("ended_at", entry)
        if entry.corrects and draft.corrected().reading is None:
            raise InputError.at("corrects", _("A correction keeps the asset and the procedure."))
        turn = draft.named_turn() if entry.refers_to else None
        self._date_as_its_twin()
        is_second = self._corrects_same_time()
        previous, following = self._neighbours()
        if previous is None:
            self._start_the_count(following)
        else:
            self._go_on_from(previous, following, tx.asset_of(entry))
        details.assets = draft.parts_that_ran(None)
        if details.hours:
            require_possible(entry, Usage(details.hours), turn)
        rows = turns_before(entry, previous)
        if details.hours and not entry.refers_to:
            kept = run_details(entry.corrects).hours_of if entry.corrects else []
            if releases := kept or sorted(row.turn.entry_id for row in rows if row.turn):
                details.hours_of = releases
        is_doubtful = bool(previous and check_against_turn(entry, previous, rows, given.confirmed))
        if details.usage != Usage():
            # It is read some time after the run, perhaps after the night's maintenance.
            began, _end = window_alone(tx.metro, details.usage, entry.counts_at)
            details.window = (
                max(began, previous.counts_at) if previous else began,
                entry.counts_at,
            )
        if is_second:
            replace_previous_version(entry)
        elif entry.corrects:
            make_correction(tx, entry, supervised=False)
        entry.sheet = given.sheet or entry.sheet
        if is_doubtful or any(self._is_below(old) for old in entry.earlier_versions):
            entry.signers = list(dict.fromkeys([*entry.signers, *tx.second_signers]))

    def _readings(self) -> QuerySet[Run]:
        own = Run.objects.readings().filter(asset=self.entry.asset_id).select_related("entry")
        return own.exclude(entry__in=self.entry.earlier_versions).order_by("ended_at")

    def _date_as_its_twin(self) -> None:
        """The same reading again within a day, with hours, is a second figure for the first."""
        entry, details = self.entry, self.details
        if entry.corrects or not details.hours:
            return
        near = self._readings().filter(
            ended_at__range=(entry.counts_at - DAY, entry.counts_at + DAY)
        )
        for row in near:
            between = sorted([row.ended_at, entry.counts_at])
            has_left = turns_of(row.asset).filter(departs_at__range=between)
            if run_details(row.entry).reading == details.reading and all(
                is_during(entry, turn) for turn in has_left
            ):
                entry.performed_at = row.entry.performed_at

    def _corrects_same_time(self) -> bool:
        """Another reading for the very same time, as from a mended file, is a correction."""
        entry = self.entry
        same = self._readings().filter(ended_at=entry.counts_at).first()
        if same is None or entry.corrects or not (old := latest_version(same.entry)):
            return False
        if (run_details(old).reading, run_details(old).hours) == (
            self.details.reading,
            self.details.hours,
        ):
            message = _("This run is already entered, as № %(number)s.") % {"number": old.number}
            raise AlreadyEntered(Problem("ended_at", message))
        entry.corrects, entry.refers_to = old, old.refers_to
        return True

    def _neighbours(self) -> tuple[Entry | None, Entry | None]:
        entry, readings = self.entry, self._readings()
        awaiting = Entry.objects.filter(asset=entry.asset_id, kind=self.key, pending__isnull=False)
        if not entry.corrects and awaiting.filter(details__has_key="reading").exists():
            message = _("The correction of an earlier run must be signed first.")
            raise InputError.at("reading", message)
        previous = readings.filter(ended_at__lt=entry.counts_at).last()
        following = readings.filter(ended_at__gte=entry.counts_at).first()
        return previous.entry if previous else None, following.entry if following else None

    def _start_the_count(self, following: Entry | None) -> None:
        entry, details = self.entry, self.details
        if entry.refers_to:
            message = _("The first reading only starts the count. Enter this run by distance.")
            raise InputError.at("release", message)
        if (details.rolled_over_at, details.old_final, details.new_start) != (None, None, None):
            raise InputError.at("reading", _("There is no earlier reading to go on from."))
        _require_leading_to(entry, following)
        details.metered_since, details.km = entry.counts_at, Decimal(0)

    def _go_on_from(self, previous: Entry, following: Entry | None, asset: Asset) -> None:
        """Note the distance as it now appears. Later entries may move some of it to their runs."""
        entry, details = self.entry, self.details
        _require_following(previous, entry)
        _require_leading_to(entry, following)
        since = {"ended_at__gt": previous.counts_at, "ended_at__lte": entry.counts_at}
        rows = Run.objects.filter(asset=asset, **since).select_related("entry")
        typed = (
            row for row in rows.exclude(entry__in=entry.earlier_versions) if not lacks_distance(row)
        )
        shown, credited = advance(previous, entry), sum((row.km for row in typed), Decimal(0))
        if credited:
            details.metered_km, details.entered_km = shown, credited
        details.metered_since = run_details(previous).metered_since
        details.km = checked_amount("reading", max(shown - credited, Decimal(0)))

    def _is_below(self, old: Entry) -> bool:
        was, new = run_details(old), self.details
        return (
            new.hours < was.hours
            or (new.metered_km or new.km) < (was.metered_km or was.km)
            # A higher first reading takes distance off the next.
            or (
                new.metered_since == self.entry.counts_at
                and (new.reading or 0) > (was.reading or 0)
            )
            or self.entry.performed_at < old.performed_at
            or bool(set(was.assets) - set(new.assets))
        )


def _require_following(previous: Entry, entry: Entry) -> None:
    last, meter = run_details(previous).reading, run_details(entry)
    assert last is not None
    assert meter.reading is not None
    lower = _("This is lower than the last reading, %(last)s.") % {"last": number_text(last)}
    if meter.old_final is not None or meter.new_start is not None:
        if meter.rolled_over_at is not None:
            raise InputError.at("rolled_over_at", _("Give a meter change or a rollover, not both."))
        if meter.old_final is None or meter.new_start is None:
            absent = "old_final" if meter.old_final is None else "new_start"
            raise InputError.at(absent, _("A meter change needs the readings of both meters."))
        if meter.old_final < last:
            raise InputError.at("old_final", lower)
        if meter.reading < meter.new_start:
            raise InputError.at("reading", _("This is lower than the new meter’s first reading."))
    elif meter.rolled_over_at is not None:
        if not meter.reading < last < meter.rolled_over_at:
            message = _(
                "A meter that has rolled over shows less than before, and rolls above that."
            )
            raise InputError.at("rolled_over_at", message)
    elif meter.reading < last:
        hint = _("If the meter was changed or has rolled over, say so below.")
        raise InputError.at("reading", f"{lower} {hint}")
    if _is_too_far(previous, entry):
        message = _(
            "It cannot have run %(km)s km since the last reading. Check the digits and time."
        )
        raise InputError.at("reading", message % {"km": number_text(advance(previous, entry))})


def _is_too_far(previous: Entry, entry: Entry) -> bool:
    hours = (entry.counts_at - previous.counts_at).total_seconds() / 3600
    return advance(previous, entry) > IMPOSSIBLE_KMH * hours


def _require_leading_to(entry: Entry, following: Entry | None) -> None:
    """A reading that comes late must also suit the one after it."""
    if following and (advance(entry, following) < 0 or _is_too_far(entry, following)):
        message = _("This does not suit the next reading, %(km)s km at %(time)s.")
        words = {
            "km": number_text(run_details(following).reading or 0),
            "time": time_text(following.counts_at),
        }
        raise InputError.at("reading", message % words)


class LastReading(NamedTuple):
    km: Decimal
    read_at: datetime


def last_meter_reading(asset: Asset) -> LastReading | None:
    readings = Run.objects.readings().filter(asset=asset).select_related("entry")
    if (last := readings.order_by("ended_at").last()) is None:
        return None
    return LastReading(run_details(last.entry).reading or Decimal(0), last.entry.performed_at)
