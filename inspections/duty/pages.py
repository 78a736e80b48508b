"""The duty officer's page, and its forms."""

from collections import Counter
from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect
from inspections.duty import inputs
from inspections.duty.handover import HandoverEntry, handovers, post_at, reliefs
from inspections.duty.models import OUTAGES, Outage
from inspections.duty.open_items import assets_at, open_at
from inspections.duty.outages import (
    ISOLATION,
    MAINTENANCE,
    OUTAGE_KINDS,
    may_be_phoned,
    readiness_to_return,
)
from inspections.duty.printing import station_entries
from inspections.journal.columns import entry_columns, verdict_badge
from inspections.journal.forms import asset_form_page, load_asset
from inspections.journal.kinds import Link, Panel, kind_of
from inspections.journal.labels import state_text, subject_of, title_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import MESSAGE
from inspections.journal.phoned_messages import PhonedMessageEntry, possible_senders, takes_messages
from inspections.journal.signing_rights import SigningRights
from inspections.page_hooks import PageHooks
from inspections.printouts.pages import this_month
from inspections.readiness.caution_labels import group_cautions
from inspections.readiness.labels import group_blockers
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Station
from inspections.rules.schema import Right
from inspections.web.filters import OnLine
from inspections.web.forms import Form, form_page
from inspections.web.inputs import Options
from inspections.web.lists import Column, badge, link, list_page, table
from inspections.web.requests import access_for, find

RECENT = 15
STATIONS = Station.objects.select_related("line")


def _journal_url(station: Station) -> str:
    return reverse("station-journal", args=[station.id])


def _counted(stations: Sequence[Station], access: Access) -> list[tuple[Station, int, int]]:
    defects, outages = (
        Counter(
            in_scope(rows, access)
            .filter(asset__station__in=stations)
            .values_list("asset__station", flat=True)
        )
        for rows in (Defect.objects.filter(closed_by=None), Outage.objects.in_force())
    )
    return [(station, defects[station.id], outages[station.id]) for station in stations]


def stations(request: HttpRequest) -> HttpResponse:
    return list_page(
        request,
        STATIONS.order_by("line__name", "name"),
        title=_("Station journals"),
        columns=[
            Column(_("Station"), lambda row: link(_journal_url(row[0]), row[0]), "name"),
            Column(_("Line"), lambda row: row[0].line, "line__name"),
            Column(_("Open defects"), lambda row: row[1] and badge("defect", row[1])),
            Column(_("Out of use"), lambda row: row[2] and badge("unfit", row[2])),
        ],
        shown=_counted,
        filters=OnLine,
        empty=_("No stations yet. An administrator adds them under Register."),
    )


def _next_step(entry: Entry, rights: SigningRights) -> dict[str, Any]:
    is_mine = rights.refusal(entry) is None
    step = (_("Review and sign") if is_mine else _("Open the entry"), entry.get_absolute_url())
    return {"awaits": state_text(entry), "step": step, "is_mine": is_mine}


def _open_rows(station: Station, access: Access) -> dict[str, Any]:
    items, rights = open_at(station, access), SigningRights(access)
    waiting = in_scope(Entry.objects.with_state(), access).filter(pending__isnull=False)
    waiting = waiting.select_related("asset__unit", "asset__head")
    here = list(waiting.filter(asset__station=station).order_by("id"))
    by_id, repairs = {e.id: e for e in here}, {e.defect_id: e for e in here if e.kind == "repair"}

    def row(
        subject: str, text: object, state: str, step: Link, entry: Entry | None
    ) -> dict[str, Any]:
        own = {"subject": subject, "text": text, "badge": state, "step": step}
        return own | (_next_step(entry, rights) if entry else {})

    def outage_row(outage: Outage) -> dict[str, Any]:
        kind = kind_of(outage.entry)
        text, step = kind.hold_text(), kind.way_out()
        state = badge("unfit" if outage.began_at else "awaiting", outage.state.label)
        pending = by_id.get(outage.ending_id or outage.entry_id)
        return row(subject_of(outage.entry), text, state, step, pending)

    def entry_row(entry: Entry, text: object, pending: Entry | None) -> dict[str, Any]:
        step = (_("Open the entry"), entry.get_absolute_url())
        return row(subject_of(entry), f"{title_of(entry)}: {text}", "", step, pending)

    faults = [
        row(
            asset_label(access.rulebook, defect.asset),
            explain_defect(defect)["text"],
            verdict_badge(defect.severity),
            (_("Open the defect"), defect.get_absolute_url()),
            repairs.get(defect.id),
        )
        for defect in items.defects
    ]
    holds = [entry_row(h.entry, h.entry.remark or _("Incomplete"), None) for h in items.holds]
    messages = [
        entry_row(
            m.refers_to or m,
            f"{_('Phoned by')} {PhonedMessageEntry(m).details.sender}",
            by_id.get(m.id),
        )
        for m in items.messages
    ]
    shifts = [
        entry_row(e, f"{e.author_name} → {HandoverEntry(e).details.relief_name}", e)
        for e in waiting.filter(id__in=handovers(station))
    ]
    groups = [
        (_("Shift handover"), shifts),
        (_("Faults"), faults + holds),
        (_("Out of use"), [outage_row(outage) for outage in items.outages]),
        (_("Phoned messages awaiting the sender’s signature"), messages),
    ]
    return {"station": station, "groups": [(title, rows) for title, rows in groups if rows]}


