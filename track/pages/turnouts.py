from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.html import format_html_join
from django.utils.translation import gettext as _

from inspections.database.ordering import by_number
from inspections.deadlines.labels import describe_deadlines
from inspections.deadlines.schedule import deadline_statuses
from inspections.journal.kinds import Panel
from inspections.readiness.blockers import Readiness, readiness_of
from inspections.readiness.caution_labels import unblocked_look
from inspections.readiness.labels import explain_readiness
from inspections.readiness.models import Permit
from inspections.register.access import Access
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.periods import State
from inspections.rules.schema import Right
from inspections.web.lists import Column, badge, link, list_page
from inspections.web.requests import access_for
from track import filters
from track.keys import TURNOUT
from track.layout import layouts_of
from track.models import Placing, SpeedWarning
from track.pages.tabs import track_tabs
from track.situation import situations, tracks_under
from track.warnings.labels import WARNINGS, describe_warnings
from track.warnings.undercuts import with_undercuts


@dataclass(frozen=True)
class Row:
    readiness: Readiness
    state: str
    places: list[str]
    due: list[dict[str, Any]]


def _state(readiness: Readiness, *, is_warned: bool) -> str:
    if readiness.permit and readiness.permit.purpose == Permit.Purpose.OUT_OF_USE:
        return badge("incomplete", _("Secured out of use"))
    if readiness.blockers:
        return badge("unfit", _("Closed to traffic"))
    if readiness.restrictions or is_warned:
        return badge("restricted", _("Open, with defects or a warning"))
    return badge(*unblocked_look(readiness.cautions))


def _rows(turnouts: Sequence[Asset], access: Access) -> list[Row]:
    rulebook, metro, now = access.rulebook, access.metro, access.now
    trees = Asset.objects.trees(turnouts)
    placings = list(Placing.objects.filter(asset__in=turnouts).select_related("track"))
    layouts = layouts_of(placing.track for placing in placings)
    warned = set(SpeedWarning.objects.in_force(now).values_list("turnout", flat=True))
    due = describe_deadlines(deadline_statuses(trees.values(), metro=metro), rulebook, now)
    return [
        Row(
            state,
            _state(state, is_warned=state.asset.id in warned),
            [
                f"{asset_label(rulebook, p.track)}, {layouts[p.track_id].text(p.span)}"
                for p in placings
                if p.asset_id == state.asset.id and p.span
            ],
            [row for row in due if row["asset"] == state.asset],
        )
        for state in readiness_of([trees[each.id] for each in turnouts], metro=metro, now=now)
    ]


def turnouts(request: HttpRequest) -> HttpResponse:
    access = access_for(request)

    def name(row: Row) -> str:
        turnout = row.readiness.asset
        return link(turnout.get_absolute_url(), asset_label(access.rulebook, turnout))

    def inspection(row: Row) -> str:
        may = access.may(Right.RECORD, row.readiness.asset)
        parts = (
            (badge(d["state"], d["state_label"]), link(d["url"], d["text"]) if may else d["text"])
            for d in row.due
            if d["state"] != State.UNSET
        )
        return format_html_join(" ", "{} {}", parts)

    return list_page(
        request,
        Asset.objects.filter(kind=TURNOUT)
        .exclude(status=Asset.Status.SCRAPPED)
        .order_by(*by_number()),
        title=_("Turnouts"),
        columns=[
            Column(_("Turnout"), name, "number"),
            Column(_("Place"), lambda row: "; ".join(row.places) or _("On no track’s layout")),
            Column(_("State"), lambda row: row.state),
            Column(_("Inspection"), inspection),
        ],
        shown=_rows,
        filters=filters.OnLine,
        empty=_("No turnouts here. A foreman adds them under Assets."),
        tabs=track_tabs(),
    )


def turnout_panel(access: Access, asset: Asset) -> Panel | None:
    if asset.kind != TURNOUT:
        return None
    [row] = _rows([asset], access)
    live = list(WARNINGS.live(access.now).filter(turnout=asset))
    return "track/turnout.html", explain_readiness(row.readiness, access) | {
        "row": row,
        "warnings": with_undercuts(
            describe_warnings(live, access.metro, access.now),
            situations(tracks_under([asset]) if live else [], metro=access.metro, now=access.now),
        ),
    }
