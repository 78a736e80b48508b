"""Record inspections: the one way in for pages, the API and the demo."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any, TypeVar
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.defects.findings import (
    procedure_of,
)
from inspections.defects.unjudged import note_unjudged
from inspections.job_cards.cards import Cards
from inspections.job_cards.done import DoneOperation, checked_hours
from inspections.journal.corrections import time_of_work
from inspections.journal.dates import PhoneClock, note_clock
from inspections.journal.drafts import crew_of, draft_entry, post_for_work
from inspections.journal.models import Entry
from inspections.journal.placements import since_removed
from inspections.journal.signatures import take_effect
from inspections.journal.submission import submit_batch
from inspections.journal.transaction import JournalTransaction
from inspections.procedures.conditions import has_failure
from inspections.procedures.inspection import InspectionEntry
from inspections.procedures.jumps import jump_problems
from inspections.register.models import Asset, Instrument, Person
from inspections.rules.errors import InputError, Problem, Unconfirmed
from inspections.rules.judging import find_procedure
from inspections.rules.schema import Verdict
from inspections.rules.values import YEARS

Item = TypeVar("Item")
Done = TypeVar("Done")


@dataclass(frozen=True, kw_only=True)
class Inspection:
    """What a worker sends. Without `performed_at`, the work was done just now."""

    id: UUID
    asset: Asset
    procedure: str
    readings: Mapping[str, Any] = field(default_factory=dict)
    performed_at: datetime | None = None
    instrument: Instrument | None = None
    place: str = ""
    remark: str = ""
    corrects: Entry | None = None
    crew: Sequence[Person] = ()  # who did the work, besides the author
    operations: Mapping[str, Person | None] = field(default_factory=dict)  # None: by the author
    labour_hours: Decimal | None = None
    confirmed: bool = False  # that a reading far from the last one is no slip


def record_inspections(
    *,
    inspections: Sequence[Inspection],
    author: Person,
    now: datetime,
    clock: PhoneClock | None = None,
) -> list[Entry]:
    """Judge and store a batch, all or nothing. Problems are named by index, as `2.readings.x`."""

    def draft(tx: JournalTransaction) -> list[Entry]:
        drafts = _each(enumerate(inspections), lambda item: _draft(tx, item))
        if len({entry.uuid for entry in drafts}) < len(drafts):
            raise InputError.at("", _("Each entry needs an id of its own."))
        corrected = [item.corrects.id for item in inspections if item.corrects]
        if len(set(corrected)) < len(corrected):
            raise InputError.at("", _("An entry can be corrected only once."))
        return drafts

    def write(tx: JournalTransaction, drafts: list[Entry]) -> None:
        index_of = {item.id: index for index, item in enumerate(inspections)}
        new = {index_of[entry.uuid]: InspectionEntry(entry) for entry in drafts}
        cards = Cards((entry.procedure for entry in drafts), tx.rulebook)
        _refuse_unless_failing(new, _each(new.items(), lambda kind: kind.judge(tx, cards)))
        _ask_about_jumps(inspections, new)
        for entry in drafts:
            note_clock(entry, clock)
        _share_sheets(tx, drafts)
        tx.write(drafts)
        note_unjudged(drafts)
        for kind in new.values():
            kind.record(tx)
        needing_nobody = [entry for entry in drafts if not entry.signers]
        for entry in needing_nobody:
            take_effect(tx, entry)
        tx.announce_signed(needing_nobody)
        tx.announce_failures([entry for entry in drafts if entry.verdict != Verdict.FIT])

    return submit_batch(draft, write, by=author, now=now, assets=_concerned(inspections))


def _concerned(inspections: Sequence[Inspection]) -> Iterator[Asset]:
    """Each asset, and any part that has left it since the work was done."""
    for item in inspections:
        yield item.asset
        if (done_at := time_of_work(item.performed_at, item.corrects)) and done_at.year in YEARS:
            yield from (placement.part for placement in since_removed(item.asset, done_at))


def _each(items: Iterable[tuple[int, Item]], step: Callable[[Item], Done]) -> list[Done]:
    """Raise the problems of all the items together, so that a form is mended in one go."""
    done, problems = [], list[Problem]()
    for index, item in items:
        try:
            done.append(step(item))
        except InputError as error:
            problems += error.under(str(index)).problems
    if problems:
        raise InputError(*problems)
    return done


def _draft(tx: JournalTransaction, item: Inspection) -> Entry:
    asset, spec = tx.assets[item.asset.id], find_procedure(tx.rulebook, item.procedure).spec
    performed_at = time_of_work(item.performed_at, item.corrects)
    post, unit = post_for_work(tx, InspectionEntry.right, asset, performed_at)
    if asset.kind not in spec.kinds:
        raise InputError.at("procedure", _("This procedure is not for this kind of asset."))
    return draft_entry(
        tx,
        InspectionEntry,
        uuid=item.id,
        about=asset,
        post=post,
        unit=unit,
        details=_details(item, tx.access.person),
        book=spec.book,
        signers=spec.signers,
        procedure=item.procedure,
        readings=item.readings,
        performed_at=performed_at,
        instrument=item.instrument,
        place=item.place,
        remark=item.remark,
        corrects=item.corrects,
    )


def _details(item: Inspection, author: Person) -> InspectionEntry.Details | None:
    """Whoever did an operation is one of the crew."""
    details = InspectionEntry.Details()
    others = (person for person in item.operations.values() if person and person != author)
    if crew := crew_of([*item.crew, *others]):
        details.crew = crew
    if item.operations:
        details.operations = [
            DoneOperation(key=key, by=crew_of([by or author])[0])
            for key, by in item.operations.items()
        ]
    if item.labour_hours is not None:
        details.labour_hours = checked_hours(item.labour_hours)
    return details if details.model_fields_set else None


def _refuse_unless_failing(new: dict[int, InspectionEntry], found: list[list[Problem]]) -> None:
    """A failure is accepted whatever else is wrong with its entry, or with its neighbours'."""
    problems = [
        Problem(f"{index}.{problem.field}", problem.message)
        for index, own in zip(new, found, strict=True)
        for problem in own
    ]
    if problems and not any(has_failure(kind.entry) for kind in new.values()):
        raise InputError(*problems)


def _ask_about_jumps(inspections: Sequence[Inspection], new: dict[int, InspectionEntry]) -> None:
    """Have far readings confirmed. A batch that blocks anything is saved without asking."""
    problems = [
        Problem(f"{index}.{problem.field}", problem.message)
        for index, kind in new.items()
        for problem in jump_problems(kind.entry, kind.details.jumps)
        if not inspections[index].confirmed
    ]
    entries = (kind.entry for kind in new.values())
    if problems and not any(has_failure(entry) or not entry.complete for entry in entries):
        raise Unconfirmed(*problems)
    for index, kind in new.items():
        if kind.details.jumps:
            kind.details.confirmed = inspections[index].confirmed


def _share_sheets(tx: JournalTransaction, entries: list[Entry]) -> None:
    """One procedure makes one sheet: on a car's four wheelsets, or a station's escalators."""
    sheets: dict[tuple[object, ...], UUID] = {}
    for entry in entries:
        if not entry.corrects:
            asset, spec = tx.asset_of(entry), procedure_of(entry).spec
            whole: object = asset.parent_id or -asset.id
            if spec.by_station and asset.station_id:
                whole = (asset.unit_id, asset.station_id)
            entry.sheet = sheets.setdefault((entry.procedure, whole), entry.uuid)
