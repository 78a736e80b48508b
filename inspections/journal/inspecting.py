"""Record inspections: the one way in for pages, the API and the demo."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from inspections import plugins
from inspections.acts.issuing import issue_acts
from inspections.deadlines.models import Completion
from inspections.deadlines.schedule import refresh_deadlines
from inspections.errors import Refused
from inspections.journal import findings, follow_ups, protocols
from inspections.journal.conditions import (
    Clock,
    already_in_service,
    check_conditions,
    has_failure,
    note_clock,
)
from inspections.journal.corrections import as_correction, time_of_work
from inspections.journal.jumps import find_jumps, jump_problems
from inspections.journal.locations import judge_at, locate
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION
from inspections.journal.placements import since_removed
from inspections.journal.rejudging import rejudge
from inspections.journal.remeasuring import reopen_unproven_repairs
from inspections.journal.signing import take_effect
from inspections.journal.withdrawing import recount_protocol, withdraw_credit
from inspections.journal.work import Work, writing
from inspections.register.models import Asset, Instrument, Person
from inspections.rules.errors import InputError, Problem, Unconfirmed
from inspections.rules.judging import find_procedure
from inspections.rules.schema import Right, Verdict
from inspections.rules.spans import Span
from inspections.rules.values import YEARS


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
    confirmed: bool = False  # that a reading far from the last one is no slip


def record_inspections(
    *, inspections: Sequence[Inspection], author: Person, now: datetime, clock: Clock | None = None
) -> list[Entry]:
    """Judge and store a batch, all or nothing. Problems are named by index, as `2.readings.x`."""
    corrected = [item.corrects for item in inspections if item.corrects]
    with writing(by=author, now=now, assets=_concerned(inspections)) as work:
        drafts = _each(inspections, lambda item: _draft(work, item))
        if len({draft.uuid for draft in drafts}) < len(drafts):
            raise InputError.at("", _("Each entry needs an id of its own."))
        if len({old.id for old in corrected}) < len(corrected):
            raise InputError.at("", _("An entry can be corrected only once."))
        retried = work.already_written(drafts)
        objections = _each(drafts, lambda d: [] if d.uuid in retried else _judge(work, d))
        _refuse_unless_failing(drafts, objections)
        _ask_about_jumps(inspections, drafts)
        new = [draft for draft in drafts if draft.uuid not in retried]
        for entry in new:
            note_clock(entry, clock)
        _share_sheets(work, new)
        work.write(new)
        for entry in new:
            _count_against(work, entry)
        unsigned = [entry for entry in new if not entry.signers]
        for entry in unsigned:
            take_effect(work, entry)
        issue_acts(work, unsigned)
        work.announce_failures([entry for entry in new if entry.verdict != Verdict.FIT])
        return [retried.get(draft.uuid, draft) for draft in drafts]


def _concerned(inspections: Sequence[Inspection]) -> Iterator[Asset]:
    """Each asset, and any part that has left it since the work was done."""
    for item in inspections:
        yield item.asset
        if (done_at := time_of_work(item.performed_at, item.corrects)) and done_at.year in YEARS:
            yield from (stay.part for stay in since_removed(item.asset, done_at))


def _each(items: Sequence[Any], step: Callable[[Any], Any]) -> list[Any]:
    """Every item's problems at once, so that a form is mended in one go."""
    done, problems = [], list[Problem]()
    for index, item in enumerate(items):
        try:
            done.append(step(item))
        except InputError as error:
            problems += error.under(str(index)).problems
    if problems:
        raise InputError(*problems)
    return done


def _draft(work: Work, item: Inspection) -> Entry:
    asset, spec = work.assets[item.asset.id], find_procedure(work.rulebook, item.procedure).spec
    post = work.access.require(Right.RECORD, asset)
    if asset.kind not in spec.kinds:
        raise InputError.at("procedure", _("This procedure is not for this kind of asset."))
    return work.draft(
        kind=INSPECTION,
        uuid=item.id,
        about=asset,
        post=post,
        book=spec.book,
        signers=spec.signers,
        procedure=item.procedure,
        readings=item.readings,
        performed_at=time_of_work(item.performed_at, item.corrects),
        instrument=item.instrument,
        place=item.place,
        remark=item.remark,
        corrects=item.corrects,
    )


