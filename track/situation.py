"""What stands in the way on each track, and where: from the records and the clock, for anyone."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Generic, TypeVar

from django.db.models import Q

from inspections.database.ordering import by_number
from inspections.defects.models import Defect
from inspections.readiness.blockers import Blocker, Cause, Readiness, readiness_of
from inspections.readiness.cautions import Caution
from inspections.readiness.models import Permit
from inspections.register.models import Asset, Metro
from inspections.rules.spans import Span
from track.keys import PLACEABLE, TRACK, TUNNEL, TURNOUT
from track.layout import Layout, layouts_of
from track.models import Closure, Placing

Item = TypeVar("Item")
TRACKS = (
    Asset.objects.filter(kind=TRACK)
    .exclude(status=Asset.Status.SCRAPPED)
    .select_related("unit", "line")
    .order_by("line__name", *by_number(), "id")
)


class Along(list[tuple[Span, Item]], Generic[Item]):
    def at(self, span: Span) -> list[Item]:
        return list({id(item): item for where, item in self if where.meets(span)}.values())

    def over(self, span: Span) -> list[Item]:
        """Without the stretches that only touch it."""
        return list({id(item): item for where, item in self if where.overlaps(span)}.values())


@dataclass
class Situation:
    track: Asset
    layout: Layout
    blockers: Along[Blocker] = field(default_factory=Along)
    defects: Along[Defect] = field(default_factory=Along)  # all that are open
    restrictions: Along[Defect] = field(default_factory=Along)  # those that do not block
    out_of_use: Along[Permit] = field(default_factory=Along)
    closures: Along[Closure] = field(default_factory=Along)
    cautions: Along[Caution] = field(default_factory=Along)
    unplaced: list[Asset] = field(default_factory=list)

    def within(self, span: Span | None) -> Span:
        """Where a span counts on this track, even with no place or outside today's layout."""
        return (span or self.layout.extent).clipped(self.layout.extent)

    def is_out_of_use(self, span: Span) -> bool:
        return any(permit.asset.kind in (TRACK, TUNNEL) for permit in self.out_of_use.at(span))

    def add(self, readiness: Readiness, place: Span | None) -> None:
        asset, permit = readiness.asset, readiness.permit

        def where(own: Span | None) -> Span:
            return self.within(own if asset == self.track else place)

        self.defects.extend((where(d.span), d) for d in readiness.defects)
        if asset.status == Asset.Status.IN_SERVICE:
            self.cautions.extend((where(None), caution) for caution in readiness.cautions)
        self.restrictions.extend((where(d.span), d) for d in readiness.restrictions)
        if permit and permit.purpose == Permit.Purpose.OUT_OF_USE:
            permit.asset = asset
            self.out_of_use.append((where(None), permit))
            return
        for blocker in readiness.blockers:
            if asset == self.track or blocker.cause != Cause.OUT_OF_SERVICE:
                self.blockers.append((where(blocker.span), blocker))


def assets_on(tracks: Sequence[Asset]) -> dict[int, list[tuple[Asset, Span | None]]]:
    """The assets on each track, with those that no layout places.

    Such a turnout or tunnel counts all along every track of its line. Any other counts at its
    station, or else as they do.
    """
    found: dict[int, list[tuple[Asset, Span | None]]] = defaultdict(list)
    for placing in Placing.objects.filter(track__in=tracks).select_related("asset").order_by("id"):
        found[placing.track_id].append((placing.asset, placing.span))
    near = Q(line__in={t.line_id for t in tracks}) | Q(unit__in={t.unit_id for t in tracks})
    unplaced = Asset.objects.filter(near | Q(station__isnull=False), placings=None)
    assets = list(unplaced.filter(kind__in=PLACEABLE).select_related("station").order_by("id"))
    by_station = [a for a in assets if a.station_id and a.kind not in (TURNOUT, TUNNEL)]
    stations = _station_sections() if by_station else {}
    for asset in assets:
        sections = stations.get(asset.station_id) if asset in by_station else None
        for track in tracks:
            if sections:
                found[track.id] += [(asset, span) for id_, span in sections if id_ == track.id]
            elif _may_be_on(asset, track):
                found[track.id].append((asset, None))
    return found


def _station_sections() -> dict[int | None, list[tuple[int, Span]]]:
    """By station: each track whose layout has it, and where."""
    found = defaultdict(list)
    for track, layout in layouts_of(Asset.objects.filter(kind=TRACK).only("id")).items():
        for section in layout.named:
            found[section.station].append((track, section.span))
    return found


def _may_be_on(asset: Asset, track: Asset) -> bool:
    line = asset.line_id or (asset.station and asset.station.line_id)
    return line == track.line_id if line and track.line_id else asset.unit_id == track.unit_id


def with_assets(track: Asset) -> list[Asset]:
    """All that a write must lock before it looks at the track's situation."""
    return [track, *(asset for asset, _span in assets_on([track])[track.id])]


def tracks_under(assets: Iterable[Asset]) -> list[Asset]:
    """The tracks whose situation these assets are part of."""
    assets = list(assets)
    near = Q(line__in={a.line_id for a in assets}) | Q(unit__in={a.unit_id for a in assets})
    near |= Q(id__in=Placing.objects.filter(asset__in=assets).values("track"))
    if any(asset.station_id for asset in assets):  # a track of any line may pass through it
        near = Q()
    tracks = list(Asset.objects.filter(near, kind=TRACK).select_related("unit"))
    on_track = assets_on(tracks)
    return [t for t in tracks if {t, *(asset for asset, _span in on_track[t.id])} & set(assets)]


def situations(
    tracks: Sequence[Asset], *, metro: Metro, now: datetime, afresh: bool = False
) -> list[Situation]:
    """What blocks, restricts and closes each track, in a fixed number of queries."""
    placed, layouts = assets_on(tracks), layouts_of(tracks)
    trees = Asset.objects.trees([*tracks, *(a for each in placed.values() for a, _span in each)])
    readiness = readiness_of(list(trees.values()), metro=metro, now=now, afresh=afresh)
    states = {each.asset.id: each for each in readiness}
    found = {track.id: Situation(trees[track.id], layouts[track.id]) for track in tracks}
    for id_, situation in found.items():
        situation.add(states[id_], None)
        for asset, span in placed[id_]:
            if asset.status != Asset.Status.SCRAPPED:
                situation.add(states[asset.id], span)
                situation.unplaced += [] if span else [asset]
    closures = Closure.objects.in_force().filter(track__in=tracks).select_related("entry")
    for closure in closures.order_by("id"):
        situation = found[closure.track_id]
        situation.closures.append((situation.within(closure.span), closure))
    return list(found.values())
