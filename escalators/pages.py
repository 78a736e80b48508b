from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import Any
from uuid import UUID, uuid4

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from escalators import filters, inputs
from escalators.availability import Report
from escalators.board import ESCALATORS, State, Status, is_only_the_check, statuses
from escalators.brakes import brakes_of
from escalators.chart import chart, drift_text
from escalators.keys import ESCALATOR, INSPECTOR_PERMIT, MODE, PRESTART, STOP
from escalators.modes import Mode
from inspections.deadlines.labels import form_url
from inspections.duty.models import OUTAGES, Outage
from inspections.journal.forms import asset_form_page
from inspections.journal.kinds import Link, Panel
from inspections.journal.labels import facts_of, state_text
from inspections.journal.models import Entry
from inspections.journal.signing_rights import SigningRights
from inspections.page_hooks import PageHooks
from inspections.printouts.pages import this_month
from inspections.readiness.caution_labels import ready_look
from inspections.readiness.labels import explain_readiness
from inspections.register.access import Access, in_scope
from inspections.register.dates import time_text
from inspections.register.labels import numbered
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.rules.wording import number_text
from inspections.web.forms import Form
from inspections.web.inputs import Input
from inspections.web.lists import Column, badge, filter_controls, link, table
from inspections.web.requests import access_for, find

BADGES = {"stopped": "unfit", "in_repair": "defect", "unchecked": "awaiting"}
CHARTED_DAYS = 90
MOST_ON_HOME = 12
STOPS = OUTAGES.filter(entry__kind=STOP)


def _tabs() -> list[Link]:
    return [(_("Now"), reverse("escalators")), (_("Availability"), reverse("availability"))]


def _look(status: Status) -> tuple[str, object]:
    """The class and the label of its badge."""
    if status.state == State.READY:
        return ready_look(status.readiness.cautions or status.readiness.restrictions)
    return BADGES[status.state], status.state.label


def _card(status: Status, access: Access, requests: dict[int, Entry]) -> dict[str, Any]:
    asset, rulebook = status.escalator, access.rulebook
    lacks = "; ".join(str(rulebook.facts[key].label) for key in status.missing)
    notes = [_("Its passport lacks: %(name)s.") % {"name": lacks}] if lacks else []
    may_set_mode = (
        status.state == State.READY and MODE in rulebook.actions and access.may(Right.REPORT, asset)
    )
    return explain_readiness(status.readiness, access) | {
        "escalator": asset,
        "label": numbered(rulebook, asset.kind, [asset.number]),  # under its station’s name
        "badge": badge(*_look(status)),
        "mode": status.mode,
        "modes": [(mode, uuid4()) for mode in Mode] if may_set_mode else [],
        "is_unchecked": status.state == State.UNCHECKED
        and not any(b.awaiting or b.hold or b.follow_up for b in status.readiness.blockers),
        "drifts": list(filter(None, map(drift_text, status.brakes))),
        "passport_notes": notes + status.warnings,
        "requested": (entry := requests.get(asset.id)) and (entry, state_text(entry)),
        "may_register": access.may(Right.REGISTER, asset),
        "may_report": access.may(Right.REPORT, asset),
    }


def _cards(found: Sequence[Status], access: Access) -> list[dict[str, Any]]:
    asked = OUTAGES.open().filter(asset__in=[s.escalator for s in found], began_at=None)
    requests = {outage.asset_id: outage.entry for outage in asked}
    return [_card(status, access, requests) for status in found]


def _board(escalators: QuerySet[Asset], access: Access) -> dict[str, Any]:
    found = statuses(escalators, metro=access.metro, now=access.now)
    worst_first = sorted(found, key=lambda status: list(State).index(status.state))
    counts, stations = Counter(map(_look, worst_first)), []
    rights, check = SigningRights(access), access.rulebook.procedures.get(PRESTART)
    first_signer = [access.rulebook.roles[key] for key in check.spec.signers[:1]] if check else []
    cards = dict(zip((s.escalator for s in found), _cards(found, access), strict=True))
    for (line, station), group in groupby(found, lambda s: (s.escalator.line, s.escalator.station)):
        own = list(group)
        to_check = [
            status.escalator
            for status in own
            if access.may(Right.RECORD, status.escalator)
            and all(rights.posts_for(role, status.escalator) for role in first_signer)
            and any(is_only_the_check(b) and not b.awaiting for b in status.readiness.blockers)
        ]
        stations.append(
            {
                "line": line,
                "station": station,
                "cards": [cards[status.escalator] for status in own],
                "check_url": station and to_check and form_url(to_check[0], PRESTART),
            }
        )
    badges = [badge(state, f"{label} · {count}") for (state, label), count in counts.items()]
    return {"stations": stations, "counts": badges, "now": access.now}


def _filtered(request: HttpRequest) -> filters.Escalators:
    seen = in_scope(ESCALATORS, access_for(request))
    return filters.Escalators(request.GET, seen, request=request)


def board(request: HttpRequest) -> HttpResponse:
    filtered = _filtered(request)
    context = {"title": _("Escalators"), "tabs": _tabs(), "filters": filter_controls(filtered)}
    return render(
        request, "escalators/board.html", context | _board(filtered.qs, access_for(request))
    )


