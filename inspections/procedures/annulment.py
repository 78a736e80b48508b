"""Take back an entry that should never have been made."""

from collections.abc import Iterable
from datetime import datetime
from uuid import UUID, uuid5

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.deadlines.models import Call, Run
from inspections.defects.findings import withdraw_findings
from inspections.defects.models import Finding, Hold
from inspections.defects.rejudgement import at_the_points_of, rejudge
from inspections.defects.reopening import reopen_unproven_repairs
from inspections.defects.unjudged import withdraw_unjudged
from inspections.errors import Forbidden, Refused
from inspections.journal.corrections import add_second_signer, replace_previous_version
from inspections.journal.drafts import draft_action
from inspections.journal.kinds import EntryKind, Submission, kind_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import ANNULMENT, IMPORT, INSPECTION, EntryQuerySet
from inspections.journal.points import is_point
from inspections.journal.signatures import write_and_sign
from inspections.journal.submission import submit_batch
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.procedures.completions import withdraw_credit
from inspections.readiness.follow_ups import drop_replaced
from inspections.readiness.models import FollowUp
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.schema import Right, Verdict


def annul_entry(
    *, id: UUID, entry: Entry, reason: str, signer: Signer, now: datetime, whole_sheet: bool = False
) -> Entry:
    """For an entry that should never have been made, such as one on the wrong car."""
    if why_not := kind_of(entry).why_not_annulled():
        raise InputError.at("", why_not)
    entries = [entry]
    if whole_sheet:
        entries = annullable_on(sheet_of(entry).order_by("-id"), but_for=id) or entries
    touched = {
        id_ for each in entries for id_ in (*each.asset_ids, *kind_of(each).annulment_touches())
    }

    def draft(tx: JournalTransaction) -> list[Entry]:
        return [
            draft_action(
                tx, _submission(each, id if each == entry else uuid5(id, str(each.uuid)), reason)
            )
            for each in entries
        ]

    def write(tx: JournalTransaction, drafts: list[Entry]) -> None:
        for annulment in map(AnnulmentEntry, drafts):
            annulment.settle(tx)
            write_and_sign(tx, annulment)

    assets, units = Asset.objects.filter(id__in=touched), {each.journal.unit for each in entries}
    written = submit_batch(draft, write, by=signer.person, now=now, assets=assets, units=units)
    return next((each for each in written if each.uuid == id), written[0])


def sheet_of(entry: Entry) -> EntryQuerySet:
    """Without the entry that this one answers, such as a driver's remark."""
    rows = Entry.objects.with_state().select_related("asset", "corrects")
    return rows.filter(sheet=entry.sheet).exclude(id=entry.refers_to_id or 0)


def annullable_on(sheet: Iterable[Entry], but_for: UUID | None = None) -> list[Entry]:
    """The entries of a sheet that stand to be annulled, or that the request `but_for` annulled."""
    entries = list(sheet)
    annulled = {
        each.corrects_id
        for each in entries
        if but_for
        and each.corrects
        and each.uuid in (but_for, uuid5(but_for, str(each.corrects.uuid)))
    }
    return [
        each
        for each in entries
        if (each.is_latest or each.id in annulled) and not kind_of(each).why_not_annulled()
    ]


def _submission(entry: Entry, id: UUID, reason: str) -> Submission:
    about = entry.asset or entry.journal.unit
    return Submission(AnnulmentEntry, id, about, remark=reason, corrects=entry)


class AnnulmentEntry(EntryKind):
    """A correction that leaves nothing in the place of the entry."""

    key, right = ANNULMENT, Right.SUPERVISE
    remark_is_reason = True
    instead = gettext_lazy("An annulment is final. Make the entry again.")

    def __init__(self, entry: Entry) -> None:
        super().__init__(entry)
        # So that the points of a whole sheet, or the parts of an import, are taken back together.
        annulled = entry.corrects
        self.reads_deadlines = not (annulled and (is_point(annulled) or annulled.kind == IMPORT))

    def settle(self, tx: JournalTransaction) -> None:
        versions, annuller = self.entry.earlier_versions, self.entry.author
        annulled = kind_of(versions[0])
        if versions[0].next_role and any(_blocks(v) or _has_run(v) for v in versions[1:]):
            message = _(
                "Annulling this correction would also take back the entry that it corrects. "
                "If only the correction is wrong, reject it."
            )
            raise Refused("unsigned_correction", message)
        if annulled.annulment_needs_two(annuller):
            add_second_signer(tx, self.entry)
        elif annulled.annulment_may_free and any(
            v.author_id == annuller.id and _blocks(v) for v in versions
        ):
            message = _("Another supervisor must annul an entry of yours that blocks anything.")
            raise Forbidden("own_work", message)
        replace_previous_version(self.entry)
        self.details.assets = versions[0].asset_ids
        if touched := annulled.annulment_touches():
            self.details.locks = touched
        for asset in self._assets(tx):
            tx.access.require(self.right, asset)

    def apply(self, tx: JournalTransaction) -> None:
        annulment, annulled = self.entry, kind_of(self.entry.earlier_versions[-1])
        annulled.undo(tx)
        if annulled.annulment_may_free:
            drop_replaced(annulment)
        if is_point(annulled.entry):
            tx.once(_take_back_points, list[Entry]).append(annulment)
            tx.defer(_take_back_points, tx.asset_of(annulment).id)
        else:
            _take_back(tx, [annulment], self._assets(tx))

    def _assets(self, tx: JournalTransaction) -> list[Asset]:
        """The entry's own asset. If it has none, as an import, all that it speaks for."""
        own = self.entry.asset_id
        return [tx.assets[id_] for id_ in ([own] if own else self.details.assets)]


def _take_back_points(tx: JournalTransaction, assets: set[int]) -> None:
    waiting = tx.once(_take_back_points, list[Entry])
    annulments, waiting[:] = list(waiting), []
    _take_back(tx, annulments, [tx.assets[id_] for id_ in assets])


def _take_back(tx: JournalTransaction, annulments: list[Entry], assets: list[Asset]) -> None:
    versions = [version for each in annulments for version in each.earlier_versions]
    withdraw_credit(tx, *annulments)
    for annulment in annulments if len(annulments) == 1 else _with_findings(annulments, versions):
        withdraw_findings(tx, annulment.earlier_versions, annulment)
    withdraw_unjudged(versions)
    for asset in assets:
        reopen_unproven_repairs(tx, asset)
    # An older reading may now be the latest. An import sees to that itself, for all its parts.
    if any(version.kind != IMPORT for version in versions):
        rejudge(tx, assets, at_the_points_of(versions))


def _with_findings(annulments: list[Entry], versions: list[Entry]) -> list[Entry]:
    """Those that take back a failure, or an entry that has been judged again."""
    again = set(Entry.objects.filter(refers_to__in=versions).values_list("refers_to", flat=True))
    return [
        annulment
        for annulment in annulments
        if any(
            each.verdict != Verdict.FIT or each.id in again for each in annulment.earlier_versions
        )
    ]


def _blocks(entry: Entry) -> bool:
    owes = FollowUp.objects.filter(
        Q(entry=entry) | Q(entry__refers_to=entry, entry__kind=INSPECTION), met_by=None
    ).exists()
    owes = owes or Finding.objects.filter(entry__refers_to=entry, defect__closed_by=None).exists()
    owes = owes or Hold.objects.filter(entry=entry, lifted_by=None).exists()
    return owes or Call.objects.filter(entry=entry).exists() or entry.verdict not in ("", "fit")


def _has_run(entry: Entry) -> bool:
    return Run.objects.filter(entry=entry).exists()
