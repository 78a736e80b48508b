"""One write to the journals: its transaction, its locks, and the entries that it adds."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby
from typing import Any, TypeVar, cast
from uuid import UUID

from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.database.lock_queue import queueing_for
from inspections.database.queries import prepared
from inspections.database.sealing import sealed
from inspections.errors import Refused
from inspections.journal import chain
from inspections.journal.locations import Locator, locator_of
from inspections.journal.models import Entry, Journal, Pending
from inspections.journal.models.entries import CORRECTION
from inspections.register.access import Access, access_of
from inspections.register.models import Appointment, Asset, Metro, Person, Unit
from inspections.rules.rulebook import Rulebook

Made = TypeVar("Made")


@dataclass
class JournalTransaction:
    """What a write sees while it holds its locks. `writing` opens one."""

    access: Access
    assets: dict[int, Asset]  # the whole tree of each asset touched, read under the lock
    written: list[Entry] = field(default_factory=list)
    decided: list[Entry] = field(default_factory=list)  # signed or rejected in this write
    _deferred: dict[Callable[["JournalTransaction", set[int]], None], set[int]] = field(
        default_factory=dict
    )
    _locators: dict[tuple[int, str], Locator | None] = field(default_factory=dict)
    _journals: dict[tuple[int, str], Journal] = field(default_factory=dict)
    _remembered: dict[Hashable, Any] = field(default_factory=dict)

    @property
    def now(self) -> datetime:
        return self.access.now

    @property
    def metro(self) -> Metro:
        return self.access.metro

    @property
    def rulebook(self) -> Rulebook:
        return self.access.rulebook

    @property
    def second_signers(self) -> list[str]:
        """The roles that sign whatever loosens, where the rulebook names no others for it."""
        return self.rulebook.actions[CORRECTION].signers

    def asset_of(self, entry: Entry) -> Asset:
        assert entry.asset_id is not None
        return self.assets[entry.asset_id]

    def locator(self, asset: Asset) -> Locator | None:
        if (key := (asset.id, self.metro.edition_id)) not in self._locators:
            self._locators[key] = locator_of(asset, self.rulebook)
        return self._locators[key]

    def once(self, key: Hashable, make: Callable[[], Made]) -> Made:
        """What every entry of a batch asks for, and no write in it changes."""
        if key not in self._remembered:
            self._remembered[key] = make()
        return cast(Made, self._remembered[key])

    def reload_assets(self) -> None:
        self._locators.clear()
        self.assets = Asset.objects.trees(
            Asset.objects.filter(id__in=list(self.assets)).only("head")
        )

    def include(self, assets: Iterable[Asset] = (), units: Iterable[Unit] = ()) -> None:
        """Lock more, for a write that finds only under its lock whom else it concerns.

        That is rare. Taken out of order, the lock may deadlock, which undoes one of the writes.
        """
        absent = [asset for asset in assets if asset.id not in self.assets]
        if unit_ids := {asset.unit_id for asset in absent} | {unit.id for unit in units}:
            _lock(units=unit_ids)
        if absent:
            self.assets = Asset.objects.trees(absent) | self.assets

    def defer(self, step: Callable[["JournalTransaction", set[int]], None], *assets: int) -> None:
        """Run `step` later, once for all such assets, and before any effect reads its result."""
        self._deferred.setdefault(step, set()).update(assets)

    def run_deferred(self) -> None:
        while self._deferred:
            step, assets = self._deferred.popitem()
            step(self, assets)

    def post_record(self, held: Appointment) -> dict[str, str]:
        return {"key": held.post, **self.rulebook.posts[held.post].label.model_dump()}

    def already_written(self, drafts: Sequence[Entry]) -> dict[UUID, Entry]:
        """For each draft that is a retry, the entry that its first try wrote."""
        found = {entry.uuid: entry for entry in _entries(uuids=[draft.uuid for draft in drafts])}
        for draft in drafts:
            if draft.uuid in found and found[draft.uuid].request_digest != draft.request_digest:
                raise _conflict()
        return found

    def write(self, entries: Sequence[Entry]) -> None:
        for entry in entries:
            entry.details = entry.typed_details.as_finished_json()
        try:
            for journal, group in groupby(entries, key=lambda entry: entry.journal):
                chain.append(journal, "entry", list(group))
        except IntegrityError as error:  # the same UUID, at this moment, in another unit
            raise _conflict() from error
        self.written += entries
        Pending.objects.bulk_create(
            Pending(entry=entry, role=entry.signers[0]) for entry in entries if entry.signers
        )

    def journal(self, unit: Unit, book: str) -> Journal:
        """Opened if this is its first entry."""
        if (unit.id, book) not in self._journals:
            journal = next(iter(_book(unit=unit.id, book=book)), None)
            if journal is None:
                journal, _is_new = Journal.objects.get_or_create(unit=unit, book=book)
            self._journals[unit.id, book] = journal
        return self._journals[unit.id, book]

    def announce_failures(self, entries: list[Entry]) -> None:
        for listener in LISTENERS if entries else []:
            listener.failures_recorded(self, entries)

    def announce_signed(self, entries: list[Entry]) -> None:
        self.decided += entries
        for listener in LISTENERS:
            listener.entries_signed(self, entries)

    def announce_new_limits(self, assets: list[Asset]) -> None:
        for listener in LISTENERS:
            listener.limits_moved(self, assets)

    def announce_change(self) -> None:
        self.run_deferred()
        heads = [asset for asset in self.assets.values() if asset.parent_id is None]
        for listener in LISTENERS:
            listener.assets_touched(self, heads)


class JournalListener:
    """Hears of every write, within its transaction. Add one to LISTENERS in an app's `ready`."""

    def assets_touched(self, tx: JournalTransaction, heads: list[Asset]) -> None:
        """Before and after a write, with the asset at the top of each tree that it holds."""

    def failures_recorded(self, tx: JournalTransaction, entries: list[Entry]) -> None:
        """With the entries that fail, or that hold their assets back."""

    def entries_signed(self, tx: JournalTransaction, entries: list[Entry]) -> None:
        """With those just signed or rejected, and with inspections that need no signature."""

    def limits_moved(self, tx: JournalTransaction, assets: list[Asset]) -> None:
        """With the assets whose latest readings are about to be judged again."""

    def write_finished(self, tx: JournalTransaction) -> None:
        """Last of all, when every effect of the write is in place."""


