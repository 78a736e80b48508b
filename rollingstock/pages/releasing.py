"""The two signatures that put a train on the line: the release, and the driver's acceptance."""

from uuid import NAMESPACE_OID, uuid5

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.journal.forms import entries_to_sign, seen_in
from inspections.journal.inputs import SignInput
from inspections.journal.models import Entry
from inspections.journal.signing_rights import SigningRights
from inspections.mileage.inputs import RunInput
from inspections.pages.cards import cards, signing_as
from inspections.readiness.blockers import NotReady
from inspections.readiness.labels import group_blockers
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.web.forms import Form
from inspections.web.inputs import Input
from inspections.web.requests import access_for, find
from inspections.web.returning import way_back
from rollingstock.acceptance import AcceptanceEntry
from rollingstock.inputs import AcceptanceInput, ReleaseInput
from rollingstock.models import Release
from rollingstock.night_sheet import row_of
from rollingstock.pages.remarks import remarks_section
from rollingstock.pages.train_cards import ALL_TRAINS, NO_BUTTONS, refusal_to_sign, train_card
from rollingstock.sheet_rows import Row
from rollingstock.train_status import TrainStatus, statuses
from rollingstock.turn_plans import Asked, usual_departure, usual_usage


def release(request: HttpRequest, id: int) -> HttpResponse:
    """Where only the foreman's own signatures are lacking, one action gives them and releases."""
    access, train = access_for(request), find(request, ALL_TRAINS, id=id)
    form = Form(request, ReleaseInput, target=train)
    if request.method == "POST":
        ReleaseInput.require_right(request, train)
        work = seen_in(request)
        if failed := _take_earlier_steps(request, train):
            form.is_bound, form.problems, form.refusal = True, failed.problems, failed.refusal
        elif entry := form.submit():
            messages.success(request, _("The release is signed."))
            return redirect(way_back(request) or entry)
        elif work:
            messages.success(request, _("Your signature on the work is kept."))
    row = row_of(train, metro=access.metro, now=access.now)
    status = row.status
    rights, plan = SigningRights(access), usual_usage(train, access.rulebook.settings)
    awaiting = entries_to_sign(Entry.objects.filter(id__in=[entry.id for entry in status.awaiting]))
    signable = [entry for entry in awaiting if rights.refusal(entry) is None]
    form.initial = _turn_offered(row, access)
    form.fixed = {"seen": status.full_fingerprint}
    refusal = form.refusal
    context = {
        "card": train_card(status, rights) | NO_BUTTONS,
        "form": form,
        "unused": _maybe_unused(status),
        "usual": plan,
        "intro": ReleaseInput.intro,
        "cannot": refusal_to_sign("release", rights, status.train),
        "work": cards(signable, access),
        "signing_as": signing_as(signable, rights),
        "would_pass": isinstance(refusal, NotReady)
        and refusal.code == "would_pass_limit"
        and group_blockers(refusal.blockers, access),
    }
    return render(request, "rollingstock/release.html", context, status=form.status)


def _turn_offered(row: Row, access: Access) -> dict[str, str]:
    """By the timetable, if the train has a route and has not yet run it."""
    by_timetable = row.departure and not (row.is_back or row.turn_problem)
    asked = row.asked if by_timetable else Asked()
    departs_at = asked.departs_at or usual_departure(row.train, access.metro, access.now)
    times = {"departs_at": departs_at, "returns_at": asked.returns_at}
    return {"route": row.route if by_timetable else ""} | {
        name: f"{timezone.localtime(at):%Y-%m-%dT%H:%M}" for name, at in times.items() if at
    }


def _take_earlier_steps(request: HttpRequest, train: Asset) -> Form | None:
    """The form that failed, if any. Each step is kept even if the release is then refused."""
    sent, steps = request.POST, list[tuple[type[Input], dict[str, object]]]()
    if work := seen_in(request):
        steps.append((SignInput, {"entries": work, "secret": sent.get("secret")}))
    if unused := sent.get("never_left"):
        name = uuid5(NAMESPACE_OID, f"never left {unused} {sent.get('id')}")  # the same on a retry
        steps.append((RunInput, {"id": name, "hours": 0, "km": 0, "release": unused}))
    for input_class, data in steps:
        if not (form := Form(request, input_class, target=train)).submit(data):
            return form
    return None


def _maybe_unused(status: TrainStatus) -> Release | None:
    """A release that ended before any driver took the train, and whose plan still counts."""
    last = status.last_release
    return last if last and not status.release and last.is_planned and not last.acceptance else None


def accept(request: HttpRequest, id: int) -> HttpResponse:
    access, train = access_for(request), find(request, ALL_TRAINS, id=id)
    form = Form(request, AcceptanceInput, target=train)
    if request.method == "POST":
        AcceptanceInput.require_right(request, train)
        if form.submit():
            messages.success(request, _("You have accepted the train."))
            return redirect(way_back(request) or train)
    [status], rights = (
        statuses([train], metro=access.metro, now=access.now),
        SigningRights(access),
    )
    form.fixed = {"seen": status.full_fingerprint}
    # Anything to be read first must not be scrolled out of sight.
    form.focus = "" if status.has_reservations else "secret"
    context = {
        "title": AcceptanceInput.title,
        "intro": AcceptanceInput.intro,
        "form": form,
        "card": train_card(status, rights) | NO_BUTTONS,
        "remarks": remarks_section(access, status.train),
        "cannot": refusal_to_sign(AcceptanceEntry.key, rights, status.train),
    }
    return render(request, "rollingstock/accept.html", context, status=form.status)
