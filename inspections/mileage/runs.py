"""Hours and distance run, credited to an asset and the parts that were in it then."""

from collections.abc import Iterator
from datetime import date, datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.deadlines.models import Run
from inspections.journal.corrections import (
    assets_named_in,
    correction_url,
    time_of_work,
)
from inspections.journal.kinds import EntryKind, Fact, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.placements import as_it_stood
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.mileage.counting import close_turn, recount
from inspections.mileage.drafts import RunDraft
from inspections.mileage.turns import (
    turn_of_run,
)
from inspections.mileage.usage import (
    RUN,
    RunDetails,
    checked_usage,
    usage_text,
)
from inspections.readiness.follow_ups import owe_after_change
from inspections.register.access import Access
from inspections.register.dates import require_plausible
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.periods import Usage
from inspections.rules.schema import Right


def record_run(
    *,
    id: UUID,
    asset: Asset,
    usage: Usage,
    author: Person,
    now: datetime,
    ended_at: datetime | None = None,
    day: date | None = None,
    planned_in: Entry | None = None,
    is_extra: bool = False,
    confirmed: bool | None = None,
    remark: str = "",
    corrects: Entry | None = None,
    sheet: UUID | None = None,
) -> Entry:
    """Credit an asset and its parts. The figures replace the plan of the turn that they belong to.

    `planned_in` names that turn's release, and `is_extra` says that there is none. With
    `confirmed=False`, figures far from the plan are asked about; with None they are only marked.
    """
    usage = checked_usage(usage)
    details = RunDetails(hours=usage.hours, km=usage.km)
    if is_extra and planned_in:
        raise InputError.at("release", _("A run that is apart from any turn names no release."))
    if is_extra:
        details.is_extra = True
    if day:
        details.day = day
    if ended_at := time_of_work(ended_at, corrects):
        require_plausible("ended_at", ended_at.year)
    given = Submission(
        RunEntry,
        id,
        asset,
        details,
        sheet=sheet,
        confirmed=confirmed,
        performed_at=ended_at,
        refers_to=corrects.refers_to if corrects else planned_in,
        remark=remark,
        corrects=corrects,
    )
    likely = turn_of_run(asset, usage, ended_at, now)
    return submit(
        given, by=author, now=now, assets=what_may_have_run(given, likely.entry if likely else None)
    )


def what_may_have_run(given: Submission, release: Entry | None = None) -> list[Asset]:
    """The assets to lock: the parts that ran may be in other depots by now."""
    assert isinstance(given.about, Asset)
    entries = (given.content.get("corrects"), given.content.get("refers_to"), release)
    ended_at = given.content.get("performed_at")
    then = as_it_stood(given.about, ended_at).with_parts() if ended_at else []
    return [*then, *assets_named_in(filter(None, entries))]


class RunEntry(EntryKind):
    """Hours and distance, typed or read off a meter. It refers to the release of its turn."""

    key, right = RUN, Right.RECORD
    can_be_annulled, may_close_orders = True, False
    Details = RunDetails
    details: RunDetails

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        RunDraft(tx, self.entry).settle(given)

    def record(self, tx: JournalTransaction) -> None:
        if self.entry.refers_to:
            close_turn(tx, self.entry.refers_to)
        if self.entry.signers:
            recount(tx, runs=[self.entry])

    def apply(self, tx: JournalTransaction) -> None:
        entry, details = self.entry, self.details
        recount(tx, runs=[entry])
        # A turn with no time has owed its checks since its release.
        has_run = details.usage != Usage() and not (entry.refers_to_id and details.window)
        if has_run and details.reading is not None:  # unless its turns have taken it all
            has_run = Run.objects.filter(entry=entry).exclude(hours=0, km=0).exists()
        if has_run:
            owe_after_change(tx, tx.asset_of(entry), entry, since=entry.counts_at)

    def reject_correction(self, tx: JournalTransaction) -> None:
        recount(tx, runs=[self.entry])

    def annulment_needs_two(self, annuller: Person) -> bool:
        return any(
            each.author_id == annuller.id for each in [self.entry, *self.entry.earlier_versions]
        )

    def undo(self, tx: JournalTransaction) -> None:
        entry = self.entry
        later = Run.objects.readings().filter(asset=entry.asset_id, ended_at__gt=entry.counts_at)
        if (self.details.rolled_over_at or self.details.old_final is not None) and later.exists():
            message = _("Later readings go on from this change of meter. Annul them first.")
            raise InputError.at("", message)
        recount(tx, runs=[entry])

    def topic(self) -> object:
        return usage_text(self.details.usage)

    def warnings(self) -> Iterator[str]:
        if self.details.far_from_plan and not self.details.confirmed:
            yield _("These figures are far from the plan, and nobody has confirmed them.")

    def describe(self) -> Iterator[Fact]:
        details = self.details
        kept = {"hours": _("Hours on the line"), "km": _("Distance, km")}.get(details.kept)
        return filled(
            (_("Meter reading, km"), details.reading),
            (_("Rolled over at, km"), details.rolled_over_at),
            (_("The old meter’s last reading, km"), details.old_final),
            (_("The new meter’s first reading, km"), details.new_start),
            (_("By the meter, km"), details.metered_km),
            (_("Already entered as runs, km"), details.entered_km),
            (_("Hours on the line"), details.hours),
            (_("Distance, km"), details.km),
            (_("Not given, so as planned"), kept),
            (_("Apart from any turn"), details.is_extra and _("yes")),
        )

    def book_columns(self) -> Iterator[Fact]:
        own = (_("Meter reading, km"), _("Hours on the line"), _("Distance, km"))
        return (fact for fact in self.describe() if fact[0] in own)

    def correction_link(self, access: Access) -> str | None:
        route = "asset-run" if self.details.reading is None else "asset-meter"
        may_correct = access.may(self.right, self.entry.asset)
        return correction_url(self.entry, route) if may_correct else None
