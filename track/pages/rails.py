"""A track's rails and their wear, and the book of defective rails."""

from contextlib import suppress
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect
from inspections.journal.forms import asset_form_page
from inspections.journal.models import Entry
from inspections.printouts.pages import this_month
from inspections.register.access import Access
from inspections.register.dates import date_text
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules import wording
from inspections.rules.errors import InputError
from inspections.rules.procedures import SIDES
from inspections.rules.schema import Right
from inspections.rules.spans import Span, merged
from inspections.web.forms import Control, Form, form_page
from inspections.web.lists import PAGE_SIZE, Column, badge, link, list_page, table
from inspections.web.requests import access_for, find
from track import filters
from track.axis import Axis
from track.inputs.rails import RailBookPrintInput, RailsInput, ReplacementInput
from track.keys import RAIL_WEAR
from track.locator import RAIL_TYPE, TrackLocator
from track.pages.tabs import track_tabs
from track.rails.book import DEFECTIVE_RAILS, book_columns
from track.rails.labels import laid_text, rail_text, side_label, type_label
from track.rails.laying import RailsEntry
from track.rails.register import Rail, rail_at
from track.rails.replacement import ReplacementEntry, may_lie_on_rails
from track.rails.wear import WornPoint, wear_charts, worn_points
from track.recordings.labels import metres_text
from track.situation import TRACKS

WORN_SHOWN = 8
MOST_JOINTS = 150  # drawn; more would be a smear
MOST_OFFERED = 30
LONGEST_BOLTED = 25_000  # of a longer, welded rail, only a piece is cut out


def book(request: HttpRequest) -> HttpResponse:
    return list_page(
        request,
        DEFECTIVE_RAILS.order_by("-id"),
        title=_("Book of defective rails"),
        columns=book_columns(access_for(request)),
        filters=filters.DefectiveRails,
        defaults={"state": "open"},
        empty=_("No defective rail is on record. Record a flaw on a track’s page of rails."),
        add_url=reverse("rail-book-print"),
        add_label=_("Print"),
        tabs=track_tabs(),
    )


def print_book(request: HttpRequest) -> HttpResponse:
    form = Form(request, RailBookPrintInput, initial=this_month(request))
    return form_page(form, back=reverse("rail-book"))


def _asked(request: HttpRequest, locator: TrackLocator) -> tuple[Span, Control]:
    """The place in the address, or else the whole track."""
    control = Control("place", _("Place"), "search", request.GET.get("place", ""))
    try:
        return locator.stretch(control.value), control
    except InputError as error:
        control.errors = [problem.message for problem in error.problems]
        return locator.layout.extent, control


def rails(request: HttpRequest, id: int) -> HttpResponse:
    access, track = access_for(request), find(request, TRACKS, id=id)
    locator = TrackLocator.of(track, access.rulebook)
    view, control = _asked(request, locator)
    shown = sorted((r for r in locator.rails if r.span.meets(view)), key=lambda r: r.span.start)
    page = Paginator(shown, PAGE_SIZE).get_page(request.GET.get("page"))
    defects = DEFECTIVE_RAILS.filter(asset=track, closed_by=None).order_by("start_mm", "id")
    in_view = [each for each in defects if not each.span or each.span.meets(view)]
    worn = [point for point in worn_points(track, locator) if point.span.meets(view)]
    kinds = (RailsEntry.key, ReplacementEntry.key)
    context = {
        "title": _("Rails"),
        "track": track,
        "label": asset_label(access.rulebook, track),
        "place": control,
        "may_record": access.may(Right.RECORD, track),
        "may_register": access.may(Right.REGISTER, track),
        "awaiting": Entry.objects.filter(asset=track, kind__in=kinds, pending__isnull=False),
        "strip": _strip(shown, in_view, locator, view) if locator.layout.span else None,
        "defects": table(book_columns(access), in_view),
        "worn": table(_wear_columns(track, locator, access), worn[:WORN_SHOWN]),
        "has_wear": RAIL_WEAR in access.rulebook.procedures,
        "rails": table(_rail_columns(locator, access), page),
        "page": page,
    }
    return render(request, "track/rails.html", context)


