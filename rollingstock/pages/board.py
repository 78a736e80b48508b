from collections import Counter
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from inspections.administration.filters import InUnit
from inspections.errors import Refused
from inspections.journal.kinds import Panel
from inspections.journal.models import Entry
from inspections.journal.signing_rights import SigningRights
from inspections.readiness.caution_labels import ready_look
from inspections.readiness.labels import explain_readiness
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.web.lists import filter_controls
from inspections.web.requests import access_for
from rollingstock.acceptance import AcceptanceEntry
from rollingstock.models import TRAIN, TRAINS, Remark
from rollingstock.train_status import TrainState, TrainStatus, statuses

ALL_TRAINS = Asset.objects.filter(kind__in=TRAINS)
RIGHTS = {"release": Right.RECORD, AcceptanceEntry.key: Right.REPORT}


def _running_trains(access: Access) -> QuerySet[Asset]:
    running = ALL_TRAINS.filter(status=Asset.Status.IN_SERVICE)
    return in_scope(running, access).order_by("kind", "number")


def refusal_to_sign(action: str, rights: SigningRights, train: Asset) -> Refused | None:
    rulebook = rights.access.rulebook
    try:
        rights.access.require(RIGHTS[action], train)
        for role in rulebook.actions[action].signers[:1]:
            rights.post_for(rulebook.roles[role], train)
    except Refused as refused:
        return refused
    return None


def _is_theirs(entry: Entry, rights: SigningRights, train: Asset) -> bool:
    """Whether this person's post suits the action. The signing page checks their certificates."""
    try:
        rights.post_for(rights.role(entry, entry.pending.role), train)
    except Refused:
        return False
    return True


def _look(status: TrainStatus) -> tuple[str, object]:
    """The class and the label of its badge."""
    if status.state == TrainState.READY:
        return ready_look(status.readiness.cautions)
    return status.state, status.state.label


def train_card(status: TrainStatus, rights: SigningRights, remarks: int = 0) -> dict[str, Any]:
    """The context of rollingstock/train.html."""
    access, train, last = rights.access, status.train, status.last_release
    release = status.release
    is_driver = not refusal_to_sign(AcceptanceEntry.key, rights, train)
    driver = release.acceptance.author_id if release and release.acceptance else None
    return explain_readiness(status.readiness, access) | {
        "train": train,
        "label": asset_label(access.rulebook, train),
        "state": status.state,
        "look": _look(status),
        "release": release,
        "lapsed": last if last and last.lapse and last.valid_until > access.now else None,
        "drawing": status.drawing,
        "remarks": remarks,
        "may_sign": any(_is_theirs(entry, rights, train) for entry in status.awaiting),
        "may_release": not release and not refusal_to_sign("release", rights, train),
        "may_accept": release and is_driver and driver != access.person.id,
        "may_remark": is_driver and train.kind == TRAIN,
        "may_enter_run": last
        and last.is_planned
        and (last.departs_at or access.now) <= access.now
        and access.may(Right.RECORD, train),
    }


def _open_remarks(trains: list[Asset]) -> Counter[int]:
    of_trains = Q(asset__in=trains) | Q(asset__head__in=trains)
    unclosed = Remark.objects.filter(of_trains, is_closed=False)
    return Counter(head or asset for asset, head in unclosed.values_list("asset", "asset__head"))


def _board(trains: QuerySet[Asset], access: Access) -> dict[str, Any]:
    rights, found = SigningRights(access), statuses(trains, metro=access.metro, now=access.now)
    found.sort(key=lambda s: (list(TrainState).index(s.state), not s.readiness.cautions))
    remarks = _open_remarks([status.train for status in found])
    return {
        "cards": [train_card(status, rights, remarks[status.train.id]) for status in found],
        "counts": list(Counter(map(_look, found)).items()),
        "now": access.now,
    }


def board(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    filtered = InUnit(request.GET, _running_trains(access), request=request)
    context = _board(filtered.qs, access) | {"filters": filter_controls(filtered)}
    return render(request, "rollingstock/board.html", context)


def board_panel(access: Access) -> Panel | None:
    """The board on the home page. Crews do not get it: their home page shows what is due."""
    if access.may(Right.RECORD) and not access.may(Right.SUPERVISE):
        return None
    context = _board(_running_trains(access), access)
    return ("rollingstock/board_panel.html", context) if context["cards"] else None


def train_panel(access: Access, asset: Asset) -> Panel | None:
    if asset.kind not in TRAINS:
        return None
    [status] = statuses([asset], metro=access.metro, now=access.now)
    return "rollingstock/train.html", train_card(status, SigningRights(access))
