"""Closures, and the morning report."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from inspections.journal.forms import asset_form_page
from inspections.journal.signing_rights import SigningRights
from inspections.readiness.caution_labels import group_cautions, ready_look
from inspections.readiness.cautions import Caution
from inspections.readiness.labels import group_blockers
from inspections.register.access import Access
from inspections.register.dates import time_text
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.web.forms import Form, form_page
from inspections.web.lists import Column, badge, link, list_page
from inspections.web.requests import access_for, find
from track import filters
from track.inputs.orders import OpeningInput, ReportInput
from track.models import Closure
from track.morning import SectionStatus, State, TrackStatus, statuses
from track.pages.tabs import track_tabs
from track.pages.tracks import BLOCKERS_SHOWN, cards_page
from track.situation import TRACKS
from track.warnings.labels import speed_look
from track.window.occupants import occupants_text

CLOSURES = Closure.objects.select_related("track__unit", "entry__pending", "opening__pending")
BADGES = {"closed": "unfit", "opening": "unfit", "requested": "awaiting"}
BADGES |= {"unreported": "awaiting", "out_of_use": "incomplete", "opened": "recorded"}


def state_badge(state: Any) -> str:
    return badge(BADGES.get(state, state), state.label)


def _look(section: SectionStatus) -> tuple[str, object]:
    if section.state == State.READY:
        return ready_look(section.cautions)
    return BADGES.get(section.state, section.state), section.state.label


def closure_columns(access: Access) -> list[Column]:
    def place(closure: Closure) -> str:
        label = f"{asset_label(access.rulebook, closure.track)}, {closure.entry.place}"
        return link(closure.get_absolute_url(), label)

    def until(closure: Closure) -> str:
        if closure.opened_at:
            return time_text(closure.opened_at)
        text = _("planned for %(time)s") % {"time": time_text(closure.planned_until)}
        return (
            badge("overdue", text)
            if closure.closed_at and closure.planned_until < access.now
            else text
        )

    def state(closure: Closure) -> str:
        shown, may = state_badge(closure.state), access.may(Right.RECORD, closure.track)
        if closure.state != Closure.State.CLOSED or not may:
            return shown
        opening = link(reverse("closure-open", args=[closure.id]), _("Ask to open the track"))
        return format_html("{} {}", shown, opening)

    return [
        Column(_("Place"), place, "track__number"),
        Column(_("State"), state),
        Column(_("Work"), lambda closure: closure.entry.remark),
        Column(_("Closed at"), lambda c: c.closed_at and time_text(c.closed_at), "closed_at"),
        Column(_("Opening"), until, "planned_until"),
    ]


def closures(request: HttpRequest) -> HttpResponse:
    return list_page(
        request,
        CLOSURES.order_by("-id"),
        title=_("Closures"),
        intro=_("To close a track for work, open its page and look under the other actions."),
        columns=closure_columns(access_for(request)),
        filters=filters.Closures,
        empty=_("No track has been closed for work."),
        tabs=track_tabs(),
    )


def open_track(request: HttpRequest, id: int) -> HttpResponse:
    access, closure = access_for(request), find(request, CLOSURES, id=id)
    [status] = statuses([closure.track], metro=access.metro, now=access.now)
    situation, span = status.situation, status.situation.within(closure.span)
    return form_page(
        Form(request, OpeningInput, target=closure),
        back=reverse("closures"),
        subject=f"{asset_label(access.rulebook, closure.track)}, {closure.entry.place}",
        template="readiness/unless_blocked.html",
        refusal=_("The track cannot be opened while anything blocks this stretch."),
        blockers=group_blockers(situation.blockers.at(span)[:BLOCKERS_SHOWN], access),
        cautions=group_cautions(status.cautions.over(span), access, closure.track),
        open_defects=situation.restrictions.at(span),
    )


def _section_row(
    status: SectionStatus, common: set[Caution], track: Asset, access: Access
) -> dict[str, Any]:
    return {
        "status": status,
        "badge": badge(*_look(status)),
        "speed": badge(*speed_look(status.speed_limit_kmh)) if status.speed_limit_kmh else "",
        "cautions": group_cautions((c for c in status.cautions if c not in common), access, track),
        "blockers": group_blockers(status.blockers[:BLOCKERS_SHOWN], access),
        "inside": occupants_text(status.occupants, access.rulebook),
        "secured": ", ".join(asset_label(access.rulebook, p.asset) for p in status.permits),
    }


def _morning_cards(tracks: Sequence[Asset], access: Access) -> list[dict[str, Any]]:
    rights, rulebook = SigningRights(access), access.rulebook

    def may_report(track: Asset) -> bool:
        roles = rulebook.actions["track_report"].signers[:1]
        return all(rights.may_fill(role, track) for role in roles)

    return [
        {
            "track": (track := status.situation.track),
            "label": asset_label(rulebook, track),
            "fingerprint": status.fingerprint,
            "cautions": group_cautions(common, access, track),
            "sections": [_section_row(each, common, track, access) for each in status.sections],
            "counts": [
                badge(state, f"{label} · {count}")
                for (state, label), count in Counter(map(_look, _worst_first(status))).items()
            ],
            "may_report": any(s.may_be_reported for s in status.sections) and may_report(track),
        }
        for status in statuses(tracks, metro=access.metro, now=access.now)
        # What holds for every section is said once.
        for common in [set.intersection(*(set(each.cautions) for each in status.sections))]
    ]


def _worst_first(status: TrackStatus) -> list[SectionStatus]:
    return sorted(status.sections, key=lambda s: (list(State).index(s.state), not s.cautions))


def morning(request: HttpRequest) -> HttpResponse:
    return cards_page(request, _("Morning report"), "track/morning.html", _morning_cards)


def report(request: HttpRequest, id: int) -> HttpResponse:
    track = find(request, TRACKS, id=id)
    [card] = _morning_cards([track], access_for(request))
    form = Form(request, ReportInput, target=track, options={"sections": None})
    form.fixed = {"seen": card["fingerprint"]}
    ticked = request.POST.getlist("sections")
    for row in card["sections"]:
        row["start"] = str(row["status"].section.span.start)
        row["is_ticked"] = row["start"] in ticked or not request.POST
    return asset_form_page(
        form, track, template="track/report.html", rows=card["sections"], cautions=card["cautions"]
    )