def _offers(access: Access, asset: Asset) -> list[Link]:
    if not access.may(Right.REPORT, asset):
        return []
    fault = (_("Report a fault"), reverse("asset-fault", args=[asset.id]))
    return [*DutyPages().asset_actions(access, asset), fault]


def journal(request: HttpRequest, id: int) -> HttpResponse:
    access, station = access_for(request), find(request, STATIONS, id=id)
    assets = assets_at(station, access).select_related("unit")
    entries = station_entries(station, access).with_state().order_by("-id")[:RECENT]
    context = _open_rows(station, access) | {
        "title": station.name,
        "is_officer": bool(post_at(station, access)),
        "equipment": [
            (
                asset,
                asset_label(access.rulebook, asset),
                _offers(access, asset),
            )
            for asset in assets
        ],
        "entries": table(entry_columns(), entries),
    }
    return render(request, "duty/journal.html", context)


def _home_panel(access: Access) -> Panel | None:
    at = [held.station for held in access.appointments if held.station_id]
    station = next((s for s in at if s and post_at(s, access)), None)
    return ("duty/home_panel.html", _open_rows(station, access)) if station else None


def _senders(access: Access, asset: Asset, action: str) -> tuple[Options | None, list[str]]:
    """The people who may phone this entry in, and whether this person must name one of them."""
    rulebook, rights = access.rulebook, SigningRights(access)
    roles = rulebook.actions[action].signers[:1]
    if not may_be_phoned(action) or not takes_messages(rights, asset):
        return None, []
    posts = [post for role in roles for post in rulebook.roles[role].posts] or list(rulebook.posts)
    options = [(person.id, person) for person in possible_senders(access, [asset], posts)]
    return options, [] if all(rights.may_fill(r, asset) for r in roles) else ["sender"]


def take_out(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    kind = access.rulebook.kinds[asset.kind].outage
    senders, required = _senders(access, asset, kind)
    form = Form(
        request, inputs.OutageInput, target=asset, options={"sender": senders}, required=required
    )
    return asset_form_page(form, asset, title=access.rulebook.actions[kind].label)


def put_back(request: HttpRequest, outage: UUID) -> HttpResponse:
    access, found = access_for(request), find(request, OUTAGES, entry__uuid=outage)
    if found.entry.kind not in OUTAGE_KINDS:
        raise Http404
    asset, action = (
        Asset.objects.in_its_tree(found.asset),
        OUTAGE_KINDS[found.entry.kind].ended_by.key,
    )
    senders, required = _senders(access, asset, action)
    form = Form(request, inputs.ReturnInput, target=found, required=required)
    form.options = {
        "sender": senders,
        "adjusted" if found.entry.kind == ISOLATION else "test": None,
    }
    if found.entry.kind == ISOLATION:
        form.required, form.fixed = [*required, "test"], {"adjusted": "false"}
    readiness = readiness_to_return(asset, access.metro, access.now)
    return asset_form_page(
        form,
        asset,
        title=access.rulebook.actions[action].label,
        template="readiness/unless_blocked.html",
        refusal=_("It cannot go back into use while anything else blocks it."),
        blockers=group_blockers(readiness.blockers, access),
        cautions=group_cautions(readiness.cautions, access, asset),
        open_defects=readiness.restrictions,
    )


def hand_over(request: HttpRequest, id: int) -> HttpResponse:
    access, station = access_for(request), find(request, STATIONS, id=id)
    items = open_at(station, access)
    form = Form(request, inputs.HandoverInput, target=station, fixed={"seen": items.fingerprint})
    form.options = {"relief": [(person.id, person) for person in reliefs(station, access)]}
    return form_page(
        form,
        back=_journal_url(station),
        subject=station,
        template="duty/handover.html",
        lines=items.lines(access),
    )


def print_journal(request: HttpRequest, id: int) -> HttpResponse:
    station = find(request, STATIONS, id=id)
    form = Form(request, inputs.StationPrintInput, target=station, initial=this_month(request))
    return form_page(form, back=_journal_url(station), subject=station)


class DutyPages(PageHooks):
    leads_home_page = True

    def home_panels(self, access: Access) -> list[Panel | None]:
        return [_home_panel(access)]

    def asset_actions(self, access: Access, asset: Asset) -> list[Link]:
        rulebook, kind = access.rulebook, access.rulebook.kinds[asset.kind].outage
        actions = [kind, MESSAGE] if may_be_phoned(kind) else [kind]
        roles = (rulebook.roles[role] for a in actions for role in rulebook.actions[a].signers[:1])
        may_begin = any(SigningRights(access).posts_for(role, asset) for role in roles)
        if not may_begin or not (asset.station_id or kind == MAINTENANCE):
            return []
        return [(access.rulebook.actions[kind].label, reverse("asset-outage", args=[asset.id]))]