def _strip(shown: list[Rail], defects: list[Defect], locator: TrackLocator, view: Span) -> Any:
    axis = Axis(view if view.length else view.widened(50_000).clipped(locator.layout.extent))
    rows = []
    for side in SIDES:
        own = [rail for rail in shown if rail.laid.side == side]
        joints = sorted(
            {end for rail in own for end in rail.span if axis.view.holds(Span(end, end))}
        )
        rows.append(
            {
                "label": side_label(side),
                "known": [axis.box(span) for span in merged(rail.span for rail in own)],
                "new": [axis.box(rail.span) for rail in own if rail.laid.is_replacement],
                "joints": [axis.at(end) for end in joints] if len(joints) <= MOST_JOINTS else [],
                "defects": [
                    axis.box(each.span, state=each.severity, title=explain_defect(each)["text"])
                    for each in defects
                    if each.span and each.side in (side, "")
                ],
            }
        )
    return {"plan": axis.plan(locator.layout), "rows": rows}


def _rail_columns(locator: TrackLocator, access: Access) -> list[Column]:
    def place(rail: Rail) -> str:
        return f"{side_label(rail.laid.side)}, {locator.text(rail.span)}"

    def welds(rail: Rail) -> str:
        return "; ".join(map(locator.layout.chainage.point_text, rail.welds))

    return [
        Column(_("Rail"), place),
        Column(_("Length"), lambda rail: metres_text(rail.span.length)),
        Column(_("Type of rail"), lambda rail: type_label(rail.laid.rail_type, access.rulebook)),
        Column(_("Laid on"), lambda rail: laid_text(rail.laid, access.metro)),
        Column(_("Marking"), lambda rail: rail.laid.marking),
        Column(_("Welds"), welds),
    ]


def _wear_columns(track: Asset, locator: TrackLocator, access: Access) -> list[Column]:
    def place(point: WornPoint) -> str:
        text = locator.text(point.span)
        return link(reverse("track-wear", args=[track.id], query={"place": text}), text)

    def described(point: WornPoint) -> dict[str, Any]:
        return wording.describe_result(
            access.rulebook, access.rulebook.procedures[RAIL_WEAR], point.result
        )

    return [
        Column(_("Place"), place),
        Column(_("Reading"), lambda point: "{label}: {value} ({limit})".format(**described(point))),
        Column(_("Result"), lambda p: badge(described(p)["state"], described(p)["state_label"])),
        Column(_("Done at"), lambda p: date_text(access.metro.calendar.date_of(p.measured_at))),
    ]


def wear(request: HttpRequest, id: int) -> HttpResponse:
    access, track = access_for(request), find(request, TRACKS, id=id)
    locator = TrackLocator.of(track, access.rulebook)
    span, control = _asked(request, locator)
    if span.length and not control.errors:
        control.errors = [_("Give one point, such as ПК 123+45.")]
    there = [] if span.length else [rail_at(locator.rails, side, span.start) for side in SIDES]
    context = {
        "title": _("Wear against time"),
        "track": track,
        "label": asset_label(access.rulebook, track),
        "place": control,
        "facts": [(side_label(r.laid.side), rail_text(r.laid, access.metro)) for r in there if r],
        "charts": [] if span.length else wear_charts(track, locator, span, access.metro),
    }
    return render(request, "track/wear.html", context)


def replace(request: HttpRequest, id: int) -> HttpResponse:
    """From a defect, it offers the rail that the defect lies on."""
    access, track = access_for(request), find(request, TRACKS, id=id)
    locator, known = TrackLocator.of(track, access.rulebook), list(may_lie_on_rails(track.id))
    initial: dict[str, Any] = {"rail_type": locator.passport.get(RAIL_TYPE)}
    defect = None
    with suppress(ValueError, OverflowError):
        defect = Defect.objects.filter(asset=track, id=int(request.GET.get("defect", ""))).first()
    if defect and (span := defect.span):
        initial |= {"side": defect.side, "also_removed": [defect.id]}
        known.sort(key=lambda each: abs((each.start_mm or 0) - span.start))
        if (
            rail := rail_at(locator.rails, defect.side, span.start)
        ) and rail.span.length <= LONGEST_BOLTED:
            initial |= {"place": locator.text(rail.span), "rail_type": rail.laid.rail_type}
    offered = [(each.id, explain_defect(each)["text"]) for each in known[:MOST_OFFERED]]
    form = Form(
        request, ReplacementInput, target=track, initial=initial, options={"also_removed": offered}
    )
    return asset_form_page(form, track, note=defect and explain_defect(defect)["text"])


def enter(request: HttpRequest, id: int) -> HttpResponse:
    track = find(request, TRACKS, id=id)
    return asset_form_page(Form(request, RailsInput, target=track), track, is_wide=True)
