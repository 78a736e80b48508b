"""The line diagrams, and a track's own page and layout."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.journal.forms import asset_form_page
from inspections.journal.kinds import Panel
from inspections.journal.models import Entry
from inspections.readiness.caution_labels import group_cautions, unblocked_look
from inspections.readiness.cautions import Caution
from inspections.readiness.labels import group_blockers
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label, kind_label
from inspections.register.models import Asset, Station
from inspections.rules.schema import Right
from inspections.web.forms import Form
from inspections.web.inputs import Input
from inspections.web.lists import Column, link, list_page, table
from inspections.web.requests import access_for, find
from track import filters
from track.diagram import diagram
from track.drafting import as_typed
from track.inputs.layouts import LayoutInput
from track.keys import PLACEABLE, TRACK
from track.layout import Layout, layout_of
from track.layout_changes import element_text
from track.models import LayoutVersion, Recording, Rejudging
from track.morning import State, TrackStatus, statuses
from track.pages.tabs import track_tabs
from track.situation import TRACKS

BLOCKERS_SHOWN = 10


def track_cards(tracks: Sequence[Asset], access: Access) -> list[dict[str, Any]]:
    unread = Recording.objects.filter(state__in=[Recording.State.WAITING, Recording.State.ASKING])
    queues: list[QuerySet[Any]] = [unread, Rejudging.objects.all()]
    busy = {id_ for rows in queues for id_ in rows.values_list("track", flat=True)}
    return [
        diagram(status, access.metro)
        | {
            "track": (track := status.situation.track),
            "label": asset_label(access.rulebook, track),
            "status": status,
            "is_blocked": any(s.state == State.BLOCKED for s in status.sections),
            "unplaced": ", ".join(
                asset_label(access.rulebook, a) for a in status.situation.unplaced
            ),
            "look": unblocked_look(status.cautions),
            "cautions": group_cautions(_besides_the_owed(status), access, track),
            "is_busy": track.id in busy,
            "may_record": access.may(Right.RECORD, track),
            "may_walk": "rail.walk" in access.rulebook.procedures,
            "may_register": access.may(Right.REGISTER, track),
        }
        for status in statuses(tracks, metro=access.metro, now=access.now)
    ]


def _besides_the_owed(status: TrackStatus) -> list[Caution]:
    """The diagram lists the track's own checks with their stretches."""
    listed = {Caution(each.state, status.situation.track, each.period) for each in status.owed}
    return [caution for _span, caution in status.cautions if caution not in listed]


def cards_page(request: HttpRequest, title: str, template: str, shown: Any) -> HttpResponse:
    """A list whose rows are drawn as cards."""
    return list_page(
        request,
        TRACKS,
        title=title,
        columns=[],
        shown=shown,
        filters=filters.OnLine,
        empty=_("No tracks here. A foreman adds them under Assets."),
        template=template,
        tabs=track_tabs(),
        now=access_for(request).now,
    )


def tracks(request: HttpRequest) -> HttpResponse:
    return cards_page(request, _("Tracks"), "track/tracks.html", track_cards)


def track_panel(access: Access, asset: Asset) -> Panel | None:
    if asset.kind != TRACK:
        return None
    [card] = track_cards([asset], access)
    blockers = card["status"].situation.blockers.at(card["status"].situation.layout.extent)
    return "track/track.html", card | {
        "blockers": group_blockers(blockers[:BLOCKERS_SHOWN], access),
        "more_blockers": max(len(blockers) - BLOCKERS_SHOWN, 0),
        "is_own_page": True,
    }


def layout_section(access: Access, asset: Asset) -> Panel | None:
    if asset.kind != TRACK:
        return None
    layout, versions = layout_of(asset), LayoutVersion.objects.filter(track=asset)
    return "track/layout.html", {
        "extent": layout.span and layout.text(layout.span),
        "tables": _layout_tables(layout, access) if layout.span else [],
        "versions": versions.select_related("entry").defer("entry__details").order_by("-id"),
        "proposals": Entry.objects.filter(asset=asset, kind="layout", pending__isnull=False),
        "change_url": access.may(Right.REGISTER, asset)
        and reverse("track-layout", args=[asset.id]),
    }


def _layout_tables(layout: Layout, access: Access) -> list[tuple[str, dict[str, Any]]]:
    rulebook, where = access.rulebook, Column(_("Place"), lambda row: layout.text(row.span))

    def placed(row: Any) -> str:
        label = f"{kind_label(rulebook, row.kind)} {row.number}"
        return link(reverse("asset", args=[row.asset]), label)

    tables: list[tuple[str, Column, Sequence[Any]]] = [
        (_("Stations and sections"), Column(_("Name"), lambda row: row.name), layout.sections),
        (_("Turnouts and structures"), Column(_("Asset"), placed), layout.placed),
        (
            _("Design geometry"),
            Column(_("Element"), lambda row: element_text(row, rulebook)),
            layout.design,
        ),
    ]
    return [(title, table([where, column], rows)) for title, column, rows in tables if rows]


def change_layout(request: HttpRequest, id: int) -> HttpResponse:
    access, track = access_for(request), find(request, TRACKS, id=id)
    placeable = in_scope(Asset.objects.filter(kind__in=PLACEABLE), access)
    stations = Station.objects.filter(line=track.line) if track.line else Station.objects.all()
    layout = layout_of(track)
    stations |= Station.objects.filter(id__in=[section.station for section in layout.named])
    options = {
        "assets.asset": [(asset.id, asset_label(access.rulebook, asset)) for asset in placeable],
        "sections.station": [(station.id, station.name) for station in stations],
    }
    form = Form(request, LayoutInput, target=track, initial=as_typed(layout), options=options)
    return asset_form_page(form, track, is_wide=True)


def act_on_track(request: HttpRequest, id: int, input_class: type[Input]) -> HttpResponse:
    track = find(request, TRACKS, id=id)
    return asset_form_page(Form(request, input_class, target=track), track)
