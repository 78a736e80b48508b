"""What a phone takes before a shift: its person's assets, their states, and their forms."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any

from inspections.database.ordering import by_number
from inspections.deadlines.labels import describe_deadlines
from inspections.deadlines.schedule import deadline_statuses
from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect
from inspections.journal.locations import locator_of
from inspections.offline.words import app_words, describe_phone
from inspections.procedures.forms import (
    describe_fault_form,
    describe_instruments,
    describe_items,
    describe_setting,
    subjects_together,
)
from inspections.readiness.blockers import readiness_of
from inspections.readiness.labels import group_blockers
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.forms import describe_procedure
from inspections.rules.names import LOOK_ALIKES, PUNCTUATION
from inspections.rules.periods import State
from inspections.rules.schema import Right

FORMAT = 1
CHUNK = 300


def make_copy(access: Access) -> dict[str, Any]:
    assets, rulebook = {row["id"]: row for row in _assets(access)}, access.rulebook
    used = {key for asset in assets.values() for key in asset["forms"]}
    procedures = {key: each for key, each in rulebook.procedures.items() if key in used}
    instruments = {procedure.spec.instrument for procedure in procedures.values()}
    return {
        "format": FORMAT,
        "metro": access.metro.name,
        "phone": describe_phone(access.person),
        "words": app_words(),
        "look_alikes": {chr(a): chr(b) for a, b in (LOOK_ALIKES | PUNCTUATION).items()},
        "setting": describe_setting(access),
        "fault": describe_fault_form(),
        "procedures": {key: describe_procedure(rulebook, each) for key, each in procedures.items()},
        "instruments": {kind: describe_instruments(kind, access) for kind in instruments if kind},
        "assets": assets,
    }


def _assets(access: Access) -> Iterator[dict[str, Any]]:
    rows = Asset.objects.exclude(status=Asset.Status.SCRAPPED).order_by("kind", *by_number())
    own = in_scope(rows, access, Right.RECORD) | in_scope(rows, access, Right.REPORT)
    remaining = iter(own.select_related("unit", "station"))
    while chunk := list(islice(remaining, CHUNK)):
        trees, defects = Asset.objects.trees(chunk), defaultdict(list)
        assets = [trees[asset.id] for asset in chunk]
        still_open = Defect.objects.filter(asset__in=assets, closed_by=None).order_by("id")
        for defect in still_open.select_related("entry"):
            about = {"severity": defect.severity, "text": explain_defect(defect)["text"]}
            defects[defect.asset_id].append({"id": defect.id, **about})
        pressing = defaultdict(list)
        for status in deadline_statuses(assets, metro=access.metro):
            if status.due.state(access.now) != State.OK:
                pressing[status.asset.id].append(status)
        items = _items(assets, access)
        states = readiness_of(assets, metro=access.metro, now=access.now)
        for row, asset, state in zip(chunk, assets, states, strict=True):
            due = describe_deadlines(pressing[asset.id], access.rulebook, access.now)
            locator = locator_of(asset, access.rulebook)
            yield {
                "forms": _forms(asset, access),
                "items": items[asset.id],
                "ruler": locator.describe() if locator else None,
                "id": asset.id,
                "label": asset_label(access.rulebook, asset),
                "name": asset.name,
                "where": str(row.station or row.unit),
                "in_service": asset.status == Asset.Status.IN_SERVICE,
                "parts": [part.id for part in asset.fitted],
                "blockers": [
                    f"{each['asset_label']}: {each['text']}"
                    for each in group_blockers(state.blockers, access)
                ],
                "defects": defects[asset.id],
                "due": [
                    {key: each[key] for key in ("label", "text", "state", "state_label", "url")}
                    for each in due
                ],
            }


def _forms(asset: Asset, access: Access) -> dict[str, list[int]]:
    """By procedure: the assets on its form."""
    procedures = access.rulebook.procedures if access.may(Right.RECORD, asset) else {}
    return {
        key: [subject.id for subject in subjects]
        for key, procedure in procedures.items()
        if (subjects := subjects_together(asset, procedure, access))
    }


def _items(assets: list[Asset], access: Access) -> dict[int, dict[str, Any]]:
    """By asset and procedure: how it is described on any form."""
    found, own = (
        defaultdict[int, dict[str, Any]](dict),
        [a for a in assets if access.may(Right.RECORD, a)],
    )
    for key, procedure in access.rulebook.procedures.items():
        suited = [asset for asset in own if asset.kind in procedure.spec.kinds]
        for item in describe_items(suited, procedure, access):
            found[item["asset"]][key] = item
    return found
