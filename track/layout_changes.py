"""Change a track's layout. It gives the limits, so a second person sees the change and signs."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.deadlines.schedule import refresh_deadlines
from inspections.defects.rejudgement import rejudge
from inspections.errors import Refused
from inspections.journal.kinds import EntryKind, Fact, Submission
from inspections.journal.models import Entry
from inspections.journal.models.entries import ANNULMENT, REJUDGEMENT
from inspections.journal.signatures import changed_since_proposed
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.register.labels import kind_label
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.rules.spans import Span
from inspections.rules.wording import number_text, value_text
from track.chainage import EVERYWHERE
from track.design import CANT, NOMINAL, PERMIT, RADIUS, Element
from track.drafting import draft_layout
from track.keys import TRACK
from track.layout import Layout, LayoutDetails, layout_by_version, layout_of
from track.models import LayoutVersion, Placing

ELEMENTS = {
    "straight": gettext_lazy("Straight"),
    "transition": gettext_lazy("Transition"),
    "curve": gettext_lazy("Curve"),
}


def require_track(asset: Asset) -> None:
    if asset.kind != TRACK:
        raise InputError.at("track", _("This asset is not a track."))


def propose_layout(
    *, id: UUID, track: Asset, reason: str, author: Person, now: datetime, **typed: Any
) -> Entry:
    """`typed` holds start and end, and may hold pickets, sections, assets and design."""
    require_track(track)
    details = LayoutDetails(layout=draft_layout(typed).stored())
    return submit(Submission(LayoutEntry, id, track, details, remark=reason), by=author, now=now)


class LayoutEntry(EntryKind):
    """A track's new layout. It refers to the layout that it would replace."""

    key, right = "layout", Right.REGISTER
    instead = gettext_lazy(
        "Later readings were judged by it. Propose the earlier layout again, or reject this while "
        "it awaits a signature."
    )
    Details = LayoutDetails
    details: LayoutDetails

    @property
    def layout(self) -> Layout:
        return Layout.load(self.details.layout)

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        present = layout_of(track := tx.asset_of(self.entry))
        if present.span and present.stored() == self.details.layout:
            raise InputError.at("", _("Nothing has changed."))
        if problem := _moved_records(track, present, self.layout):
            raise InputError.at("pickets", problem)
        self.entry.refers_to_id = present.version

    def apply(self, tx: JournalTransaction) -> None:
        entry, track, layout = self.entry, tx.asset_of(self.entry), self.layout
        present = layout_of(track)
        if present.version != entry.refers_to_id:
            raise changed_since_proposed()
        if problem := _moved_records(track, present, layout):
            raise Refused("placed", problem)
        LayoutVersion.objects.filter(track=track, until=None).update(until=tx.now)
        LayoutVersion.objects.create(track=track, entry=entry, since=tx.now)
        Placing.objects.filter(track=track).delete()
        Placing.objects.bulk_create(
            Placing(track=track, asset_id=placed.asset, **Placing.at(placed.span))
            for placed in layout.placed
        )
        Asset.objects.filter(id=track.id).update(**Asset.at(layout.span))
        tx.reload_assets()
        rejudge(tx, [tx.asset_of(entry)])
        refresh_deadlines([tx.asset_of(entry)], metro=tx.metro, now=tx.now)

    def describe(self) -> Iterator[Fact]:
        old = dict.fromkeys(_lines(layout_by_version(self.entry.refers_to_id), self.entry.rulebook))
        new = dict.fromkeys(_lines(self.layout, self.entry.rulebook))
        for label, lines, others in ((_("Before"), old, new), (_("After"), new, old)):
            if changed := [line for line in lines if line not in others]:
                yield label, "\n".join(changed)


def _moved_records(track: Asset, old: Layout, new: Layout) -> str:
    """Why a picket cannot get a new length, which would shift the records past it. Or empty."""
    lengths = old.chainage.odd.items() ^ new.chainage.odd.items()
    if not lengths:
        return ""
    picket = min(number for number, _length in lengths)
    end = min(layout.chainage.start_of(picket + 1) for layout in (old, new))
    beyond = Entry.objects.ending_within(Span(end, EVERYWHERE.end))
    placed = beyond.filter(asset=track).exclude(kind=REJUDGEMENT)
    if not placed.exclude(corrections__kind=ANNULMENT).exists():
        return ""
    message = _("Records already lie past ПК %(picket)s, so its length can no longer change.")
    return message % {"picket": picket}


def element_text(element: Element, rulebook: Rulebook) -> str:
    values = {
        RADIUS: element.radius_m,
        CANT: None if element.cant_mm == "0" else element.cant_mm,
        PERMIT: element.cant_permit,
        NOMINAL: element.nominal_gauge_mm,
    }
    facts = ((rulebook.facts[key], value) for key, value in values.items() if value)
    words = (f"{fact.label}: {value_text(rulebook, fact, value)}" for fact, value in facts)
    return ". ".join([str(ELEMENTS[element.kind]), *words])


def _lines(layout: Layout, rulebook: Rulebook) -> Iterator[str]:
    if layout.span:
        yield f"{layout.text(layout.span)}: {kind_label(rulebook, TRACK)}"
    for picket, length in sorted(layout.chainage.odd.items()):
        words = {"picket": picket, "length": number_text(f"{length / 1000:g}")}
        yield _("ПК %(picket)s is %(length)s m long") % words
    for section in layout.named:
        setting = rulebook.facts["setting"].choices.get(section.setting)
        yield f"{layout.text(section.span)}: {section.name}" + (f", {setting}" if setting else "")
    for placed in layout.placed:
        yield f"{layout.text(placed.span)}: {kind_label(rulebook, placed.kind)} {placed.number}"
    for element in layout.design:
        yield f"{layout.text(element.span)}: {element_text(element, rulebook)}"
