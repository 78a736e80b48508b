"""Drivers' remarks (ТУ-152): the repair staff answer each, and a driver checks the answer."""

from dataclasses import asdict
from datetime import datetime, timedelta
from uuid import UUID

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.defects.findings import add_finding, open_defects_for, severity_of
from inspections.defects.models import Defect
from inspections.errors import Refused
from inspections.journal.corrections import later_versions
from inspections.journal.details import EntryDetails
from inspections.journal.kinds import EntryKind, Link, Submission
from inspections.journal.models import Entry, Pending
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.register.changes import require_known
from inspections.register.models import Asset, Person
from inspections.register.passports import passport_of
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
    axle: int | None = None,
) -> Entry:
    """A remark blocks nothing by itself; but a listed fault, or `unsafe`, opens a defect."""
    if asset.kind not in (TRAIN, CAR):
        raise InputError.at("asset", _("A remark is about a train or one of its cars."))
    details = RemarkEntry.Details(topic=topic, unsafe=unsafe, again=again)
    if axle and asset.kind != CAR:
        raise InputError.at("axle", _("Choose the car too."))
    if axle:
        details.axle = axle
    return submit(Submission(RemarkEntry, id, asset, details, remark=text), by=author, now=now)


class RemarkEntry(EntryKind):
    key, right = "remark", Right.REPORT
    opens_defects = can_be_annulled = True

    class Details(EntryDetails):
        topic: str
        unsafe: bool
        again: bool
        axle: int | None = None

    details: Details
    is_unjudged: bool  # set by `prepare`: it must not run, for a reason that no check describes

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        require_known("topic", self.details.topic, {"", *topics(tx.rulebook)})
        listed = listed_faults(tx.rulebook).get(self.details.topic)
        severities = self._judge_fault(tx, listed) if listed else []
        self.is_unjudged = self.details.unsafe and Verdict.UNFIT not in severities
        if severities := [*severities, *[Verdict.UNFIT] * self.is_unjudged]:
            self.entry.verdict = worst(severities)

    def _judge_fault(self, tx: JournalTransaction, fault: Fault) -> list[str]:
        """The rules say how grave a listed fault is, whoever finds it, on a car or a train."""
        entry, readings = self.entry, dict[str, object]({FAULTS: [self.details.topic]})
        if fault.part_at and self.details.axle:
            readings[fault.part_at] = self.details.axle
        passport = passport_of(tx.asset_of(entry), tx.rulebook)
        judged = judge(tx.rulebook, CAR_INSPECTION, readings=readings, passport=passport)
        entry.procedure, entry.passport = CAR_INSPECTION, judged.passport
        entry.readings, entry.results = judged.readings, [asdict(each) for each in judged.results]
        return list(filter(None, (severity_of(entry, result) for result in judged.results)))

    def record(self, tx: JournalTransaction) -> None:
        entry, asset = self.entry, tx.asset_of(self.entry)
        if entry.procedure:
            open_defects_for(tx, entry, entry.judged)
        if self.is_unjudged:
            add_finding(tx, Defect(asset=asset), entry, Verdict.UNFIT, None)
        remark = Remark(entry=entry, asset=asset, topic=self.details.topic)
        if remark.topic:
            lately = tx.now - timedelta(days=tx.rulebook.settings.repeat_days)
            same = Remark.objects.filter(asset=asset, topic=remark.topic)
            remark.repeats = same.filter(answer__recorded_at__gte=lately).order_by("id").last()
        remark.times = remark.repeats.times + 1 if remark.repeats else 1 + self.details.again
        remark.save()
        tx.announce_failures([entry] if entry.verdict else [])

    def undo(self, tx: JournalTransaction) -> None:
        Pending.objects.filter(entry__refers_to=self.entry).delete()
        Remark.objects.filter(entry=self.entry).update(is_closed=True)

    def topic(self) -> object:
        return self.entry.rulebook.contents.remark_topics.get(self.details.topic)

    def finding_text(self) -> str:
        return f"{self.title()}. {self.entry.remark}"

    def fault_key(self) -> str:
        return self.details.topic

    def answer_link(self) -> str:
        return reverse("remark-answer", args=[self.entry.driver_remark.id])

    def answered_by(self) -> Entry | None:
        if (last := later_versions(self.entry)[-1]) != self.entry:
            return last if last.is_fully_signed else None
        remark = Remark.objects.select_related("answer").get(entry=self.entry)
        return remark.answer if remark.is_closed else None

    def links(self) -> list[Link]:
        return [(_("Open the remark"), self.entry.driver_remark.get_absolute_url())]


def answer_remark(*, id: UUID, remark: Remark, text: str, signer: Signer, now: datetime) -> Entry:
    given = Submission(
        AnswerEntry, id, remark.asset, sheet=remark.entry.sheet, remark=text, refers_to=remark.entry
    )
    return submit(given, by=signer, now=now)


class AnswerEntry(EntryKind):
    """A driver signs the answer, or rejects it with a reason, which reopens the remark."""

    key, right = "remark_answer", Right.RECORD
    can_be_annulled = True

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        if self._remark().get().state != Remark.State.OPEN:
            raise Refused("answered", _("This remark has already been answered."))

    def record(self, tx: JournalTransaction) -> None:
        self._remark().update(answer=self.entry)

    def apply(self, tx: JournalTransaction) -> None:
        self._remark().update(is_closed=True)

    def undo(self, tx: JournalTransaction) -> None:
        self._remark().filter(answer=self.entry, entry__corrections=None).update(
            answer=None, is_closed=False
        )

    def _remark(self) -> QuerySet[Remark]:
        return Remark.objects.filter(entry=self.entry.refers_to_id)
