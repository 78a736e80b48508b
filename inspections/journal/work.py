"""One write to the journals: its transaction, its locks, and the entries that it adds."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from itertools import groupby
from typing import Any
from uuid import UUID

from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections import plugins
from inspections.errors import Refused
from inspections.hashing import sha256
from inspections.journal import chain
from inspections.journal.locations import Ruler, ruler_of
from inspections.journal.models import Entry, Journal, Pending
from inspections.queries import prepared
from inspections.register.access import Access, access_of
from inspections.register.labels import asset_as_it_stands
from inspections.register.models import Appointment, Asset, Metro, Person, Unit
from inspections.register.passports import passport_of
from inspections.rules.errors import InputError
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.rules.values import YEARS


@dataclass
class Work:
    access: Access
    assets: dict[int, Asset]  # the whole tree of each asset touched, read under the lock
    _put_off: dict[Callable[["Work", set[int]], None], set[int]] = field(default_factory=dict)
    _rulers: dict[tuple[int, str], Ruler | None] = field(default_factory=dict)
    _journals: dict[tuple[int, str], Journal] = field(default_factory=dict)

    @property
    def now(self) -> datetime:
        return self.access.now

    @property
    def metro(self) -> Metro:
        return self.access.metro

    @property
    def rulebook(self) -> Rulebook:
        return self.access.rulebook

    def asset_of(self, entry: Entry) -> Asset:
        assert entry.asset_id is not None
        return self.assets[entry.asset_id]

    def ruler(self, asset: Asset) -> Ruler | None:
        if (key := (asset.id, self.metro.edition_id)) not in self._rulers:
            self._rulers[key] = ruler_of(asset, self.rulebook)
        return self._rulers[key]

    def reload_assets(self) -> None:
        self._rulers.clear()
        self.assets = Asset.objects.trees(
            Asset.objects.filter(id__in=list(self.assets)).only("head")
        )

    def put_off(self, step: Callable[["Work", set[int]], None], asset: Asset) -> None:
        """Take a step once for all the assets of a batch, before anything reads its result."""
        self._put_off.setdefault(step, set()).add(asset.id)

    def catch_up(self) -> None:
        while self._put_off:
            step, assets = self._put_off.popitem()
            step(self, assets)

    def post_record(self, held: Appointment) -> dict[str, str]:
        return {"key": held.post, **self.rulebook.posts[held.post].label.model_dump()}

    def draft(
        self,
        *,
        kind: str,
        uuid: UUID,
        about: Asset | Unit,
        post: Appointment,
        book: str,
        signers: Iterable[str],
        **content: Any,
    ) -> Entry:
        """An entry that is not yet written. `content` is what the author gave."""
        asset = about if isinstance(about, Asset) else None
        given = {name: getattr(value, "pk", value) for name, value in content.items()}
        request = [kind, self.access.person.id, type(about).__name__, about.id, given]
        performed_at = content.pop("performed_at", None) or self.now
        passport = passport_of(asset, self.rulebook) if asset else {}
        return Entry(
            uuid=uuid,
            sheet=uuid,
            journal=self._journal(about.unit if isinstance(about, Asset) else about, book),
            kind=kind,
            edition_id=self.metro.edition_id,
            asset=asset,
            station_id=asset.station_id if asset else None,
            asset_was=asset_as_it_stands(asset) if asset else {},
            performed_at=performed_at,
            recorded_at=self.now,
            author=self.access.person,
            author_name=self.access.person.name,
            author_post=self.post_record(post),
            signers=self.rulebook.signers_needed(dict.fromkeys(signers), passport),
            request_digest=sha256(json.dumps(request, sort_keys=True, default=str)),
            **content,
        )

    def draft_action(
        self, kind: str, uuid: UUID, about: Asset | Unit, right: Right, **content: Any
    ) -> Entry:
        about = self.assets[about.id] if isinstance(about, Asset) else about
        action, post = self.rulebook.actions[kind], self.access.require(right, about)
        return self.draft(
            kind=kind,
            uuid=uuid,
            about=about,
            post=post,
            book=action.book,
            signers=action.signers,
            **content,
        )

    def already_written(self, drafts: Sequence[Entry]) -> dict[UUID, Entry]:
        """The first copies of those drafts that are retries."""
        found = {entry.uuid: entry for entry in _entries(uuids=[draft.uuid for draft in drafts])}
        for draft in drafts:
            if draft.uuid in found and found[draft.uuid].request_digest != draft.request_digest:
                raise _conflict()
        return found

    def retried(self, draft: Entry) -> Entry | None:
        return self.already_written([draft]).get(draft.uuid)

    def write(self, entries: Sequence[Entry]) -> None:
        try:
            for journal, group in groupby(entries, key=lambda entry: entry.journal):
                chain.append(journal, "entry", list(group))
        except IntegrityError as error:  # the same UUID, at this moment, in another unit
            raise _conflict() from error
        Pending.objects.bulk_create(
            Pending(entry=entry, role=entry.signers[0]) for entry in entries if entry.signers
        )

    def _journal(self, unit: Unit, book: str) -> Journal:
        if (unit.id, book) not in self._journals:
            found = _book(unit=unit.id, book=book) or Journal.objects.get_or_create(
                unit=unit, book=book
            )
            self._journals[unit.id, book] = found[0]
        return self._journals[unit.id, book]

    def announce_failures(self, entries: list[Entry]) -> None:
        for listener in plugins.on_failure if entries else []:
            listener(self, entries)

    def announce_change(self) -> None:
        self.catch_up()
        heads = [asset for asset in self.assets.values() if asset.parent_id is None]
        for listener in plugins.on_change:
            listener(self, heads)


def _conflict() -> Refused:
    message = _("Another entry is already saved under this id. Find it in the journal.")
    return Refused("conflict", message)


def require_plausible(name: str, year: int) -> None:
    if year not in YEARS:
        raise InputError.at(name, _("Check the year."))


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
) -> Iterator[Work]:
    """A transaction that holds the units concerned, and sees their assets as they now are.

    A whole train belongs to one unit, so a failing reading cannot land between a check of its
    blockers and a signature. One kind of lock, taken in order, leaves no room for a deadlock.
    """
    touched = list(Asset.objects.only("head", "unit") if everything else assets)
    unit_ids = {unit.id for unit in (Unit.objects.all() if everything else units)}
    unit_ids |= {asset.unit_id for asset in touched}
    while True:
        with transaction.atomic():
            _lock(units=unit_ids)
            trees = Asset.objects.trees(Asset.objects.only("head") if everything else touched)
            if moved_to := {asset.unit_id for asset in trees.values()} - unit_ids:
                unit_ids |= moved_to  # since it was read, or while we waited
                transaction.set_rollback(True)  # frees the locks, to take them all in order
                continue
            work = Work(access_of(by, now), trees)
            # Before as well, since a block that came with the clock may be about to be cleared.
            work.announce_change()
            yield work
            work.announce_change()
            return
