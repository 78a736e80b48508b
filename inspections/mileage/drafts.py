"""Settle a run before it is written: its turn, its time, its parts and who must sign it."""

from dataclasses import asdict
from datetime import datetime, timedelta

from django.utils.translation import gettext as _

from inspections.deadlines.models import Run, Turn
from inspections.journal.corrections import (
    latest_version,
    make_correction,
    replace_previous_version,
)
from inspections.journal.dates import refuse_future
from inspections.journal.kinds import Submission
from inspections.journal.models import Entry, Placement
from inspections.journal.placements import as_it_stood, empty_positions
from inspections.journal.transaction import JournalTransaction
from inspections.mileage.limits import (
    LEAST_HOURS,
    note_far_figures,
    require_possible,
)
from inspections.mileage.turns import (
    next_maintenance,
    plan_within,
    turn_of,
    turn_of_run,
    window_alone,
    window_of,
    window_of_day,
)
from inspections.mileage.usage import (
    RUN,
    RunDetails,
    run_details,
    span_of,
    usage_of,
)
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.errors import InputError, Problem
from inspections.rules.periods import Usage


class AlreadyEntered(InputError):
    """The same figures for the same run."""


class RunDraft:
    def __init__(self, tx: JournalTransaction, entry: Entry) -> None:
        self.tx, self.entry, self.details = tx, entry, run_details(entry)

    def settle(self, given: Submission) -> None:
        entry, details, typed = self.entry, self.details, self.details.usage
        refuse_future("ended_at", entry)
        if entry.corrects and self.corrected().reading is not None:
            raise InputError.at("corrects", _("Correct a meter reading on the meter’s form."))
        is_timed = self._is_timed(given)
        turn = self._find_turn(is_timed)
        if not (is_timed or turn):
            self._date_alone()
        details.assets = self.parts_that_ran(turn)
        is_second = bool(turn and self._take_place_in(turn, typed))
        self._refuse_twin(turn)
        require_possible(entry, typed, turn)
        if is_second:
            replace_previous_version(entry)
        elif entry.corrects:
            make_correction(self.tx, entry, supervised=False)
        entry.sheet = given.sheet or entry.sheet  # so that one file is annulled without another
        if turn:
            note_far_figures(details, typed, turn, given.confirmed)
        if not is_timed:
            self._date_by_maintenance(turn)
        if self._may_lower(turn):
            entry.signers = list(dict.fromkeys([*entry.signers, *self.tx.second_signers]))

    def corrected(self) -> RunDetails:
        assert self.entry.corrects is not None
        if self.entry.corrects.kind != RUN:
            raise InputError.at("corrects", _("A correction keeps the asset and the procedure."))
        return run_details(self.entry.corrects)

    def _is_timed(self, given: Submission) -> bool:
        """A correction that keeps the time of a run with none has none either."""
        old = self.entry.corrects
        if old and old.counts_at == self.entry.performed_at:
            return self.corrected().window is None
        return given.content.get("performed_at") is not None

    def _find_turn(self, is_timed: bool) -> Turn | None:
        entry, details = self.entry, self.details
        if not entry.refers_to:
            if entry.corrects or details.is_extra or details.day:
                return None
            ended_at = entry.counts_at if is_timed else None
            turn = turn_of_run(self.tx.asset_of(entry), details.usage, ended_at, self.tx.now)
            entry.refers_to = turn.entry if turn else None
            return turn
        if is_timed and entry.corrects and entry.corrects.performed_at != entry.performed_at:
            self._require_same_turn()
        turn = self.named_turn()
        if not is_timed:
            entry.performed_at = self.tx.now
        return turn

    def _require_same_turn(self) -> None:
        entry = self.entry
        then = turn_of_run(self.tx.asset_of(entry), Usage(), entry.counts_at, self.tx.now)
        if then and then.entry_id != entry.refers_to_id:
            message = _("That time is in another turn. Have this run annulled, and enter it anew.")
            raise InputError.at("ended_at", message)

    def named_turn(self) -> Turn:
        entry, turn = self.entry, turn_of(self.entry.refers_to)
        ran = turn and (
            entry.asset_id in turn.entry.typed_details.assets
            or turn.runs.filter(asset=entry.asset_id).exists()
        )
        if not (turn and ran):
            raise InputError.at("release", _("That release has no planned figures to replace."))
        if entry.performed_at < turn.entry.performed_at:
            raise InputError.at("ended_at", _("The run cannot end before its release."))
        return turn

    def _take_place_in(self, turn: Turn, typed: Usage) -> bool:
        """Fill in a figure that was left out. True if this corrects the turn's earlier figures."""
        entry, details, earlier = self.entry, self.details, self.entry.corrects
        if earlier is None:
            same = Entry.objects.filter(kind=RUN, refers_to=turn.entry, asset=entry.asset_id)
            firsts = same.filter(corrects=None).exclude(details__has_key="reading").order_by("-id")
            earlier = next(filter(None, map(latest_version, firsts)), None)
        for name in ("hours", "km") if typed != Usage() else ():
            if not getattr(typed, name):
                real = (
                    earlier
                    and run_details(earlier).kept != name
                    and getattr(usage_of(earlier), name)
                )
                setattr(details, name, real or getattr(self._plan_to_keep(turn), name))
                if not real:
                    details.kept = name
        is_second, entry.corrects = earlier != entry.corrects, earlier
        return is_second

    def _plan_to_keep(self, turn: Turn) -> Usage:
        """All of it, unless the train was certainly back before half of it could be run."""
        later = Turn.objects.filter(asset=turn.asset_id, departs_at__gt=turn.departs_at)
        ends = [each.departs_at for each in later.order_by("departs_at")[:3] if not each.never_left]
        was_cut = turn.closed_at and not turn.never_left
        back_by = min(turn.returns_at, *ends, self.entry.counts_at if was_cut else turn.returns_at)
        plan, possible = usage_of(turn.entry), plan_within(turn, back_by)
        return possible if possible.hours * 2 <= plan.hours else plan

    def _refuse_twin(self, turn: Turn | None) -> None:
        entry, twin = self.entry, None
        if turn is None:
            same = Run.objects.filter(asset=entry.asset_id, is_plan=False, ended_at=entry.counts_at)
            row = (
                same.filter(**asdict(self.details.usage))
                .exclude(entry__in=entry.earlier_versions)
                .first()
            )
            twin = row and row.entry
        elif entry.corrects and usage_of(entry.corrects) == self.details.usage:
            is_moved = entry.corrects.performed_at != entry.performed_at != entry.recorded_at
            twin = None if is_moved else entry.corrects
        if twin:
            message = _("This run is already entered, as № %(number)s.") % {"number": twin.number}
            raise AlreadyEntered(Problem("ended_at", message))

    def _date_alone(self) -> None:
        """For a run with neither a time nor a turn."""
        entry, details = self.entry, self.details
        old = self.corrected() if entry.corrects else details
        if day := details.day or old.day:
            if day > self.tx.access.today:
                raise InputError.at("ended_at", _("This date is in the future."))
            details.day, details.window = (
                day,
                window_of_day(self.tx.metro, day, details.usage, self.tx.now),
            )
        else:
            ended_at = old.window[1] if old.window else self.tx.now
            details.window = window_alone(self.tx.metro, details.usage, ended_at)
        entry.performed_at = details.window[1]

    def _date_by_maintenance(self, turn: Turn | None) -> None:
        """It ended at the planned return, or when the next maintenance began if that was sooner."""
        entry, details = self.entry, self.details
        if turn:
            back_after, ended_at = window_of(turn, details.hours, self.tx.now)
            # Maintenance that leaves no room for half of the hours did not follow this run.
            if details.kept != "hours":
                halfway = turn.departs_at + span_of(details.hours / 2)
                back_after = min(max(back_after, halfway), ended_at)
            details.window = (back_after, ended_at)
            entry.performed_at = min(turn.returns_at, self.tx.now)
        assert details.window is not None
        if began := next_maintenance(details.assets, details.window[0], self.tx.metro):
            entry.performed_at = min(entry.performed_at, began - timedelta(microseconds=1))

    def parts_that_ran(self, turn: Turn | None) -> list[int]:
        """The formation that left on its turn, or else the one that stood when the run ended."""
        entry, asset = self.entry, self.tx.asset_of(self.entry)
        if turn:
            return [part.id for part in as_it_stood(asset, turn.formed_at).with_parts()]
        if entry.corrects and entry.corrects.performed_at == entry.performed_at:
            return entry.corrects.typed_details.assets
        members = as_it_stood(asset, entry.counts_at).with_parts()
        for member in members if self.details.usage != Usage() else []:
            _require_whole(self.tx, member, entry.counts_at)
        return [member.id for member in members]

    def _may_lower(self, turn: Turn | None) -> bool:
        """True if it takes real running off the record, which needs a supervisor."""
        entry, new = self.entry, self.details
        if turn:
            if turn.accepted_at and new.hours < LEAST_HOURS:
                return True
            # As a figure for one car does, where its train has a higher one.
            real = turn.runs.filter(asset=entry.asset_id, entry__kind=RUN)
            others = real.exclude(entry__in=entry.earlier_versions).select_related("entry")
            if any(is_below(new, row.entry) for row in others):
                return True
        return any(
            is_below(new, old)
            or (
                entry.performed_at < old.performed_at
                and not (new.window and run_details(old).window)
            )
            or (new.window and turn and not run_details(old).window)
            or (not turn and set(old.typed_details.assets) - set(new.assets))
            for old in entry.earlier_versions
        )


def is_below(new: RunDetails, old: Entry) -> bool:
    """True if a figure is lower than one that was really given."""
    was = run_details(old)
    return any(getattr(new, n) < getattr(was, n) and was.kept != n for n in ("hours", "km"))


def _require_whole(tx: JournalTransaction, member: Asset, ended_at: datetime) -> None:
    """It cannot have run with a position empty: the time is wrong, and a part would be missed."""
    if position := next(empty_positions(member, tx.rulebook), None):
        message = _(
            "At that time, position %(n)s of %(asset)s was empty. "
            "Give the time at which the run really ended."
        )
        if not Placement.objects.filter(parent=member, fitted_at__lte=ended_at).exists():
            message = _(
                "%(asset)s had no parts on record at that time. "
                "Running before the records began belongs with its earlier service."
            )
        words = {"n": position, "asset": asset_label(tx.rulebook, member)}
        raise InputError.at("ended_at", message % words)
