"""Close a track for work, and open it again. Each ends with the dispatcher's order."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.errors import Refused
from inspections.journal.details import EntryDetails, Instant
from inspections.journal.kinds import EntryKind, Fact, Link, Submission
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.readiness.blockers import NotReady
from inspections.readiness.cautions import note_cautions
from inspections.register.dates import require_plausible, time_text
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from track.layout_changes import require_track
from track.locator import TrackLocator
from track.models import Closure
from track.owed import cautions_along, owed_on
from track.situation import Along, Situation, situations, with_assets


def request_closing(
    *,
    id: UUID,
    track: Asset,
    reason: str,
    planned_until: datetime,
    signer: Signer,
    now: datetime,
    place: str = "",
) -> Entry:
    require_track(track)
    require_plausible("planned_until", planned_until.year)
    details = ClosingEntry.Details(planned_until=planned_until)
    given = Submission(ClosingEntry, id, track, details, remark=reason, place=place)
    return submit(given, by=signer, now=now)


class ClosingEntry(EntryKind):
    key, right = "closing", Right.REPORT
    instead = gettext_lazy(
        "People may be working under it. Reject it while it awaits the order, or open the track."
    )

    class Details(EntryDetails):
        planned_until: Instant

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        if self.details.planned_until <= tx.now:
            raise InputError.at("planned_until", _("This time has already passed."))
        locator = TrackLocator.of(tx.asset_of(self.entry), tx.rulebook)
        span = locator.stretch(self.entry.place)
        if span.length < 1000:
            raise InputError.at("place", _("Give a stretch, such as ПК 12 – ПК 15+50."))
        self.entry.place, self.details.span = locator.text(span), span

    def record(self, tx: JournalTransaction) -> None:
        Closure.objects.create(
            entry=self.entry,
            track=tx.asset_of(self.entry),
            planned_until=self.details.planned_until,
            **Closure.at(self.details.span),
        )

    def apply(self, tx: JournalTransaction) -> None:
        Closure.objects.filter(entry=self.entry).update(closed_at=tx.now)

    def describe(self) -> Iterator[Fact]:
        yield _("Planned until"), time_text(self.details.planned_until)

    def links(self) -> list[Link]:
        if (closure := self.entry.closure).state != Closure.State.CLOSED:
            return []
        return [(_("Ask to open the track"), reverse("closure-open", args=[closure.id]))]


def request_opening(
    *, id: UUID, closure: Closure, signer: Signer, now: datetime, remark: str = ""
) -> Entry:
    closing = closure.entry
    given = Submission(
        OpeningEntry, id, closure.track, sheet=closing.sheet, remark=remark, refers_to=closing
    )
    return submit(given, by=signer, now=now, assets=with_assets(closure.track))


class OpeningEntry(EntryKind):
    """The work leader's word that nothing hinders traffic. It refers to the closing."""

    key, right = "opening", Right.REPORT
    instead = gettext_lazy("Trains may have run since. Close the track again.")

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        closure = self._closure().get()
        if closure.state != Closure.State.CLOSED:
            message = _("This stretch is not closed, or is already being opened.")
            raise Refused("not_closed", message)
        situation = _require_clear(tx, closure)
        restrictions = situation.restrictions.at(span := situation.within(closure.span))
        owed = owed_on([situation.track], tx.metro, tx.now)[closure.track_id]
        note_cautions(self.details, Along(cautions_along(situation, owed)).over(span))
        self.entry.place = closure.entry.place
        self.details.locks = [asset.id for asset in with_assets(closure.track)]
        self.details.defects = [defect.id for defect in restrictions]

    def record(self, tx: JournalTransaction) -> None:
        self._closure().update(opening=self.entry)

    def apply(self, tx: JournalTransaction) -> None:
        _require_clear(tx, self._closure().get())
        self._closure().update(opened_at=tx.now)

    def _closure(self) -> QuerySet[Closure]:
        return Closure.objects.filter(entry=self.entry.refers_to_id or 0)

    def describe(self) -> Iterator[Fact]:
        yield _("Statement"), _("The work is finished, and nothing hinders traffic.")


def _require_clear(tx: JournalTransaction, closure: Closure) -> Situation:
    [situation] = situations([closure.track], metro=tx.metro, now=tx.now, afresh=True)
    if blockers := situation.blockers.at(situation.within(closure.span)):
        message = _("The track cannot be opened while anything blocks this stretch.")
        raise NotReady("not_ready", message, blockers, tx.metro)
    return situation