def _judge(work: Work, entry: Entry) -> list[Problem]:
    """Gives the reasons for which it could never count."""
    asset, spec = work.asset_of(entry), work.rulebook.procedures[entry.procedure].spec
    ruler, objections = work.ruler(asset), list[Problem]()
    if ruler and spec.located:
        objections += locate(entry, asset, ruler, point=spec.point_by_point)
    judged = judge_at(asset, entry.span, entry.procedure, entry.readings, work.rulebook, ruler)
    entry.readings, entry.passport = judged.readings, judged.passport
    entry.results = [asdict(result) for result in judged.results]
    entry.missing, entry.complete, entry.verdict = judged.missing, judged.complete, judged.verdict
    if entry.corrects:
        as_correction(work, entry)
    objections += check_conditions(work, entry)
    if judged.follow_ups:
        entry.details["follow_ups"] = judged.follow_ups
    if jumps := find_jumps(entry, work.asset_of(entry)):
        entry.details["jumps"] = jumps
    return objections


def _refuse_unless_failing(drafts: list[Entry], objections: list[list[Problem]]) -> None:
    """A failure is accepted whatever else is wrong with its entry, or with its neighbours'."""
    problems = [
        Problem(f"{index}.{problem.field}", problem.message)
        for index, own in enumerate(objections)
        for problem in own
    ]
    if problems and not any(has_failure(draft) for draft in drafts):
        raise InputError(*problems)


def _ask_about_jumps(inspections: Sequence[Inspection], drafts: list[Entry]) -> None:
    """Not where anything fails or is incomplete: a block must not wait on the answer."""
    problems = [
        Problem(f"{index}.{problem.field}", problem.message)
        for index, (item, draft) in enumerate(zip(inspections, drafts, strict=True))
        for problem in jump_problems(draft)
        if not item.confirmed
    ]
    if problems and not any(has_failure(draft) or not draft.complete for draft in drafts):
        raise Unconfirmed(*problems)
    for item, draft in zip(inspections, drafts, strict=True):
        if "jumps" in draft.details:
            draft.details["confirmed"] = item.confirmed


def _share_sheets(work: Work, entries: list[Entry]) -> None:
    """One procedure makes one sheet: on a car's four wheelsets, or a station's escalators."""
    sheets: dict[tuple[object, ...], UUID] = {}
    for entry in entries:
        if not entry.corrects:
            asset, spec = work.asset_of(entry), findings.procedure_of(entry).spec
            whole: object = asset.parent_id or -asset.id
            if spec.by_station and asset.station_id:
                whole = (asset.unit_id, asset.station_id)
            entry.sheet = sheets.setdefault((entry.procedure, whole), entry.uuid)


def _count_against(work: Work, entry: Entry) -> None:
    findings.open_defects_for(work, entry, entry.judged)
    if not entry.complete:
        findings.hold_as_incomplete(work, entry)
    if entry.verdict != Verdict.FIT:
        findings.hold_parts_that_left(work, entry)
    follow_ups.owe_follow_ups(work, entry)
    if entry.corrects:
        reopen_unproven_repairs(work.asset_of(entry))
        if Verdict(entry.verdict).blocks:
            withdraw_credit(work, entry)


def credit_inspection(work: Work, entry: Entry) -> None:
    """What a signed inspection clears."""
    asset = work.asset_of(entry)
    if findings.procedure_of(entry).spec.blocks_until_signed:
        follow_ups.note_signed(entry)
    if entry.corrects:
        withdraw_credit(work, entry)
        rejudge(work, [asset])  # a reading that it drops leaves an older one the latest
    if not entry.is_sound:
        return
    if entry.corrects:
        follow_ups.drop_replaced(entry)
        findings.withdraw_findings(work, entry.earlier_versions, entry)
        reopen_unproven_repairs(asset)
    if entry.complete:
        findings.lift_incomplete_holds(entry)
    if protocols.is_run(entry):
        recount_protocol(work, entry)
    elif not Verdict(entry.verdict).blocks and not findings.is_only_a_find(entry):
        if problem := already_in_service(work, entry):
            raise Refused("not_new", problem)
        credit_work(work, entry, entry.procedure, [entry.span])
        if follow := plugins.on_completion.get(entry.procedure):
            follow(work, entry)


def credit_work(work: Work, entry: Entry, procedure: str, spans: Iterable[Span | None]) -> None:
    asset = work.asset_of(entry)
    done = {"entry": entry, "asset": asset, "procedure": procedure, "done_at": entry.counts_at}
    Completion.objects.bulk_create(Completion(**done, **Completion.at(span)) for span in spans)
    work.put_off(_count_completions, asset)


def _count_completions(work: Work, assets: set[int]) -> None:
    refresh_deadlines([work.assets[asset] for asset in assets], metro=work.metro, now=work.now)
    follow_ups.settle_unmet(work, assets)
