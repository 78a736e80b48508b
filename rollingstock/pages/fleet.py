from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from inspections.database.ordering import by_number
from inspections.deadlines.labels import deadline_text, state_label
from inspections.register.labels import asset_label
from inspections.rules.periods import State
from inspections.rules.schema import Right
from inspections.rules.wording import number_text
from inspections.web.lists import Column, badge, link, list_page
from inspections.web.requests import access_for
from rollingstock import filters
from rollingstock.fleet import FLEET, FleetRow, fleet_rows
from rollingstock.models import CAR
from rollingstock.pages.tabs import tabs


def fleet(request: HttpRequest) -> HttpResponse:
    access = access_for(request)

    def asset(row: FleetRow) -> str:
        return link(row.asset.get_absolute_url(), asset_label(access.rulebook, row.asset))

    def where(row: FleetRow) -> object:
        if parent := row.asset.parent:
            return link(parent.get_absolute_url(), asset_label(access.rulebook, parent))
        is_whole = not any(row.asset.kind in kind.parts for kind in access.rulebook.kinds.values())
        in_service = row.asset.status == row.asset.Status.IN_SERVICE
        return ("" if is_whole else _("Spare")) if in_service else row.asset.get_status_display()

    def next_work(row: FleetRow) -> str:
        if (work := row.next_work) is None:
            return ""
        state, text = work.due.state(access.now), deadline_text(work)
        mark = "" if state == State.OK else badge(state, state_label(state))
        return format_html("<strong>{}</strong> {}<br>{}", work.period.label, mark, text)

    kind = request.GET.get("kind", CAR)
    return list_page(
        request,
        FLEET.order_by("kind", *by_number()),
        title=_("Fleet"),
        columns=[
            Column(_("Asset"), asset, "number"),
            Column(_("Where"), where, "parent__number"),
            Column(_("Unit"), lambda row: row.asset.unit, "unit__name"),
            Column(_("Lifetime distance, km"), lambda row: number_text(round(row.lifetime.km))),
            Column(_("Lately, km a day"), lambda row: number_text(round(row.km_per_day))),
            Column(_("Next work"), next_work),
        ],
        shown=fleet_rows,
        filters=filters.Fleet,
        defaults={"kind": CAR},
        empty=_("No assets yet. A foreman or an administrator adds them."),
        add_url=reverse("asset-add", query={"kind": kind}) if access.may(Right.REGISTER) else "",
        tabs=tabs(),
    )
