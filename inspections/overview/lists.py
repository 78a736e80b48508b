from collections.abc import Iterable
from functools import partial
from typing import Any

from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from inspections.deadlines.labels import deadline_text, form_url, state_label
from inspections.deadlines.models import WITH_ASSET, Deadline
from inspections.deadlines.schedule import DeadlineStatus, deadline_status_of
from inspections.deadlines.totals import with_expected_dates
from inspections.journal.kinds import Link
from inspections.notifications.expiries import EXPIRIES
from inspections.overview import filters
from inspections.register.access import Access
from inspections.register.labels import located_label
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.rules.wording import source_text
from inspections.web.lists import Column, badge, link, list_page
from inspections.web.requests import access_for

NOTHING_DUE = gettext_lazy("Nothing is due soon. Clear the filter to see later deadlines.")


def most_pressing() -> QuerySet[Deadline]:
    rows = Deadline.objects.filter(asset__status=Asset.Status.IN_SERVICE)
    return rows.select_related(*WITH_ASSET).order_by(
        F("near_from").asc(nulls_last=True), F("overdue_from").asc(nulls_last=True), "id"
    )


def as_statuses(deadlines: Iterable[Deadline], access: Access) -> list[DeadlineStatus]:
    found = (deadline_status_of(deadline, access.metro) for deadline in deadlines)
    return with_expected_dates(found, access.metro, access.now)


def deadline_columns(access: Access, *, with_asset: bool = True) -> list[Column]:
    rulebook = access.rulebook

    def work(status: DeadlineStatus) -> object:
        if not access.may(Right.RECORD, status.asset):
            return status.period.label
        return link(form_url(status.asset, status.period.procedures[0]), status.period.label)

    def asset(status: DeadlineStatus) -> str:
        label = located_label(rulebook, status.asset)
        return link(status.asset.get_absolute_url(), label)

    def state(status: DeadlineStatus) -> str:
        now = status.due.state(access.now)
        return badge(now, state_label(now))

    return [
        Column(_("Work"), work, "period"),
        *([Column(_("Asset"), asset, "asset__number")] if with_asset else []),
        Column(_("State"), state),
        Column(_("Deadline"), deadline_text, "overdue_from"),
        Column(_("Source"), lambda status: source_text(rulebook, status.period.source)),
        Column(_("Last day"), lambda status: status.due.due_on, on_page=False),
        Column(_("Done at"), lambda status: status.due.done_at, on_page=False),
        Column(_("Distance since, km"), lambda status: status.due.used.km, on_page=False),
        Column(_("Hours since"), lambda status: status.due.used.hours, on_page=False),
    ]


def deadline_tabs(access: Access) -> list[Link]:
    tabs: list[Link] = [(pgettext("many", "Work"), reverse("deadlines"))]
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
        empty=NOTHING_DUE,
        tabs=deadline_tabs(access_for(request)),
        **given,
    )


def deadlines(request: HttpRequest) -> HttpResponse:
    columns = deadline_columns(access_for(request))
    given = {"columns": columns, "shown": as_statuses, "filters": filters.Deadlines}
    return _list(request, most_pressing(), title=_("Deadlines"), **given)


def line_columns(sort: str = "") -> list[Column]:
    """For rows as `describe_deadlines` or an Expiry gives them."""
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
