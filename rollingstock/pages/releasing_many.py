"""Sign and release the selected trains with one PIN, having read the exceptions first."""

from contextlib import suppress
from typing import Any
from uuid import NAMESPACE_OID, uuid4, uuid5

import orjson
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.journal.forms import entries_to_sign
from inspections.journal.inputs import MAX_BATCH
from inspections.journal.labels import state_text, title_of
from inspections.journal.models import Entry
from inspections.journal.signing_rights import SigningRights
from inspections.pages.cards import cards, signing_as
from inspections.procedures.plain_work import is_plain
from inspections.rules.errors import Problem
from inspections.web.forms import Form
from inspections.web.requests import access_for
from inspections.web.returning import way_back
from rollingstock.bulk import Outcome
from rollingstock.night_inputs import ReleasesInput
from rollingstock.night_sheet import night_sheets
from rollingstock.pages.board_rows import RowWriter
from rollingstock.pages.train_cards import NO_BUTTONS, refusal_to_sign, running_trains, train_card
from rollingstock.sheet_rows import Row
from rollingstock.turn_plans import plan_turn


def release_many(request: HttpRequest) -> HttpResponse:
    access, form = access_for(request), Form(request, ReleasesInput)
    ReleasesInput.require_right(request)
    back = way_back(request) or reverse("board")
    if request.method == "POST" and (outcome := _sign(form)):
        _report(request, outcome)
        return redirect(back)
    named = request.GET.get("trains", "").split(",")[:MAX_BATCH]
    ids = [int(id_) for id_ in named if id_.isascii() and id_.isdigit() and len(id_) < 18]
    sheets = night_sheets(
        running_trains(access).filter(id__in=ids), metro=access.metro, now=access.now
    )
    rows, writer = [row for sheet in sheets for row in sheet.rows], RowWriter(SigningRights(access))
    awaiting = Entry.objects.filter(id__in=[e.id for row in rows for e in row.status.awaiting])
    work: dict[int, list[Entry]] = {row.train.id: [] for row in rows}
    for entry in entries_to_sign(awaiting):
        if (
            entry.next_role
            and entry.asset
            and (train := entry.asset.head_id or entry.asset.id) in work
        ):
            work[train].append(entry)
    batch, ticked = request.POST.get("id") or uuid4(), request.POST.getlist("ticked")
    plain, exceptions, left_out, signed = [], [], [], list[Entry]()
    released = [row.train.number for row in rows if row.release]
    for row in (row for row in rows if not row.release):
        own = work[row.train.id]
        if reason := _why_not(row, own, writer):
            left_out.append((writer.describe(row), reason))
            continue
        shown = _to_sign(row, own, writer, str(batch))
        to_read = [entry for entry in own if not is_plain(entry)]
        if row.status.has_reservations or to_read:
            shown["card"] = train_card(row.status, writer.rights) | NO_BUTTONS | {"blockers": []}
            shown["to_read"] = [
                card | {"actions": [], "may_attach": False} for card in cards(to_read, access)
            ]
            exceptions.append(shown | {"is_ticked": shown["entry_id"] in ticked})
        else:
            plain.append(shown)
        signed += own
    context = {
        "title": ReleasesInput.title,
        "form": form,
        "id": batch,
        "back": back,
        "plain": plain,
        "exceptions": exceptions,
        "left_out": left_out,
        "released": ", ".join(released),
        "signed": len(signed),
        "signing_as": signing_as(signed, writer.rights),
    }
    return render(request, "rollingstock/release_many.html", context, status=form.status)


def _why_not(row: Row, work: list[Entry], writer: RowWriter) -> str:
    if row.is_out:
        return _("It is still on the line. Enter its run first.")
    if row.turn_problem:
        return row.turn_problem
    if refusal := refusal_to_sign("release", writer.rights, row.train):
        return refusal.message
    if not all(blocker.awaiting for blocker in row.troubles) or row.other_work_due:
        cell = writer.trouble(row)
        return f"{cell.badge}: {cell.text}"
    if row.daily_due:
        return _("Still to do: %(work)s.") % {"work": row.daily_due[0].period.label}
    for entry in work:
        refusal = writer.rights.refusal(entry)
        if refusal and refusal.code != "wrong_post":
            return f"{title_of(entry)}. {refusal.message}"
        if refusal or entry.next_role != entry.signers[-1]:
            return f"{title_of(entry)}. {state_text(entry)}."
    return ""


def _to_sign(row: Row, work: list[Entry], writer: RowWriter, batch: str) -> dict[str, Any]:
    """`order` is what the API takes for this train, as it is now shown."""
    access, asked = writer.access, row.asked
    order = {
        "train": row.train.id,
        "seen": row.status.full_fingerprint,
        "work": [{"id": str(entry.uuid), "hash": entry.hash} for entry in work],
        "route": row.departure.route if row.departure else "",
        "departs_at": asked.departs_at,
        "returns_at": asked.returns_at,
    }
    # The same on a retry. If the train changes, so does this, and its tick is not kept.
    entry_id = str(uuid5(NAMESPACE_OID, f"{batch} {orjson.dumps(order).decode()}"))
    plan = plan_turn(row.train, asked, access.metro, access.now)
    day = access.metro.calendar.date_of(plan.departs_at)
    return writer.describe(row) | {
        "entry_id": entry_id,
        "order": orjson.dumps(order | {"id": entry_id}).decode(),
        "departure": f"{day:%d.%m} " * (day != access.today) + writer.clock(plan.departs_at),
        "until": writer.clock(plan.returns_at),
        "usage": plan.usage,
        "work": _summary([entry for entry in work if is_plain(entry)], writer),
    }


def _summary(work: list[Entry], writer: RowWriter) -> list[str]:
    """Such as “ТО-1, 8 cars, no faults. A. Smith, 01:40”."""
    alike: dict[tuple[str, str], list[Entry]] = {}
    for entry in work:
        alike.setdefault((title_of(entry), entry.author_name), []).append(entry)
    return [
        _("%(work)s (%(n)s): no faults. %(name)s, %(time)s")
        % {"work": title, "n": len(own), "name": name, "time": writer.clock(own[0].performed_at)}
        for (title, name), own in alike.items()
    ]


def _sign(form: Form) -> Outcome | None:
    sent, orders = form.request.POST, []
    for text in sent.getlist("order"):
        with suppress(ValueError, TypeError, KeyError):  # not from this page
            order = orjson.loads(text)
            orders.append(order | {"acknowledged": order["id"] in sent.getlist("ticked")})
    if not orders:
        form.is_bound, form.problems = True, [Problem("", _("Select the trains to release."))]
        return None
    outcome: Outcome | None = form.submit({"trains": orders, "secret": sent.get("secret", "")})
    return outcome


def _report(request: HttpRequest, outcome: Outcome) -> None:
    if outcome.entries:
        messages.success(request, _("Trains released: %(n)s.") % {"n": len(outcome.entries)})
    by_reason: dict[str, list[str]] = {}
    for left in outcome.left_out:
        by_reason.setdefault(left.message, []).append(left.number or "?")
    for reason, numbers in by_reason.items():
        words = {"trains": ", ".join(numbers), "reason": reason}
        messages.error(request, _("Not released: %(trains)s. %(reason)s") % words)
