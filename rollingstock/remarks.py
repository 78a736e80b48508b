"""Drivers' remarks (ТУ-152): the repair staff answer each, and a driver checks the answer."""

from dataclasses import asdict
from datetime import datetime, timedelta
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.journal import findings
from inspections.journal.models import Defect, Entry
from inspections.journal.signing import decide, propose
from inspections.journal.work import Work, writing
from inspections.logins.credentials import Signer
from inspections.register.models import Asset, Person
from inspections.register.passports import passport_of
from inspections.register.saving import require_known
from inspections.rules.errors import InputError
from inspections.rules.judging import judge
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Fault, Right, Text, Verdict, worst
from inspections.rules.values import FAULTS
from rollingstock.models import CAR, TRAIN, Remark

CAR_INSPECTION = "car.inspection"


def listed_faults(rulebook: Rulebook) -> dict[str, Fault]:
    inspection = rulebook.procedures.get(CAR_INSPECTION)
    return inspection.spec.faults if inspection else {}


def topics(rulebook: Rulebook) -> dict[str, Text]:
    faults = {key: fault.label for key, fault in listed_faults(rulebook).items()}
    return rulebook.contents.remark_topics | faults


def record_remark(
    *,
    id: UUID,
    asset: Asset,
    text: str,
    author: Person,
    now: datetime,
    topic: str = "",
    unsafe: bool = False,
    again: bool = False,
) -> Entry:
    """A remark blocks nothing by itself; but a listed fault, or `unsafe`, opens a defect."""
    if asset.kind not in (TRAIN, CAR):
        raise InputError.at("asset", _("A remark is about a train or one of its cars."))
    with writing(by=author, now=now, assets=[asset]) as work:
        details = {"topic": topic, "unsafe": unsafe, "again": again}
        entry = work.draft_action("remark", id, asset, Right.REPORT, remark=text, details=details)
        if first := work.retried(entry):
            return first
        require_known("topic", topic, {"", *topics(work.rulebook)})
        asset, listed = work.asset_of(entry), listed_faults(work.rulebook).get(topic)
        judged = _judge_fault(work, entry) if listed and asset.kind == CAR else []
        # With no car named, a listed fault is the train's own defect, at its gravest.
        own: list[str] = [listed.outcome] if listed and not judged else []
        own += [Verdict.UNFIT] if unsafe and Verdict.UNFIT not in judged else []
        entry.verdict = worst([*judged, *own]) if judged or own else ""
        propose(work, entry)
        if judged:
            findings.open_defects_for(work, entry, entry.judged)
        if own:
            speed = listed.limits[0].speed_limit_kmh if listed else None
            findings.add_finding(work, Defect(asset=asset), entry, worst(own), speed)
        _enter(work, entry)
        work.announce_failures([entry] if entry.verdict else [])
        return entry


def _judge_fault(work: Work, entry: Entry) -> list[str]:
    """The rules say how grave a listed fault is, whoever finds it."""
    car = work.asset_of(entry)
    readings, passport = {FAULTS: [entry.details["topic"]]}, passport_of(car, work.rulebook)
    judged = judge(work.rulebook, CAR_INSPECTION, readings=readings, passport=passport)
    entry.procedure, entry.readings, entry.passport = CAR_INSPECTION, readings, judged.passport
    entry.results = [asdict(result) for result in judged.results]
    return list(filter(None, (findings.severity_of(entry, result) for result in judged.results)))


def _enter(work: Work, entry: Entry) -> None:
    remark = Remark(entry=entry, asset=work.asset_of(entry), topic=entry.details["topic"])
    if remark.topic:
        lately = work.now - timedelta(days=work.rulebook.settings.repeat_days)
        same = Remark.objects.filter(asset=remark.asset, topic=remark.topic)
        remark.repeats = same.filter(answer__recorded_at__gte=lately).order_by("id").last()
    remark.times = remark.repeats.times + 1 if remark.repeats else 1 + entry.details["again"]
    remark.save()


def answer_remark(*, id: UUID, remark: Remark, text: str, signer: Signer, now: datetime) -> Entry:
    """A driver then signs the answer, or rejects it with a reason, which reopens the remark."""
    with writing(by=signer.person, now=now, assets=[remark.asset]) as work:
        content = {"remark": text, "refers_to": remark.entry}
        entry = work.draft_action("remark_answer", id, remark.asset, Right.RECORD, **content)
        if first := work.retried(entry):
            return first
        remark = Remark.objects.get(id=remark.id)
        if remark.state != Remark.State.OPEN:
            raise Refused("answered", _("This remark has already been answered."))
        entry.sheet = remark.entry.sheet
        decide(work, entry)
        Remark.objects.filter(id=remark.id).update(answer=entry)
        return entry


def close_remark(_work: Work, answer: Entry) -> None:
    Remark.objects.filter(entry=answer.refers_to_id).update(is_closed=True)
