"""A fitter's round: from train to train along the stabling tracks, signed once at its end."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.journal.models import Entry
from inspections.journal.signing_rights import SigningRights
from inspections.register.access import Access, in_scope
from inspections.rules.names import in_number_order
from inspections.rules.schema import Right
from inspections.web.requests import access_for
from rollingstock.models import TRAIN
from rollingstock.night_sheet import night_sheets
from rollingstock.pages.board_rows import RowWriter
from rollingstock.pages.train_cards import running_trains
from rollingstock.sheet_rows import Row


def _walk(access: Access) -> list[Row]:
    access.require(Right.RECORD)
    trains = in_scope(running_trains(access), access, Right.RECORD).filter(kind=TRAIN)
    return [
        row
        for sheet in night_sheets(trains, metro=access.metro, now=access.now)
        for row in sorted(
            sheet.rows, key=lambda r: (not r.track, in_number_order(r.track), r.order)
        )
    ]


def _form_for(row: Row) -> str:
    """For the cars that need it. Saving leads on to the next train."""
    query: dict[str, object] = {
        "next": reverse("round-next", query={"after": row.train.id}),
        "round": 1,
    }
    if len(cars := {status.asset.id for status in row.daily_due}) < len(row.train.fitted):
        query["only"] = sorted(cars)
    return reverse(
        "record", args=[row.train.id, row.daily_due[0].period.procedures[0]], query=query
    )


def tonight(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    rows, writer = _walk(access), RowWriter(SigningRights(access))
    unsigned = Entry.objects.with_state().filter(author=access.person, pending__isnull=False)
    context = {
        "title": _("Round"),
        "to_do": [writer.describe(row) | {"url": _form_for(row)} for row in rows if row.daily_due],
        "done": [writer.describe(row) for row in rows if not row.daily_due],
        "to_sign": len(
            {
                e.sheet
                for e in unsigned.select_related("asset__unit", "asset__head")
                if not writer.rights.refusal(e)
            }
        ),
    }
    return render(request, "rollingstock/round.html", context)


def next_train(request: HttpRequest) -> HttpResponse:
    """The next one along that is still to do. At the last track the round ends."""
    rows = _walk(access_for(request))
    ids = [str(row.train.id) for row in rows]
    start = ids.index(after) + 1 if (after := request.GET.get("after", "")) in ids else 0
    following = next((row for row in rows[start:] if row.daily_due), None)
    return redirect(_form_for(following) if following else "round")
