from typing import Any

from django.db.models import Count, OuterRef, Q, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from inspections.defects.columns import DEFECTS, defect_columns
from inspections.defects.models import Defect
from inspections.journal.forms import asset_form_page, entries_to_sign, load_asset
from inspections.journal.kinds import Link, Panel
from inspections.journal.models import Entry
from inspections.journal.signing_rights import SigningRights
from inspections.pages.cards import cards
from inspections.register.access import Access, in_scope
from inspections.register.dates import time_text
from inspections.register.labels import asset_label, located_label
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.web.forms import Form, form_page
from inspections.web.lists import Column, badge, filter_controls, link, list_page, table
from inspections.web.requests import access_for, find
from inspections.work_orders.models import OPEN, WorkOrder
from inspections.work_orders.pages.hooks import order_link
from rollingstock import filters
from rollingstock.fleet import KINDS
from rollingstock.inputs import AnswerInput, RemarkInput
from rollingstock.models import CAR, TRAIN, Remark
from rollingstock.pages.tabs import tabs
from rollingstock.remarks import topics

REMARKS = Remark.objects.select_related(
    "entry", "answer__pending", "asset__parent", "asset__unit", "asset__head"
).order_by("-id")
BADGES = {"open": "near", "answered": "awaiting", "closed": "ok"}
SHOWN = 20


def _topic(remark: Remark) -> object:
    return topics(remark.entry.rulebook).get(remark.topic, "")


def _state(remark: Remark) -> str:
    return badge(BADGES[remark.state], remark.state.label)


def remark_text(remark: Remark) -> str:
    return ": ".join(map(str, filter(None, (_topic(remark), remark.entry.remark))))


def remark_columns(access: Access) -> list[Column]:
    def text(remark: Remark) -> str:
        words = Truncator(remark_text(remark)).chars(160)
        return link(remark.get_absolute_url(), f"{remark} {words}")

    return [
        Column(_("Remark"), text, "id"),
        Column(_("Asset"), lambda r: located_label(access.rulebook, r.asset), "asset__number"),
        Column(_("When"), lambda remark: time_text(remark.entry.recorded_at)),
        Column(_("Times"), lambda remark: remark.times if remark.times > 1 else "", "times"),
        Column(_("State"), _state),
    ]


def remarks(request: HttpRequest) -> HttpResponse:
    return list_page(
        request,
        REMARKS,
        title=_("Drivers’ remarks (ТУ-152)"),
        columns=remark_columns(access_for(request)),
        filters=filters.Remarks,
        defaults={"state": "unclosed"},
        empty=_("No open remarks. A driver writes one from the train’s page or the night sheet."),
        tabs=tabs(),
    )


def remark(request: HttpRequest, id: int) -> HttpResponse:
    access, remark = access_for(request), find(request, REMARKS, id=id)
    entries = entries_to_sign(Entry.objects.filter(sheet=remark.entry.sheet))
    rights = SigningRights(access)
    context = {
        "remark": remark,
        "title": _("Remark") + f" {remark}",
        "topic": _topic(remark),
        "subject": located_label(access.rulebook, remark.asset),
        "state": _state(remark),
        "cards": cards(entries, access),
        "may_answer": remark.state == Remark.State.OPEN and access.may(Right.RECORD, remark.asset),
        "more": _order_link(remark, access),
        "may_check": any(rights.refusal(entry) is None for entry in entries),
    }
    return render(request, "rollingstock/remark.html", context)


def _order_link(remark: Remark, access: Access) -> list[Link]:
    if remark.is_closed:
        return []
    order = WorkOrder.objects.filter(OPEN, answers=remark.entry).first()
    return order_link(access, remark.asset, order, answers=str(remark.entry.uuid))


def write(request: HttpRequest, id: int) -> HttpResponse:
    rulebook, asset = access_for(request).rulebook, load_asset(request, id)
    about = [each for each in (*asset.fitted, asset) if each.kind in (CAR, TRAIN)]
    form = Form(request, RemarkInput, target=asset)
    form.options = {"asset": [(each.id, asset_label(rulebook, each)) for each in about]}
    return asset_form_page(form, asset)


def answer(request: HttpRequest, id: int) -> HttpResponse:
    remark = find(request, REMARKS, id=id)
    form, subject = (
        Form(request, AnswerInput, target=remark),
        f"{remark.asset}: {remark.entry.remark}",
    )
    return form_page(form, back=remark.get_absolute_url(), subject=subject)


def remark_action(access: Access, asset: Asset) -> list[Link]:
    offered = asset.kind in (CAR, TRAIN) and access.may(Right.REPORT, asset)
    return [(RemarkInput.title, reverse("asset-remark", args=[asset.id]))] if offered else []


def remarks_section(access: Access, asset: Asset) -> Panel | None:
    if asset.kind not in (CAR, TRAIN):
        return None
    unclosed = REMARKS.filter(asset__in=asset.with_parts(), is_closed=False)
    return _panel(_("Open remarks"), unclosed, access) if unclosed.exists() else None


def remarks_to_answer(access: Access) -> Panel | None:
    unmet_calls = in_scope(REMARKS.in_state(Remark.State.OPEN), access, Right.RECORD)
    if not unmet_calls.exists():  # which costs far less than their rows would
        return None
    return _panel(_("Remarks to answer"), unmet_calls[:SHOWN], access)


def _panel(title: str, rows: QuerySet[Remark], access: Access) -> Panel | None:
    shown = table(remark_columns(access), rows)
    return (
        ("rollingstock/remarks.html", {"title": title, "table": shown}) if shown["rows"] else None
    )


def _repeated_defects() -> QuerySet[Any]:
    same = {key: OuterRef(key) for key in ("asset", "family", "check_key", "side")}
    variant = Q(variant=OuterRef("variant")) | Q(id=OuterRef("repeats"))
    earlier = Defect.objects.filter(
        variant, **same, id__lt=OuterRef("id"), closed_by__kind="repair"
    )
    repaired = Subquery(earlier.values("asset").annotate(count=Count("id")).values("count"))
    return DEFECTS.exclude(repeats=None).annotate(times=repaired + 1).order_by("-id")


def repeats(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    of_fleet = _repeated_defects().filter(asset__kind__in=KINDS)
    again, defects = (
        filters.Repeats(request.GET, in_scope(rows, access), request=request)
        for rows in (REMARKS.filter(times__gt=1), of_fleet)
    )
    columns = defect_columns(access.rulebook, access.today)
    columns.insert(2, Column(_("When"), lambda defect: time_text(defect.found_at)))
    columns.insert(3, Column(_("Times"), lambda defect: defect.times))
    context = {
        "title": _("Repeat faults"),
        "tabs": tabs(),
        "filters": filter_controls(again),
        "days": access.rulebook.settings.repeat_days,
        "remarks": table(remark_columns(access), again.qs[:SHOWN]),
        "defects": table(columns, defects.qs[:SHOWN]),
    }
    return render(request, "rollingstock/repeats.html", context)
