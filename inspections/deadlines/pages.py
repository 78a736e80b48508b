from collections.abc import Iterable
from functools import partial
from typing import Any

from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.deadlines import filters
from inspections.deadlines.describing import form_url, standing_text, state_label
from inspections.deadlines.expiries import EXPIRIES
from inspections.deadlines.mileage import with_expected_dates
from inspections.deadlines.models import WITH_ASSET, Deadline
from inspections.deadlines.schedule import Standing, standing_of
from inspections.plugins import Link
from inspections.register.access import Access
from inspections.register.labels import located_label
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.rules.wording import source_text
from inspections.web.lists import Column, badge, link, list_page
from inspections.web.requests import access_for


def most_pressing() -> QuerySet[Deadline]:
    rows = Deadline.objects.filter(asset__status=Asset.Status.IN_SERVICE)
    return rows.select_related(*WITH_ASSET).order_by(
        F("near_from").asc(nulls_last=True), F("overdue_from").asc(nulls_last=True), "id"
    )


def as_standings(deadlines: Iterable[Deadline], access: Access) -> list[Standing]:
    found = (standing_of(deadline, access.metro) for deadline in deadlines)
    return with_expected_dates(found, access.metro, access.now)


def standing_columns(access: Access, *, with_asset: bool = True) -> list[Column]:
    rulebook = access.rulebook

    def work(standing: Standing) -> object:
        if not access.may(Right.RECORD, standing.asset):
            return standing.period.label
        return link(form_url(standing.asset, standing.period.procedures[0]), standing.period.label)

    def asset(standing: Standing) -> str:
        label = located_label(rulebook, standing.asset)
        return link(standing.asset.get_absolute_url(), label)

    def state(standing: Standing) -> str:
        now = standing.due.state(access.now)
        return badge(now, state_label(now))

    return [
        Column(_("Work"), work, "period"),
        *([Column(_("Asset"), asset, "asset__number")] if with_asset else []),
        Column(_("State"), state),
        Column(_("Deadline"), standing_text, "overdue_from"),
        Column(_("Source"), lambda standing: source_text(rulebook, standing.period.source)),
        Column(_("Last day"), lambda standing: standing.due.due_on, on_page=False),
        Column(_("Done at"), lambda standing: standing.due.done_at, on_page=False),
        Column(_("Distance since, km"), lambda standing: standing.due.used.km, on_page=False),
        Column(_("Hours since"), lambda standing: standing.due.used.hours, on_page=False),
    ]


def deadline_tabs(access: Access) -> list[Link]:
    tabs: list[Link] = [(_("Work"), reverse("deadlines"))]
    tabs += [(cls.label, reverse(f"deadlines-{name}")) for name, cls in EXPIRIES.items()]
    tabs += [(_("Calendar"), reverse("calendar")), (_("Overview"), reverse("overview"))]
    if access.may(Right.ADMINISTER) or access.may(Right.AUDIT):
        tabs.append((_("Outbox"), reverse("outbox")))
    return tabs


def _list(request: HttpRequest, rows: QuerySet[Any], **given: Any) -> HttpResponse:
    return list_page(
        request,
        rows,
        defaults={"show": "near"},
        empty=_("Nothing is due soon. Clear the filter to see later deadlines."),
        tabs=deadline_tabs(access_for(request)),
        **given,
    )


def deadlines(request: HttpRequest) -> HttpResponse:
    columns = standing_columns(access_for(request))
    given = {"columns": columns, "shown": as_standings, "filters": filters.Deadlines}
    return _list(request, most_pressing(), title=_("Deadlines"), **given)


def line_columns(sort: str = "") -> list[Column]:
    """For rows as `describe_standings` or an Expiry gives them."""
    return [
        Column(_("What is due"), lambda row: link(row["url"], row["label"])),
        Column(_("For"), lambda row: row["asset_label"]),
        Column(_("State"), lambda row: badge(row["state"], row["state_label"])),
        Column(_("Deadline"), lambda row: row["text"], sort),
        Column(_("Last day"), lambda row: row["due_on"], on_page=False),
    ]


def expiring(request: HttpRequest, name: str) -> HttpResponse:
    access = access_for(request)
    expiry = EXPIRIES[name](access.metro, access.today)
    return _list(
        request,
        expiry.rows().order_by(expiry.date_field, "id"),
        title=expiry.label,
        columns=line_columns(expiry.date_field),
        shown=lambda rows, _access: [expiry.describe(row) for row in rows],
        filters=partial(filters.Expiring, expiry=expiry),
    )
