"""Something that has happened to an asset, and makes checks due on it or its parts."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections import plugins
from inspections.deadlines.models import Call
from inspections.deadlines.schedule import refresh_deadlines
from inspections.journal.describing import Fact
from inspections.journal.models import Entry
from inspections.journal.running import refuse_future
from inspections.journal.signing import propose
from inspections.journal.work import Work, writing
from inspections.register.models import Asset, Person
from inspections.register.saving import require_known
from inspections.rules.schema import Right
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
) -> Entry:
    with writing(by=author, now=now, assets=[asset]) as work:
        content = {"remark": remark, "performed_at": performed_at, "details": {"event": event}}
        entry = work.draft_action("incident", id, asset, Right.REPORT, **content)
        if first := work.retried(entry):
            return first
        # An event along a track has a place, and a form of its own.
        require_known(
            "event",
            event,
            {} if asset.kind in plugins.rulers else work.rulebook.events_for(asset.kind),
        )
        refuse_future("performed_at", entry)
        return call_for_checks(work, entry, work.asset_of(entry).with_parts())


def call_for_checks(work: Work, entry: Entry, assets: Iterable[Asset]) -> Entry:
    """Write the entry of an event. On its own asset, the checks are due over the entry's span."""
    event = work.rulebook.contents.events[entry.details["event"]]
    called = [
        (asset, key)
        for asset in assets
        for key in event.calls_for
        if key in work.rulebook.periods_for(asset.kind, asset.id)
    ]
    entry.details["assets"] = sorted({asset.id for asset, _key in called} - {entry.asset_id})
    entry.details["called"] = [[asset.number, key] for asset, key in called]
    propose(work, entry)
    Call.objects.bulk_create(
        Call(
            entry=entry,
            asset=asset,
            period=key,
            since=entry.counts_at,
            **Call.at(entry.span if asset.id == entry.asset_id else None),
        )
        for asset, key in called
    )
    refresh_deadlines({asset for asset, _key in called}, metro=work.metro, now=work.now)
    return entry


def incident_facts(entry: Entry) -> Iterator[Fact]:
    rulebook = entry.rulebook
    event = rulebook.contents.events[entry.details["event"]]
    yield _("What happened"), f"{event.label}. {source_text(rulebook, event.source)}"
    if called := entry.details["called"]:
        checks = (f"{rulebook.periods[key].label}: {number}" for number, key in called)
        yield _("Now due"), "\n".join(checks)
