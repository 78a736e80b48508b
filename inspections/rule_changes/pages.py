"""The rules in force, and the forms that change them."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.journal.columns import verdict_badge
from inspections.journal.forms import asset_form_page
from inspections.journal.models import Entry
from inspections.readiness.models import Waiver
from inspections.readiness.waivers import WaiverEntry
from inspections.register.access import in_scope
from inspections.register.models import Asset, Unit
from inspections.rule_changes.adoption_pages import newer_rules_notice
from inspections.rule_changes.inputs import (
    PeriodInput,
    PlanEndInput,
    PlanInput,
    RulebookInput,
    WaiverInput,
)
from inspections.rule_changes.proposals import RulebookEntry
from inspections.rules.catalogue import catalogue
from inspections.rules.names import fold
from inspections.rules.schema import Right
from inspections.web.forms import Control, Form, form_page
from inspections.web.inputs import labelled
from inspections.web.requests import access_for, find


def rules(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    book, words = catalogue(access.rulebook), fold(request.GET.get("q", "")).split()
    show = request.GET.get("show", "")
    everything = [*book["periods"], *(row for p in book["procedures"] for row in p["limits"])]
    everything += book["warnings"]

    def wanted(row: dict[str, Any], heading: str = "") -> bool:
        text = fold(f"{heading} {row['label']} {row['citation']}")
        suits = {"provisional": row["standing"] == "provisional", "unset": row["needs_figure"]}
        return suits.get(show, True) and all(word in text for word in words)

    for procedure in book["procedures"]:
        procedure["limits"] = [
            row | {"badge": verdict_badge(row["outcome"])}
            for row in procedure["limits"]
            if wanted(row, procedure["label"])
        ]
    is_filtered = bool(words or show)
    proposals = Entry.objects.filter(
        kind__in=[RulebookEntry.key, WaiverEntry.key], pending__isnull=False
    )
    standings = [("provisional", _("provisional")), ("unset", _("no figure set"))]
    context = {
        "book": book,
        "filters": [
            Control("q", _("Search"), "search", request.GET.get("q", "")),
            Control("show", _("Show only"), value=show, options=standings),
        ],
        "is_filtered": is_filtered,
        "periods": [row for row in book["periods"] if wanted(row)],
        "warnings": [row for row in book["warnings"] if wanted(row)],
        "procedures": [p for p in book["procedures"] if p["limits"] or not is_filtered],
        "provisional": sum(row["standing"] == "provisional" for row in everything),
        "unset": sum(row["needs_figure"] for row in everything),
        "blocking": [row for row in book["periods"] if row["blocks"] and row["needs_figure"]],
        "waivers": [
            (waiver, access.rulebook.periods[waiver.period].label)
            for waiver in in_scope(Waiver.objects.select_related("unit", "entry"), access).filter(
                last_day__gte=access.today, period__in=list(access.rulebook.periods)
            )
        ],
        "proposals": in_scope(proposals, access),
        "newer_rules": newer_rules_notice(access),
        "may_change": access.may(Right.REGISTER, Unit.head()),
        "may_waive": access.may(Right.REGISTER),
    }
    return render(request, "rule_changes/rules.html", context)


def change(request: HttpRequest) -> HttpResponse:
    origin = access_for(request).metro.rulebook_origin
    form = Form(request, RulebookInput, initial={key: origin[key] for key in ("bundled", "text")})
    return form_page(form, back=reverse("rules"))


def period(request: HttpRequest) -> HttpResponse:
    key = request.GET.get("period", "")
    present = access_for(request).rulebook.data["periods"].get(key, {}).get("every", {})
    form = Form(request, PeriodInput, initial={"period": key, **present})
    return form_page(form, back=reverse("rules"))


def waiver(request: HttpRequest) -> HttpResponse:
    form = Form(request, WaiverInput, initial={"period": request.GET.get("period", "")})
    return form_page(form, back=reverse("rules"))


def plan(request: HttpRequest) -> HttpResponse:
    return form_page(Form(request, PlanInput, required=["kind"]), back=reverse("rules"))


def plan_for_asset(request: HttpRequest, id: int) -> HttpResponse:
    rulebook, asset = access_for(request).rulebook, find(request, Asset.objects.all(), id=id)
    suitable = {key: p for key, p in rulebook.procedures.items() if asset.kind in p.spec.kinds}
    options = {"kind": None, "procedure": labelled(suitable)}
    form = Form(request, PlanInput, target=asset, fixed={"asset": str(id)}, options=options)
    if request.method == "POST" and form.submit():
        # Its entry is in the head unit's journal, which its author may not see.
        messages.success(request, _("It is proposed, and awaits a supervisor of the whole metro."))
        return redirect(asset)
    return asset_form_page(form, asset)


def plan_end(request: HttpRequest) -> HttpResponse:
    form = Form(request, PlanEndInput, initial={"plan": request.GET.get("plan", "")})
    return form_page(form, back=reverse("rules"))