LISTENERS: list[JournalListener] = []


def _conflict() -> Refused:
    message = _("Another entry is already saved under this id. Find it in the journal.")
    return Refused("conflict", message)


@prepared
def _lock(units: set[int]) -> QuerySet[Unit, Any]:
    rows = Unit.objects.filter(id__among=units).order_by("id")
    return rows.select_for_update(no_key=True).values_list("id")


@prepared
def _entries(uuids: list[UUID]) -> QuerySet[Entry]:
    return Entry.objects.filter(uuid__among=uuids)


@prepared
def _book(unit: int, book: str) -> QuerySet[Journal]:
    return Journal.objects.filter(unit=unit, book=book)


@contextmanager
def writing(
    *,
    by: Person,
    now: datetime,
    assets: Iterable[Asset] = (),
    units: Iterable[Unit] = (),
    everything: bool = False,
) -> Iterator[JournalTransaction]:
    """A transaction that holds the units concerned, and sees their assets as they now are.

    A whole train belongs to one unit, so a failing reading cannot land between a check of its
    blockers and a signature. One kind of lock, taken in order, leaves no room for a deadlock.
    """
    touched = [] if everything else list(assets)
    unit_ids = {unit.id for unit in (Unit.objects.all() if everything else units)}
    unit_ids |= {asset.unit_id for asset in touched}
    while True:
        with ExitStack() as opened:
            with queueing_for(unit_ids):
                opened.enter_context(sealed(min(unit_ids, default=None)))
                _lock(units=unit_ids)
            trees = Asset.objects.trees(Asset.objects.only("head") if everything else touched)
            if moved_to := {asset.unit_id for asset in trees.values()} - unit_ids:
                unit_ids |= moved_to  # since it was read, or while we waited
                transaction.set_rollback(True)  # frees the locks, to take them all in order
                continue
            tx = JournalTransaction(access_of(by, now), trees)
            # Before the write too. A deadline may have passed since the last write, and a release
            # must lapse for that even if this write meets the deadline.
            tx.announce_change()
            yield tx
            tx.announce_change()
            for listener in LISTENERS:
                listener.write_finished(tx)
            return
