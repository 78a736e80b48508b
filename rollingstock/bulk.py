"""Many trains at once. Each gets its own entry and check, and one that fails stops no other."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Protocol, TypeVar
from uuid import UUID, uuid5

from django.db.models import F
from django.utils.translation import gettext as _

from inspections.database.sealing import sealed
from inspections.deadlines.models import Run
from inspections.errors import Refused
from inspections.journal.models import Entry
from inspections.journal.signatures import sign_entries
from inspections.logins.credentials import Signer
from inspections.mileage.runs import record_run
from inspections.procedures.plain_work import is_plain
from inspections.register.access import access_of, in_scope
from inspections.register.models import Asset, Metro, Person
from inspections.rules.errors import InputError, Unconfirmed
from inspections.rules.periods import Usage
from rollingstock.models import TRAINS
from rollingstock.release import needs_own_tick, release_train
from rollingstock.train_status import TrainStatus, statuses


class OfTrain(Protocol):
    @property
    def train(self) -> int: ...


Item = TypeVar("Item", bound=OfTrain)


@dataclass(frozen=True)
class LeftOut:
    train: int
    number: str  # empty if this person cannot see it
    error: Refused | InputError

    @property
    def code(self) -> str:
        if isinstance(self.error, Refused):
            return self.error.code
        return "unconfirmed" if isinstance(self.error, Unconfirmed) else "invalid"

    @property
    def message(self) -> str:
        return self.error.message


@dataclass
class Outcome:
    entries: list[Entry] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)


def _each_train(
    items: Sequence[Item], write: Callable[[Item, Asset], Entry], by: Person, now: datetime
) -> Outcome:
    """Each in a transaction of its own, so that crews never wait for the whole batch."""
    seen = in_scope(Asset.objects.filter(kind__in=TRAINS), access_of(by, now))
    trains, outcome = seen.in_bulk([item.train for item in items]), Outcome()
    for item in items:
        train = trains.get(item.train)
        try:
            if train is None:
                message = _("There is nothing here, or it belongs to another unit.")
                raise Refused("not_found", message)
            outcome.entries.append(write(item, train))
        except (Refused, InputError) as error:
            outcome.left_out.append(LeftOut(item.train, train.number if train else "", error))
    return outcome


@dataclass(frozen=True)
class TrainToRelease:
    id: UUID
    train: int
    seen: str  # its full fingerprint
    work: Mapping[UUID, str] = field(default_factory=dict)  # to sign first, with the hashes seen
    acknowledged: bool = False  # it was ticked by itself
    turn: Mapping[str, Any] = field(default_factory=dict)  # as `release_train` takes it


def release_trains(*, trains: Sequence[TrainToRelease], signer: Signer, now: datetime) -> Outcome:
    """Sign each train's work and release it, or else do neither."""

    def release(item: TrainToRelease, train: Asset) -> Entry:
        with sealed(train.unit_id):
            seen = item.seen
            if work := _work_on(train, item.work):
                if not (item.acknowledged or all(map(is_plain, work))):
                    raise needs_own_tick()
                before = _status(train, now) if item.acknowledged else None
                sign_entries(seen={e: item.work[e.uuid] for e in work}, signer=signer, now=now)
                if before and before.full_fingerprint == seen and before.readiness.cautions:
                    seen = _less_cautions_met(before, _status(train, now))
            given = {"seen": seen, "acknowledged": item.acknowledged, **item.turn}
            return release_train(id=item.id, train=train, signer=signer, now=now, **given)

    return _each_train(trains, release, signer.person, now)


def _status(train: Asset, now: datetime) -> TrainStatus:
    return statuses([train], metro=Metro.objects.get(), now=now)[0]


def _less_cautions_met(seen: TrainStatus, now: TrainStatus) -> str:
    """The work just signed may have ended a caution. That is no change to be shown again."""
    is_same = now.fingerprint == seen.fingerprint
    is_same &= set(now.readiness.cautions) <= set(seen.readiness.cautions)
    return (now if is_same else seen).full_fingerprint


def _work_on(train: Asset, named: Iterable[UUID]) -> list[Entry]:
    if not (named := list(named)):
        return []
    work = list(Entry.objects.filter(uuid__in=named).select_related("asset", "journal__unit"))
    heads = {entry.asset and (entry.asset.head_id or entry.asset.id) for entry in work}
    if len(work) < len(named) or heads != {train.id}:
        raise Refused("changed", _("Some of this work is not on this train. Look at it again."))
    return work


@dataclass(frozen=True)
class TrainRun:
    id: UUID
    train: int
    usage: Usage
    release: UUID | None = None  # of its turn
    confirmed: bool | None = None  # as `record_run` takes it


def record_runs(*, runs: Sequence[TrainRun], author: Person, now: datetime) -> Outcome:
    """A depot's runs share a sheet, so that a column pasted one row out is annulled at once."""
    named = Entry.objects.in_bulk([run.release for run in runs if run.release], field_name="uuid")
    real = Run.objects.filter(turn__entry__in=named.values(), asset=F("turn__asset"), is_plan=False)
    entered = set(real.values_list("turn__entry__uuid", flat=True))

    def record(run: TrainRun, train: Asset) -> Entry:
        if run.release and run.release not in named:
            raise InputError.at("release", _("That release has no planned figures to replace."))
        # The sheet showed no figures, so this must not quietly correct a colleague's.
        if run.release in entered and not Entry.objects.filter(uuid=run.id).exists():
            message = _("Its run has been entered meanwhile. To change that, correct its entry.")
            raise Refused("already_entered", message)
        return record_run(
            id=run.id,
            asset=train,
            usage=run.usage,
            planned_in=named[run.release] if run.release else None,
            confirmed=run.confirmed,
            sheet=uuid5(runs[0].id, str(train.unit_id)),
            author=author,
            now=now,
        )

    return _each_train(runs, record, author, now)
