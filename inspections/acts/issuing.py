"""Issue an act in the same transaction as the signature that completes its sheet."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.db.models import Max, QuerySet
from django.utils import timezone, translation

from inspections.acts.content import act_title, freeze
from inspections.acts.models import Act, Owed
from inspections.database.queries import prepared
from inspections.hashing import canonical, sha256
from inspections.journal import chain
from inspections.journal.models import Entry, Event, Journal
from inspections.journal.transaction import JournalListener, JournalTransaction
from inspections.register.models import Metro
from inspections.rules.wording import citing_for_act

SETTLED = (Entry.State.SIGNED, Entry.State.RECORDED)


class ActIssuer(JournalListener):
    def entries_signed(self, tx: JournalTransaction, entries: list[Entry]) -> None:
        issue_acts(tx, entries)


def issue_acts(tx: JournalTransaction, entries: Iterable[Entry]) -> None:
    """Bring up to date each act that prints these entries, or an earlier version of them."""
    sheets: dict[UUID, Journal] = {}
    for entry in entries:
        if act_title(entry):
            sheets[entry.sheet] = entry.journal
        if entry.corrects:
            acts = Act.objects.filter(entries__in=entry.earlier_versions, superseded_by=None)
            sheets |= {act.sheet: entry.journal for act in acts.only("sheet").order_by("id")}
    # In the journal of the entry that called for it, since that is the one that is locked.
    for sheet, journal in sheets.items():
        _issue(tx, sheet, journal)


@prepared
def _unsigned(sheet: UUID) -> QuerySet[Entry, Any]:
    return Entry.objects.believed().filter(sheet=sheet, pending__isnull=False).values_list("id")[:1]


def _issue(tx: JournalTransaction, sheet: UUID, journal: Journal) -> None:
    if _unsigned(sheet=sheet):  # which saves loading the sheet at each signature but the last
        return
    on_sheet = list(Entry.objects.with_state().filter(sheet=sheet).order_by("id"))
    own = [entry for entry in on_sheet if entry.state in SETTLED]
    if not own or any(entry.state == Entry.State.AWAITING for entry in on_sheet):
        return
    own.sort(key=lambda entry: entry.asset_was.get("position", 0))
    cited = [uuid for entry in own for uuid in entry.typed_details.basis]
    found = Entry.objects.with_state().filter(uuid__in=cited).in_bulk(field_name="uuid")
    basis = [_signed_version(found[uuid]) or found[uuid] for uuid in cited]

    tx.run_deferred()  # or the work that it is about would still be overdue in it
    # The one lock shared by all units, held only from here to the commit: numbers have no gaps.
    Metro.objects.select_for_update(no_key=True).values_list("id").get()
    previous = Act.objects.filter(sheet=sheet, superseded_by=None).first()
    if previous and set(previous.entries.all()) == {*own, *basis}:
        return
    act = Act(
        number=(Act.objects.aggregate(last=Max("number"))["last"] or 0) + 1,
        journal=journal,
        sheet=sheet,
        asset_id=own[0].asset_id,
        issued_at=tx.now,
        supersedes=previous,
    )
    with (
        translation.override(tx.metro.language),
        timezone.override(tx.metro.time_zone),
        citing_for_act(),
    ):
        act.content = freeze(act, on_sheet[0], own, basis, tx.metro)
    chain.append(act.journal, "act", [act])
    act.entries.add(*own, *basis)
    act.assets.add(*filter(None, (entry.asset_id for entry in own)))
    Owed.objects.create(act=act, next_attempt_at=tx.now)


def _signed_version(entry: Entry) -> Entry | None:
    """The last correction of this entry that has all its signatures."""
    if not entry.is_corrected:
        return entry if entry.state in SETTLED else None
    versions = map(_signed_version, Entry.objects.with_state().filter(corrects=entry))
    return next(filter(None, versions), None)


def hashed_form(act: Act) -> dict[str, Any]:
    return {
        "id": str(act.uuid),
        "number": act.number,
        "sheet": str(act.sheet),
        "asset": act.asset_id,
        "issued_at": chain.instant(act.issued_at),
        "content": sha256(canonical(act.content)),
        "supersedes": str(act.supersedes.uuid) if act.supersedes else None,
    }


def is_genuine(act: Act) -> bool:
    """Whether the act still is what its journal's chain says was issued."""
    event = Event.objects.filter(kind="act", row_id=act.id).first()
    if event is None or sha256(event.text) != event.hash:
        return False
    return canonical(hashed_form(act)) in event.text