def _home_panel(access: Access) -> Panel | None:
    """Shown to people who look after only a few escalators. The others open the board."""
    own = in_scope(
        ESCALATORS, access, Right.DISPATCH if access.may(Right.DISPATCH) else Right.RECORD
    )
    if not 0 < own.count() <= MOST_ON_HOME:
        return None
    return "escalators/home_panel.html", _board(own, access)


def _asset_section(access: Access, asset: Asset) -> Panel | None:
    if asset.kind != ESCALATOR:
        return None
    brakes = brakes_of([asset], access.metro, access.now, CHARTED_DAYS)[asset.id]
    permits = Entry.objects.with_state().filter(asset=asset, procedure=INSPECTOR_PERMIT)
    permit = next((entry for entry in permits.order_by("-performed_at") if entry.stands), None)
    return "escalators/section.html", {
        "charts": [chart(brake, access.now) for brake in brakes if brake.points],
        "permit_facts": permit and [*facts_of(permit), (_("Done at"), time_text(permit.counts_at))],
    }


def act_on_escalator(request: HttpRequest, id: int, input_class: type[Input]) -> HttpResponse:
    escalator = find(request, ESCALATORS, id=id)
    return asset_form_page(Form(request, input_class, target=escalator), escalator)


def set_mode(request: HttpRequest, id: int) -> HttpResponse:
    """A button on the board posts here, and goes back there. Only a refusal shows the form."""
    escalator = find(request, ESCALATORS, id=id)
    form = Form(request, inputs.ModeInput, target=escalator)
    if request.POST.get("from") == "board":
        inputs.ModeInput.require_right(request, escalator)
        if form.submit():
            query = {"station": str(escalator.station_id)} if escalator.station_id else None
            return redirect(reverse("escalators", query=query))
    return asset_form_page(form, escalator)


def clear_stop(request: HttpRequest, stop: UUID) -> HttpResponse:
    found: Outage = find(request, STOPS, entry__uuid=stop)
    form = Form(request, inputs.ClearingInput, target=found)
    causes = access_for(request).rulebook.contents.stop_causes.values()
    if not any(cause.one_restart for cause in causes):
        form.options, form.fixed, form.required = (
            {"restart": None},
            {"restart": "false"},
            ["remedy"],
        )
    return asset_form_page(form, found.asset, note=found.entry.remark)


def availability(request: HttpRequest) -> HttpResponse:
    filtered, rulebook = _filtered(request), access_for(request).rulebook
    usual = {key: str(day) for key, day in this_month(request).items()}
    period = {key: request.GET.get(key) or day for key, day in usual.items()}
    escalators = filtered.qs.filter(status=Asset.Status.IN_SERVICE)
    form = Form(request, inputs.AvailabilityInput, target=escalators, fixed=period)
    report: Report = form.submit(period) or Report([])

    def hours(figure: float) -> str:
        return number_text(f"{figure:.1f}")

    def share(row: Any) -> str:
        # Down, so that one which was out for a minute does not show as 100%.
        return "" if row.share is None else f"{hours(int(row.share * 1000) / 10)} %"

    machines = [
        Column(
            _("Escalator"),
            lambda r: link(
                r.escalator.get_absolute_url(), numbered(rulebook, ESCALATOR, [r.escalator.number])
            ),
        ),
        Column(_("Station"), lambda row: row.escalator.station),
        Column(_("Availability"), share),
        Column(_("Hours out of use"), lambda row: hours(row.hours_out)),
        Column(_("Sudden stops"), lambda row: str(row.stops)),
    ]
    causes = [
        Column(_("Cause"), lambda row: row.label),
        Column(_("Sudden stops"), lambda row: str(row.count)),
        Column(_("Hours out of use"), lambda row: hours(row.hours_out)),
    ]
    context = {
        "title": _("Availability"),
        "tabs": _tabs(),
        "filters": [*filter_controls(filtered), *form.controls],
        "settings": rulebook.settings,
        "machines": table(machines, sorted(report.escalators, key=lambda row: -row.hours_out)),
        "causes": table(causes, report.causes),
    }
    return render(request, "escalators/availability.html", context, status=form.status)


class EscalatorPages(PageHooks):
    def home_panels(self, access: Access) -> list[Panel | None]:
        return [_home_panel(access)]

    def asset_sections(self, access: Access, asset: Asset) -> list[Panel | None]:
        return [_asset_section(access, asset)]

    def asset_state(self, access: Access, asset: Asset) -> Panel | None:
        if asset.kind != ESCALATOR:
            return None
        [card] = _cards(statuses([asset], metro=access.metro, now=access.now), access)
        return "escalators/panel.html", card | {"is_unchecked": False}

    def asset_actions(self, access: Access, asset: Asset) -> list[Link]:
        offered = (
            (_("Record a sudden stop"), "escalator-stop", Right.REPORT),
            (_("Enter hours run"), "escalator-hours", Right.RECORD),
        )
        return [
            (label, reverse(route, args=[asset.id]))
            for label, route, right in offered
            if asset.kind == ESCALATOR and access.may(right, asset)
        ]
