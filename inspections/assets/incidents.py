"""Something that has happened to an asset, and makes checks due on it or its parts."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.deadlines.models import Call
from inspections.deadlines.schedule import refresh_deadlines
from inspections.journal.dates import PhoneClock, note_clock, refuse_future
from inspections.journal.details import EntryDetails, later
from inspections.journal.kinds import EntryKind, Fact, Submission
from inspections.journal.locations import LOCATORS
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.register.changes import require_known
from inspections.register.models import Asset, Person
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Event, Right
from inspections.rules.wording import source_text


def report_incident(
    *,
    id: UUID,
    asset: Asset,
    event: str,
    author: Person,
    now: datetime,
    performed_at: datetime | None = None,
    remark: str = "",
    clock: PhoneClock | None = None,
) -> Entry:
    details = IncidentEntry.Details(event=event)
    given = Submission(
        IncidentEntry, id, asset, details, remark=remark, performed_at=performed_at, clock=clock
    )
    return submit(given, by=author, now=now)


def incidents_for(asset: Asset, rulebook: Rulebook) -> Mapping[str, Any]:
    """An event along a track has a place, and its service has a form and a kind for it."""
    return {} if asset.kind in LOCATORS else rulebook.events_for(asset.kind)


class IncidentEntry(EntryKind):
    """One of the rulebook's events. The checks that it calls for are due at once."""

    key, right = "incident", Right.REPORT
    can_be_annulled = True

    class Details(EntryDetails):
        event: str
        called: list[tuple[str, str]] = later()  # an asset's number, and a period

    details: Details
    calls: list[tuple[Asset, str]]  # set by `prepare`

    @property
    def event(self) -> Event:
        return self.entry.rulebook.contents.events[self.details.event]

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        asset = tx.asset_of(self.entry)
        require_known("event", self.details.event, incidents_for(asset, tx.rulebook))
        refuse_future("performed_at", self.entry)
        note_clock(self.entry, given.clock)
        self.call_for_checks(asset.with_parts())

    def call_for_checks(self, assets: Iterable[Asset]) -> None:
        self.calls = [
            (asset, key)
            for asset in assets
            for key in self.event.calls_for
            if key in self.entry.rulebook.periods_for(asset.kind, asset.id)
        ]
        others = {asset.id for asset, _key in self.calls if asset.id != self.entry.asset_id}
        self.details.assets = sorted(others)
        self.details.called = [(asset.number, key) for asset, key in self.calls]

    def record(self, tx: JournalTransaction) -> None:
        """On the entry's own asset, the checks are due only over the entry's span."""
        entry = self.entry
        Call.objects.bulk_create(
            Call(
                entry=entry,
                asset=asset,
                period=key,
                since=entry.counts_at,
                **Call.at(entry.span if asset.id == entry.asset_id else None),
            )
            for asset, key in self.calls
        )
        refresh_deadlines({asset for asset, _key in self.calls}, metro=tx.metro, now=tx.now)

    def describe(self) -> Iterator[Fact]:
        rulebook = self.entry.rulebook
        yield _("What happened"), f"{self.event.label}. {source_text(rulebook, self.event.source)}"
        if called := self.details.called:
            checks = (f"{rulebook.periods[key].label}: {number}" for number, key in called)
            yield _("Now due"), "\n".join(checks)

    def timeline_note(self) -> str:
        return str(self.event.label)
