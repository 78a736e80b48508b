from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from inspections.database.ordering import by_number
from inspections.register.access import in_scope
from inspections.register.dates import time_text
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.web.filters import SearchOnly
from inspections.web.forms import Form, form_page
from inspections.web.lists import Column, link, list_page, table
from inspections.web.requests import access_for, find
from inspections.work_orders import inputs
from inspections.work_orders.campaigns import CAMPAIGNS
from inspections.work_orders.labels import ORDERS, order_columns, order_rows, work_text
from inspections.work_orders.models import WorkOrder
from inspections.work_orders.pages.common import assignee_options, choice_page, tabs
from inspections.work_orders.shifts import coming_night


def _progress(campaign: Any) -> str:
    bar = '<progress aria-hidden="true" value="{0}" max="{1}"></progress> {0} / {1}'
    return format_html(bar, campaign.done, campaign.total)


def campaigns(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    return list_page(
        request,
        CAMPAIGNS.order_by("-id"),
        title=_("Campaigns"),
        tabs=tabs(),
        columns=[
            Column(_("Campaign"), lambda each: link(each.get_absolute_url(), each.name), "name"),
            Column(_("Work"), lambda each: work_text(each.procedure, access.rulebook)),
            Column(_("Ordered at"), lambda each: time_text(each.created_at), "id"),
            Column(_("Progress"), _progress),
        ],
        filters=SearchOnly,
        add_url=reverse("campaigns-new") if access.may(Right.SUPERVISE) else "",
        add_label=_("New campaign"),
        empty=_("No campaigns yet. A campaign orders the same work on many assets."),
    )


def campaign(request: HttpRequest, id: int) -> HttpResponse:
    access, found = access_for(request), find(request, CAMPAIGNS, id=id)
    orders = in_scope(ORDERS.filter(campaign=found), access).order_by("day", "id")
    context = {
        "title": found.name,
        "work": work_text(found.procedure, access.rulebook),
        "progress": _progress(found),
        "table": table(order_columns(), order_rows(list(orders), access)),
    }
    return render(request, "work_orders/campaign.html", context)


def new(request: HttpRequest) -> HttpResponse:
    access, key = access_for(request), request.GET.get("procedure", "")
    access.require(Right.SUPERVISE)
    rulebook = access.rulebook
    own = in_scope(Asset.objects.filter(status=Asset.Status.IN_SERVICE), access, Right.SUPERVISE)
    if key not in rulebook.procedures:
        kinds = set(own.order_by().values_list("kind", flat=True).distinct())
        options = [
            (k, p.label) for k, p in rulebook.procedures.items() if kinds & set(p.spec.kinds)
        ]
        return choice_page(request, inputs.CampaignInput.title, "procedure", _("Work"), options)
    suiting = own.filter(kind__in=rulebook.procedures[key].spec.kinds)
    wholes = own.filter(
        Q(id__in=suiting.values("id")) | Q(id__in=suiting.values("head")), parent=None
    )
    assets = list(wholes.select_related("unit").order_by("kind", *by_number()))
    night, form = coming_night(access.now, access.metro), Form(request, inputs.CampaignInput)
    form.required, form.initial = (
        ["priority"],
        {
            "procedure": key,
            "assets": [asset.id for asset in assets],
            "day": night.day,
            "shift": night.part,
            "priority": WorkOrder.Priority.NORMAL,
        },
    )
    form.options = assignee_options(list({asset.unit for asset in assets}), access) | {
        "assets": [(asset.id, asset_label(rulebook, asset)) for asset in assets]
    }
    return form_page(form, back=reverse("campaigns"), subject=rulebook.procedures[key].label)
