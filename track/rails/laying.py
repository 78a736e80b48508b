"""Rails are entered in the register, from a page or a file. A supervisor signs for them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time
from itertools import pairwise
from typing import Any
from uuid import UUID

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.defects.rejudgement import rejudge
from inspections.journal.details import EntryDetails, StoredJSON
from inspections.journal.kinds import EntryKind, Fact, Link, Submission
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.register.changes import require_known
from inspections.register.dates import date_text, require_plausible
from inspections.register.models import Asset, Metro, Person
from inspections.rules.errors import InputError, Problem
from inspections.rules.procedures import SIDES
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.rules.spans import Span, hull
from track.keys import RAIL_WEAR
from track.layout_changes import require_track
from track.locator import RAIL_TYPE, TrackLocator
from track.models import LaidRail
from track.rails.labels import rails_link, side_label, type_label

SHORTEST = 1000
LISTED = 30


class RailFacts(StoredJSON):
    side: str
    span: Span
    place: str
    rail_type: str
    laid_on: date | None
    marking: str
    welds: list[int]

    def text(self, rulebook: Rulebook) -> str:
        parts = (side_label(self.side), self.place, type_label(self.rail_type, rulebook))
        welds = self.welds and _("welds: %(n)s") % {"n": len(self.welds)}
        more = (self.laid_on and date_text(self.laid_on), self.marking, welds)
        return ", ".join(str(part) for part in (*parts, *more) if part)

    def row(self, entry: Entry, laid_at: datetime | None, **more: Any) -> LaidRail:
        own = self.model_dump(include={"side", "rail_type", "marking", "welds"})
        own |= {"laid_at": laid_at, **LaidRail.at(self.span)}
        return LaidRail(track_id=entry.asset_id, entry=entry, **own, **more)


def read_rail(
    locator: TrackLocator,
    *,
    side: str,
    place: str,
    rail_type: str,
    laid_on: date | None = None,
    marking: str = "",
    welds: str = "",
) -> RailFacts:
    """`welds` holds their places, with semicolons between."""
    require_known("side", side, SIDES)
    require_known("rail_type", rail_type, locator.rulebook.facts[RAIL_TYPE].choices)
    if not place.strip() or (span := locator.stretch(place)).length < SHORTEST:
        raise InputError.at("place", _("Give a stretch, such as ПК 12 – ПК 15+50."))
    if laid_on:
        require_plausible("laid_on", laid_on.year)
    return RailFacts(
        side=side,
        span=span,
        place=locator.text(span),
        rail_type=rail_type,
        laid_on=laid_on,
        marking=marking.strip(),
        welds=sorted(
            {_weld(each, span, locator) for each in re.split(r"[;\n]", welds) if each.strip()}
        ),
    )


def _weld(place: str, rail: Span, locator: TrackLocator) -> int:
    try:
        at = locator.layout.chainage.parse_point(place)
    except ValueError as error:
        raise InputError.at("welds", str(error)) from None
    if not rail.holds(Span(at, at)):
        message = _("The weld at %(place)s is not on this rail.")
        raise InputError.at("welds", message % {"place": place.strip()})
    return at


def propose_rails(
    *,
    id: UUID,
    track: Asset,
    rails: Sequence[Mapping[str, Any]],
    reason: str,
    author: Person,
    now: datetime,
) -> Entry:
    given = rails_submission(id=id, track=track, rails=rails, reason=reason, now=now)
    return submit(given, by=author, now=now)


def rails_submission(
    *, id: UUID, track: Asset, rails: Sequence[Mapping[str, Any]], reason: str, now: datetime
) -> Submission:
    """Each of `rails` is as `read_rail` takes it. Problems are named as `rails.2.place`."""
    require_track(track)
    metro = Metro.objects.get()
    locator, read, problems = TrackLocator.of(track, metro.rulebook), {}, list[Problem]()
    for index, typed in enumerate(rails):
        try:
            read[index] = rail = read_rail(locator, **typed)
            if rail.laid_on and rail.laid_on > metro.calendar.date_of(now):
                raise InputError.at("laid_on", _("This date is in the future."))
        except InputError as error:
            problems += error.under(f"rails.{index}").problems
    in_order = sorted(read.items(), key=lambda pair: (pair[1].side, pair[1].span))
    for (_index, before), (index, rail) in pairwise(in_order):
        if before.side == rail.side and before.span.overlaps(rail.span):
            message = _("It overlaps the rail at %(place)s.") % {"place": before.place}
            problems.append(Problem(f"rails.{index}.place", message))
    if problems or not read:
        raise InputError(*problems or [Problem("", _("Enter at least one rail."))])
    details = RailsEntry.Details(rails=[rail for _index, rail in in_order])
    details.span = hull(rail.span for rail in read.values())
    return Submission(
        RailsEntry, id, track, details, remark=reason, place=locator.text(details.span)
    )


def judge_wear_again(tx: JournalTransaction, entry: Entry) -> None:
    """Its limits go by the type of rail."""
    tx.reload_assets()
    rejudge(tx, [tx.asset_of(entry)], Q(procedure=RAIL_WEAR))


class RailsEntry(EntryKind):
    """It covers whatever the register had at those places."""

    key, right = "rails", Right.REGISTER
    can_be_annulled, may_close_orders = True, False

    class Details(EntryDetails):
        rails: list[RailFacts]

    details: Details

    def apply(self, tx: JournalTransaction) -> None:
        LaidRail.objects.bulk_create(
            rail.row(
                self.entry, tx.metro.calendar.at(rail.laid_on, time()) if rail.laid_on else None
            )
            for rail in self.details.rails
        )
        judge_wear_again(tx, self.entry)

    def undo(self, tx: JournalTransaction) -> None:
        LaidRail.objects.filter(entry=self.entry).delete()
        tx.reload_assets()

    def describe(self) -> Iterator[Fact]:
        rails, rulebook = self.details.rails, self.entry.rulebook
        if len(rails) > LISTED:  # then its signer is told what matters for the limits
            kinds = dict.fromkeys(rail.rail_type for rail in rails)
            for kind in kinds:
                own = [rail for rail in rails if rail.rail_type == kind]
                metres = sum(rail.span.length for rail in own) // 1000
                yield type_label(kind, rulebook), f"{len(own)}; {_('%(n)s m') % {'n': metres}}"
        more = [f"… ({len(rails)})"] * (len(rails) > LISTED)
        yield _("Rails"), "\n".join([*(rail.text(rulebook) for rail in rails[:LISTED]), *more])

    def links(self) -> list[Link]:
        return [rails_link(self.entry.asset_id)]
