"""One train with its drawing, what blocks it, and what this person can do about that."""

from collections import Counter
from typing import Any

from django.db.models import Q, QuerySet

from inspections.database.queries import prepared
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
from rollingstock.acceptance import AcceptanceEntry
from rollingstock.models import TRAIN, TRAINS, Remark
from rollingstock.train_status import TrainState, TrainStatus, statuses

ALL_TRAINS = Asset.objects.filter(kind__in=TRAINS)
NO_BUTTONS = dict.fromkeys(
    ("may_release", "may_accept", "may_sign", "may_remark", "may_enter_run"), False
)
RIGHTS = {"release": Right.RECORD, AcceptanceEntry.key: Right.REPORT}


def running_trains(access: Access) -> QuerySet[Asset]:
    return in_scope(ALL_TRAINS.filter(status=Asset.Status.IN_SERVICE), access)


def refusal_to_sign(action: str, rights: SigningRights, train: Asset) -> Refused | None:
    rulebook = rights.access.rulebook
    try:
        rights.access.require(RIGHTS[action], train)
        for role in rulebook.actions[action].signers[:1]:
            rights.post_for(rulebook.roles[role], train)
    except Refused as refused:
        return refused
    return None


def is_theirs(entry: Entry, rights: SigningRights, train: Asset) -> bool:
    """Whether this person's post suits the action. The signing page checks their certificates."""
    try:
        rights.post_for(rights.role(entry, entry.pending.role), train)
    except Refused:
        return False
    return True


def look_of(status: TrainStatus) -> tuple[str, object]:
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
        "look": look_of(status),
        "release": release,
        "lapsed": last if last and last.lapse and last.valid_until > access.now else None,
        "drawing": status.drawing,
        "remarks": remarks,
        "may_sign": any(is_theirs(entry, rights, train) for entry in status.awaiting),
        "may_release": not release and not refusal_to_sign("release", rights, train),
        "may_accept": release and is_driver and driver != access.person.id,
        "may_remark": is_driver and train.kind == TRAIN,
        "may_enter_run": last
        and last.is_planned
        and (last.departs_at or access.now) <= access.now
        and access.may(Right.RECORD, train),
    }


@prepared
def _unclosed_remarks(trains: list[int]) -> QuerySet[Remark, Any]:
    of_trains = Q(asset__among=trains) | Q(asset__head__among=trains)
    return Remark.objects.filter(of_trains, is_closed=False).values_list("asset", "asset__head")


def open_remarks(trains: list[int]) -> Counter[int]:
    return Counter(head or asset for asset, head in _unclosed_remarks(trains=trains))


def train_panel(access: Access, asset: Asset) -> Panel | None:
    if asset.kind not in TRAINS:
        return None
    [status] = statuses([asset], metro=access.metro, now=access.now)
    return "rollingstock/train.html", train_card(status, SigningRights(access))
