"""The warnings in force, the book, and the forms that change them."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from inspections.defects.columns import DEFECTS, defect_columns
from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect
from inspections.errors import Forbidden
from inspections.journal.kinds import Panel
from inspections.journal.labels import subject_of
from inspections.journal.models import Entry
from inspections.journal.phoned_messages import possible_senders, takes_messages
from inspections.journal.signing_rights import SigningRights
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.schema import Right, Verdict
from inspections.web.forms import Form, form_page
from inspections.web.inputs import Input
from inspections.web.lists import Column, badge, link, list_page, table
from inspections.web.requests import access_for, find
from track import filters
from track.events import TrackEventEntry
from track.inputs.orders import SlipInput, WarningInput
from track.keys import WARNED_OF
from track.pages.tabs import warning_tabs
from track.pages.traffic import CLOSURES, closure_columns
from track.situation import TRACKS, Situation, situations
from track.speeds import speeds_along
from track.warnings.coverage import (
    allowed_by,
    along_tracks,
    is_covered,
    needing_warning,
    warnings_on,
)
from track.warnings.ending import is_requested_by_hand, pending_cancellation
from track.warnings.first_trains import unwarned_work
from track.warnings.labels import WARNINGS, describe_warnings, speed_look, where_text
from track.warnings.ranks import highest_post, level_of, limit_text, may_cancel
from track.warnings.requests import FIRST_TRAINS, OPEN_ENDED
from track.warnings.undercuts import with_undercuts

SHOWN = 20


def _columns() -> list[Column]:
    def state(row: dict[str, Any]) -> str:
        past = badge("overdue", _("Past its requester’s term")) if row["is_past_term"] else ""
        return format_html("{} {}", badge(row["badge"], row["state"]), past)

    def place(row: dict[str, Any]) -> str:
        return link(row["warning"].get_absolute_url(), f"{row['number']} {row['where']}".strip())

    def speed(row: dict[str, Any]) -> str:
        own = row["speed"] and format_html('<strong class="figure">{}</strong>', row["speed"])
        lower = format_html_join("", '<br><span class="error">{}</span>', zip(row["lower"]))
        return format_html("{}{}", own, lower)

    return [
        Column(_("Warning"), place, "serial"),
        Column(_("Speed"), speed, "speed_limit_kmh"),
        Column(_("Term"), lambda row: row["period"], "starts_at"),
        Column(_("Reason"), lambda row: row["warning"].reason),
        Column(_("State"), state),
    ]


def _described(
    rows: Any, access: Access, found: list[Situation] | None = None
) -> list[dict[str, Any]]:
    described = describe_warnings(list(rows), access.metro, access.now)
    live = [row for row in described if row["warning"].is_live(access.now)]
    if live and found is None:
        found = situations(list(TRACKS.all()), metro=access.metro, now=access.now)
    with_undercuts(live, found or [])
    return described


def _is_ranked(access: Access) -> bool:
    return any(level_of(held.post, access.rulebook) >= 0 for held in access.appointments)


def warnings(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    seen, now = in_scope(WARNINGS, access), access.now
    live = list(seen.live(now).order_by("asset__line__name", "asset__number", "start_mm", "id"))
    begun = along_tracks(warning for warning in live if warning.starts_at <= now)
    defects = in_scope(DEFECTS, access).filter(asset__kind__in=WARNED_OF).order_by("id")
    unfit = defects.filter(closed_by=None, severity=Verdict.UNFIT)
    slowing = needing_warning(defects).exclude(severity=Verdict.UNFIT)
    columns = defect_columns(access.rulebook, access.today)
    # Like the slip, these are for every driver, whatever their unit.
    found = situations(list(TRACKS.all()), metro=access.metro, now=now)
    context = {
        "title": _("Warnings in force"),
        "tabs": warning_tabs(),
        "now": now,
        "may_request": _is_ranked(access) or access.may(Right.DISPATCH),
        "requested": table(_columns(), _described(seen.requested().order_by("id"), access)),
        "closures": table(closure_columns(access), in_scope(CLOSURES, access).in_force()),
        "unfit": table(columns, unfit[:SHOWN]),
        "unfit_count": unfit.count(),
        "unwarned": table(columns, [d for d in slowing if not is_covered(d, begun)]),
        "work": [
            (entry, subject_of(entry), TrackEventEntry(entry).event.label)
            for entry in unwarned_work(in_scope(TRACKS, access), access.metro, now)
        ],
        "live": table(_columns(), _described(live, access, found)),
        "speeds": _speeds(found, begun, access),
    }
    return render(request, "track/warnings.html", context)


def _speeds(found: list[Situation], warnings: list[Any], access: Access) -> dict[str, Any]:
    rows = [
        (asset_label(access.rulebook, situation.track), situation.layout, span, kmh)
        for situation in found
        for span, kmh in speeds_along(situation, warnings_on(situation, warnings))
    ]
    columns = [
        Column(_("Place"), lambda row: f"{row[0]}, {row[1].text(row[2])}"),
        Column(_("Section"), lambda row: row[1].names_at(row[2])),
        Column(_("Speed"), lambda row: badge(*speed_look(row[3]))),
    ]
    return table(columns, rows)


def warnings_panel(access: Access) -> Panel | None:
    if not access.may(Right.DISPATCH) and not _is_ranked(access):
        return None
    live = [w for w in WARNINGS.live(access.now).order_by("id") if access.sees(w.asset)]
    rows = table(_columns(), _described(live[:SHOWN], access))
    return ("track/warnings_panel.html", {"table": rows}) if live else None


def book(request: HttpRequest) -> HttpResponse:
    return list_page(
        request,
        WARNINGS.order_by("-id"),
        title=_("Warnings book"),
        columns=_columns(),
        shown=_described,
        filters=filters.Warnings,
        empty=_("No warning has been requested yet."),
        add_url=reverse("book-print", query={"book": "warnings"}),
        add_label=_("Print a book"),
        tabs=warning_tabs(),
    )


def warning(request: HttpRequest, id: int) -> HttpResponse:
    access, found = access_for(request), find(request, WARNINGS, id=id)
    is_live, cancellation = found.is_live(access.now), pending_cancellation(found)
    may_end = is_live and not cancellation and is_requested_by_hand(found)
    context = _described([found], access)[0] | {
        "sees": in_scope(Entry.objects.filter(id=found.entry_id), access).exists(),
        "cancellation": cancellation,
        "may_cancel": may_end and may_cancel(access, found),
        "may_count": is_live and found.trains and access.may(Right.DISPATCH, found.asset),
    }
    return render(request, "track/warning.html", context)


def act_on_warning(request: HttpRequest, id: int, input_class: type[Input]) -> HttpResponse:
    found = find(request, WARNINGS, id=id)
    subject = where_text(found, access_for(request).rulebook)
    form = Form(request, input_class, target=found)
    return form_page(form, back=found.get_absolute_url(), subject=subject)


def _from_defect(defect: Defect) -> dict[str, Any]:
    precautions = _("Proceed with special care.")
    if defect.severity == Verdict.UNFIT:
        precautions = _("Unfit for traffic. Pass only on the dispatcher’s order.")
    return {
        "asset": defect.asset_id,
        "defect": defect.id,
        "place": defect.place if defect.span else "",
        "speed_limit_kmh": allowed_by(defect) or None,
        "reason": explain_defect(defect)["text"].removeprefix(
            f"{defect.place}. " * bool(defect.span)
        ),
        "precautions": precautions,
        "term": OPEN_ENDED,
        "emergency": True,
    }


def _from_event(entry: Entry) -> dict[str, Any]:
    return {
        "asset": entry.asset_id,
        "place": entry.place,
        "reason": TrackEventEntry(entry).event.label,
        "precautions": _("Proceed with special care."),
        "term": FIRST_TRAINS,
    }


def _filled_in(request: HttpRequest) -> dict[str, Any]:
    query = request.GET
    with suppress(ValueError):
        if "defect" in query:
            return _from_defect(find(request, DEFECTS, id=int(query["defect"])))
        if "event" in query:
            return _from_event(
                find(
                    request,
                    Entry.objects.all(),
                    uuid=UUID(query["event"]),
                    kind=TrackEventEntry.key,
                )
            )
        return {"asset": query.get("asset")}
    raise Http404


def request_warning(request: HttpRequest) -> HttpResponse:
    access, rulebook = access_for(request), access_for(request).rulebook
    assets = in_scope(Asset.objects.filter(kind__in=WARNED_OF), access).select_related("unit")
    ranks = {asset: ranked[1] for asset in assets if (ranked := highest_post(access, asset))}
    by_phone = [] if ranks else _taken_by_phone(access, assets)
    if not ranks and not by_phone:
        raise Forbidden("wrong_post", _("Your post may not request a warning."))
    known = rulebook.contents.warnings.ranks.values()
    senders = possible_senders(access, by_phone, (post for rank in known for post in rank.posts))
    form = Form(request, WarningInput, initial=_filled_in(request), required=["sender"])
    form.options = {
        "asset": [(asset.id, asset_label(rulebook, asset)) for asset in [*ranks, *by_phone]],
        "sender": [(person.id, person) for person in senders] if by_phone else None,
    }
    if not any(rank.emergency_only for rank in ranks.values() or known):
        form.options, form.fixed = {**form.options, "emergency": None}, {"emergency": "false"}
    note = limit_text(next(iter(ranks.values())), rulebook) if ranks else ""
    return form_page(form, back=reverse("warnings"), note=note)


def _taken_by_phone(access: Access, assets: Iterable[Asset]) -> list[Asset]:
    rights = SigningRights(access)
    return [asset for asset in assets if takes_messages(rights, asset)]


def slip(request: HttpRequest) -> HttpResponse:
    return form_page(Form(request, SlipInput), back=reverse("warnings"))
