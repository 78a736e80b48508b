from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.journal.explaining import explain_readiness, group_blockers
from inspections.journal.inputs.entries import SignInput
from inspections.journal.models import Entry
from inspections.journal.pages.cards import cards, signing_as
from inspections.journal.pages.entries import entries_to_sign, seen_in
from inspections.journal.readiness import NotReady
from inspections.journal.signing import Credentials
from inspections.plugins import Panel
from inspections.register.access import Access, in_scope
from inspections.register.filters import InUnit
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.web.forms import Form
from inspections.web.lists import filter_controls
from inspections.web.requests import access_for, find
from rollingstock.board import TrainState, TrainStatus, statuses
from rollingstock.inputs import ReleaseInput
from rollingstock.models import TRAIN

NIGHT_SHIFT = timedelta(hours=4)
TRAINS = Asset.objects.filter(kind=TRAIN)


def _running_trains(access: Access) -> QuerySet[Asset]:
    return in_scope(TRAINS.filter(status=Asset.Status.IN_SERVICE), access).order_by("number")


def _release_refusal(credentials: Credentials, train: Asset) -> Refused | None:
    rulebook = credentials.access.rulebook
    try:
        credentials.access.require(Right.RECORD, train)
        for role in rulebook.actions["release"].signers[:1]:
            credentials.post_for(rulebook.roles[role], train)
    except Refused as refused:
        return refused
    return None


def _card(status: TrainStatus, credentials: Credentials) -> dict[str, Any]:
    """The context of rollingstock/train.html."""
    access, last = credentials.access, status.last_release
    return explain_readiness(status.readiness, access) | {
        "train": status.train,
        "state": status.state,
        "release": status.release,
        "lapsed": last if last and last.lapse and last.valid_until > access.now else None,
        "drawing": status.drawing,
        "may_release": not status.release and not _release_refusal(credentials, status.train),
        "may_enter_run": last and last.is_planned and access.may(Right.RECORD, status.train),
    }


def _board(trains: QuerySet[Asset], access: Access) -> dict[str, Any]:
    credentials, found = Credentials(access), statuses(trains, metro=access.metro, now=access.now)
    found.sort(key=lambda status: list(TrainState).index(status.state))
    counts = [(state, sum(status.state == state for status in found)) for state in TrainState]
    return {
        "cards": [_card(status, credentials) for status in found],
        "counts": [(state, count) for state, count in counts if count],
        "now": access.now,
    }


def board(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    filtered = InUnit(request.GET, _running_trains(access), request=request)
    context = _board(filtered.qs, access) | {"filters": filter_controls(filtered)}
    return render(request, "rollingstock/board.html", context)


def board_panel(access: Access) -> Panel | None:
    """Crews open on what is due instead."""
    if access.may(Right.RECORD) and not access.may(Right.SUPERVISE):
        return None
    context = _board(_running_trains(access), access)
    return ("rollingstock/board_panel.html", context) if context["cards"] else None


def train_panel(access: Access, asset: Asset) -> Panel | None:
    if asset.kind != TRAIN:
        return None
    [status] = statuses([asset], metro=access.metro, now=access.now)
    return "rollingstock/train.html", _card(status, Credentials(access))


def release(request: HttpRequest, id: int) -> HttpResponse:
    """Where only the foreman's own signatures are lacking, one action gives them and releases."""
    access, train = access_for(request), find(request, TRAINS, id=id)
    form, signing = Form(request, ReleaseInput, target=train), Form(request, SignInput)
    if request.method == "POST":
        work = seen_in(request)
        # Two transactions: the work stays signed even if the release is then refused.
        signed = not work or signing.submit({"entries": work, "secret": request.POST.get("secret")})
        if not signed:
            form.is_bound, form.problems, form.refusal = True, signing.problems, signing.refusal
        elif entry := form.submit():
            messages.success(request, _("The release is signed."))
            return redirect(entry)
        elif work:
            messages.success(request, _("Your signature on the work is kept."))
    [status] = statuses([train], metro=access.metro, now=access.now)
    credentials, defaults = Credentials(access), access.rulebook.settings
    unsigned = {blocker.awaiting.id for blocker in status.readiness.blockers if blocker.awaiting}
    awaiting = entries_to_sign(Entry.objects.filter(id__in=unsigned))
    signable = [entry for entry in awaiting if credentials.refusal(entry) is None]
    form.initial = {"hours": defaults.release_hours, "km": defaults.release_km}
    form.fixed = {"seen": status.fingerprint}
    refusal, day_ends = form.refusal, access.metro.calendar.next_day_start(access.now)
    context = {
        "card": _card(status, credentials) | {"may_release": False},
        "form": form,
        "day_ends": day_ends,
        "day_ends_soon": day_ends - access.now < NIGHT_SHIFT,
        "intro": ReleaseInput.intro,
        "cannot": _release_refusal(credentials, status.train),
        "work": cards(signable, access),
        "signing_as": signing_as(signable, credentials),
        "would_pass": isinstance(refusal, NotReady)
        and refusal.code == "would_pass_limit"
        and group_blockers(refusal.blockers, access),
    }
    return render(request, "rollingstock/release.html", context, status=form.status)
