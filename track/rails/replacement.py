"""A rail is replaced. That repairs the defects that went out with it, and calls for checks."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from uuid import UUID, uuid5

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from inspections.defects.models import Defect
from inspections.defects.remeasurement import RenewalEntry
from inspections.journal.dates import PhoneClock, note_clock, note_date, refuse_future
from inspections.journal.details import EntryDetails, NamedSigner, later
from inspections.journal.drafts import draft_action
from inspections.journal.kinds import Fact, Link, Submission, filled
from inspections.journal.models import Entry, Pending
from inspections.journal.signatures import propose
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.register.models import Asset, Metro, Person
from inspections.repairs.repairs import RepairEntry
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from track.events import note_event
from track.keys import RAIL_WEAR
from track.layout_changes import require_track
from track.locator import TrackLocator
from track.models import LaidRail
from track.rails.flaws import FLAW
from track.rails.labels import rail_text, rails_link
from track.rails.laying import RailFacts, read_rail
from track.situation import with_assets

TICKED_FLAWS = (FLAW, "dangerous_rail_flaw")
OF_RAILS = Q(check_key__in=TICKED_FLAWS) | Q(family=RAIL_WEAR)


def may_lie_on_rails(track: int) -> QuerySet[Defect]:
    """Open flaws and wear, and faults told in words."""
    rows = Defect.objects.filter(OF_RAILS | Q(check_key="", family=""), asset=track, closed_by=None)
    return rows.exclude(start_mm=None).select_related("entry").order_by("start_mm")


def replace_rail(
    *,
    id: UUID,
    track: Asset,
    side: str,
    place: str,
    rail_type: str,
    author: Person,
    now: datetime,
    marking: str = "",
    welds: str = "",
    also_removed: Sequence[Defect] = (),
    remark: str = "",
    performed_at: datetime | None = None,
    clock: PhoneClock | None = None,
) -> Entry:
    """`also_removed` holds defects on this rail that name no side, or lie at one of its joints."""
    require_track(track)
    locator = TrackLocator.of(track, Metro.objects.get().rulebook)
    rail = read_rail(
        locator, side=side, place=place, rail_type=rail_type, marking=marking, welds=welds
    )
    details = ReplacementEntry.Details(rail=rail, span=rail.span)
    details.also_removed = sorted(defect.id for defect in also_removed)
    given = Submission(
        ReplacementEntry,
        id,
        track,
        details,
        clock=clock,
        place=rail.place,
        remark=remark,
        performed_at=performed_at,
    )
    return submit(given, by=author, now=now, assets=with_assets(track))


class ReplacementEntry(RenewalEntry):
    """Its sheet also holds the event, which counts at once, and each removed defect's repair."""

    key, right = "rail_replacement", Right.RECORD
    can_be_annulled = True

    class Details(EntryDetails):
        rail: RailFacts
        also_removed: list[int] = later()
        removed: list[int] = later()  # defects
        left_open: list[int] = later()  # those that lie on it only in part, or were found since
        taken_out: list[str] = later()  # the old rails, as the register had them

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        entry, details, new = self.entry, self.details, self.details.rail
        refuse_future("performed_at", entry)
        note_clock(entry, given.clock)
        list(note_date(tx, entry))
        if not entry.is_sound:
            message = _("The phone’s clock was reset meanwhile. Type the time of the repair.")
            raise InputError.at("performed_at", message)
        track = tx.asset_of(entry)
        known = list(may_lie_on_rails(track.id))
        ticked = [defect for defect in known if defect.id in details.also_removed]
        for each in ticked:
            if each.side not in ("", new.side) or not (each.span and new.span.holds(each.span)):
                message = _("Defect %(defect)s does not lie within this rail.")
                raise InputError.at("also_removed", message % {"defect": each})
        there = [
            d
            for d in known
            if d in ticked or (d.side == new.side and d.span and d.span.meets(new.span))
        ]
        # One at a joint may be on the neighbouring rail. Only a person knows.
        between_joints = new.span.widened(-1)
        gone = [
            d
            for d in there
            if d in ticked or (d.span and between_joints.holds(d.span))
            if d.found_at < entry.counts_at
        ]
        details.removed = [defect.id for defect in gone]
        details.left_open = [defect.id for defect in there if defect not in gone]
        rails = TrackLocator.of(track, tx.rulebook).rails
        old = (r for r in rails if r.laid.side == new.side and r.span.overlaps(new.span))
        details.taken_out = list(dict.fromkeys(rail_text(rail.laid, tx.metro) for rail in old))
        author = NamedSigner(id=entry.author_id, name=entry.author_name)
        performing = [
            key for key in entry.signers[:1] if tx.rulebook.roles[key].meaning == "performed"
        ]
        details.named = dict.fromkeys(performing, author)

    def record(self, tx: JournalTransaction) -> None:
        entry = self.entry
        note_event(tx, entry, "rail_change")
        for defect in Defect.objects.filter(id__in=self.details.removed).order_by("id"):
            given = Submission(
                RepairEntry,
                uuid5(entry.uuid, str(defect.id)),
                tx.asset_of(entry),
                sheet=entry.sheet,
                defect=defect,
                refers_to=entry,
                performed_at=entry.counts_at,
                remark=f"{self.title()}: {self.details.rail.text(tx.rulebook)}",
            )
            repair = RepairEntry(draft_action(tx, given))
            repair.prepare(tx, given)
            propose(tx, repair)

    def has_removed(self, defect: Defect) -> bool:
        is_within = defect.span and self.details.rail.span.holds(defect.span)
        return bool(is_within) and defect.id in self.details.removed

    def apply(self, tx: JournalTransaction) -> None:
        self.details.rail.row(self.entry, self.entry.counts_at, is_replacement=True).save()

    def reject(self, tx: JournalTransaction) -> None:
        self._drop_repairs()

    def undo(self, tx: JournalTransaction) -> None:
        LaidRail.objects.filter(entry=self.entry).delete()
        self._drop_repairs()
        tx.reload_assets()

    def _drop_repairs(self) -> None:
        """They rest on it, so nobody can sign them now."""
        Pending.objects.filter(entry__refers_to=self.entry, entry__kind=RepairEntry.key).delete()

    def describe(self) -> Iterator[Fact]:
        details = self.details
        return filled(
            (_("New rail"), details.rail.text(self.entry.rulebook)),
            (_("Taken out"), "\n".join(details.taken_out)),
            (_("Defects that went out with it"), _numbers(details.removed)),
        )

    def warnings(self) -> Iterator[str]:
        if self.details.left_open:
            message = _(
                "These reach a joint of the new rail, or were found later, and stay open: %(list)s."
            )
            yield message % {"list": _numbers(self.details.left_open)}

    def links(self) -> list[Link]:
        return [rails_link(self.entry.asset_id)]


def _numbers(defects: list[int]) -> str:
    return ", ".join(f"№ {id_}" for id_ in defects)
