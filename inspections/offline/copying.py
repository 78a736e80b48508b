"""What a phone takes before a shift: its person's assets, their states, and their forms."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import get_language

from inspections.database.ordering import by_number
from inspections.deadlines.labels import deadline_text, form_url, state_label
from inspections.deadlines.models import Deadline
from inspections.deadlines.schedule import DeadlineStatus, deadline_status_of
from inspections.defects.labels import describe_known
from inspections.defects.models import Defect
from inspections.journal.locations import Locator, locator_of
from inspections.offline.copy_forms import Forms
from inspections.offline.hooks import WARNING_SOURCES
from inspections.offline.queued_forms import describe_queued_forms
from inspections.offline.words import app_words, describe_phone
from inspections.procedures.forms import (
    describe_fault_form,
    describe_instruments,
    describe_setting,
)
from inspections.readiness.blockers import readiness_of
from inspections.readiness.labels import group_blockers
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.repairs.repairs import remeasurement_url
from inspections.repairs.systems import system_of
from inspections.rules.forms import describe_procedure
from inspections.rules.names import LOOK_ALIKES, PUNCTUATION
from inspections.rules.periods import State
from inspections.rules.rulebook import BUILT_ON, Rulebook
from inspections.rules.schema import Right
from inspections.work_orders.own_orders import orders_for_phone

FORMAT = 3
CHUNK = 100
FIGURES = ("period", "done_at", "hours", "km", "extended_km", "planned_on", "called_by_id")


def copy_of_setting(access: Access) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "metro": access.metro.name,
        "phone": describe_phone(access.person),
        "words": app_words(),
        "look_alikes": {chr(a): chr(b) for a, b in (LOOK_ALIKES | PUNCTUATION).items()},
        "setting": describe_setting(access),
        "fault": describe_fault_form(),
        "orders": orders_for_phone(access),
        "warnings": [notice for source in WARNING_SOURCES for notice in source(access)],
    }


def copy_of_assets(access: Access) -> dict[str, Any]:
    """The rest of the copy. It depends on this person's posts, and not on who they are."""
    forms, rulebook = Forms(access), access.rulebook
    assets = _assets(forms, access)
    used = {key for asset in assets.values() for key in asset["forms"]}
    procedures = {key: each for key, each in rulebook.procedures.items() if key in used}
    instruments = {procedure.spec.instrument for procedure in procedures.values()}
    return {
        "procedures": {key: _procedure(rulebook, key, get_language()) for key in procedures},
        "instruments": {kind: describe_instruments(kind, access) for kind in instruments if kind},
        "passports": forms.passports,
        "job_cards": forms.job_cards,
        "queued_forms": describe_queued_forms(rulebook, {each["kind"] for each in assets.values()}),
        "assets": assets,
    }


@lru_cache(maxsize=300)
def _procedure(rulebook: Rulebook, key: str, _language: str) -> dict[str, Any]:
    return describe_procedure(rulebook, rulebook.procedures[key])


def assets_in_copy(access: Access) -> QuerySet[Asset]:
    rows = Asset.objects.exclude(status=Asset.Status.SCRAPPED).order_by("kind", *by_number())
    return in_scope(rows, access, Right.RECORD) | in_scope(rows, access, Right.REPORT)


def _assets(forms: Forms, access: Access) -> dict[int, dict[str, Any]]:
    """A few wholes at a time, each with its parts, so that no train is loaded twice."""
    rows = list(assets_in_copy(access).values_list("id", "head", "station__name"))
    by_whole, described = defaultdict[int, list[int]](list), dict[int, dict[str, Any]]()
    for id_, head, _station in rows:
        by_whole[head or id_].append(id_)
    remaining = iter(by_whole)
    while wholes := list(islice(remaining, CHUNK)):
        trees = Asset.objects.trees(Asset(id=id_) for id_ in wholes)
        assets = [trees[id_] for whole in wholes for id_ in by_whole[whole]]
        described |= {row["id"]: row for row in _describe(assets, forms, access)}
    for id_, _head, station in rows:
        described[id_]["where"] = station or described[id_]["where"]
    return {id_: described[id_] for id_, _head, _station in rows}


def _describe(assets: list[Asset], forms: Forms, access: Access) -> Iterator[dict[str, Any]]:
    rulebook, defects = access.rulebook, defaultdict(list)
    states = readiness_of(assets, metro=access.metro, now=access.now)
    for state in states:
        for defect in sorted(state.defects, key=lambda each: each.id):
            if defect.asset_id == state.asset.id:
                defects[defect.asset_id].append(defect)
    last, due = forms.last(assets), _due(assets, access)
    for asset, state in zip(assets, states, strict=True):
        locator = locator_of(asset, rulebook)
        yield {
            "forms": forms.subjects(asset),
            "item": forms.item(asset, last[asset.id]),
            "ruler": locator.describe() if locator else None,
            "id": asset.id,
            "kind": asset.kind,
            "label": asset_label(rulebook, asset),
            "name": asset.name,
            "where": asset.unit.name,
            "in_service": asset.status == Asset.Status.IN_SERVICE,
            "parts": [part.id for part in asset.fitted],
            "blockers": [
                f"{each['asset_label']}: {each['text']}"
                for each in group_blockers(state.blockers, access)
            ],
            "defects": [
                describe_known(defect) | _for_repair(defect, rulebook, locator)
                for defect in defects[asset.id]
            ],
            "due": due[asset.id],
        }


def _for_repair(defect: Defect, rulebook: Rulebook, locator: Locator | None) -> dict[str, Any]:
    return {
        "family": defect.family,
        "found_at": defect.found_at,
        "system": system_of(defect, rulebook),
        "measure_url": remeasurement_url(defect, rulebook, locator) if defect.needs_reading else "",
    }


def _due(assets: list[Asset], access: Access) -> dict[int, list[dict[str, str]]]:
    """By asset: each period that is not simply in time."""
    found, by_id = (
        defaultdict[int, list[dict[str, str]]](list),
        {asset.id: asset for asset in assets},
    )
    # Those with no figure, and those of an asset that is not in service, have no `near_from`.
    unset = [key for key, period in access.rulebook.periods.items() if not period.every]
    idle = [asset.id for asset in assets if asset.status != Asset.Status.IN_SERVICE]
    pressing = Q(near_from__lte=access.now) | Q(period__in=unset) | Q(asset__in=idle)
    rows = Deadline.objects.filter(pressing, asset__in=list(by_id)).order_by("id")
    # The cars of a train mostly stand alike, so each case is put into words once.
    known: dict[object, dict[str, str] | None] = {}
    for id_, *figures in rows.values_list("asset", *FIGURES):
        asset = by_id[id_]
        key = (asset.parent_id or id_, asset.passport.get(BUILT_ON), *figures)
        if key not in known:
            deadline = Deadline(asset=asset, **dict(zip(FIGURES, figures, strict=True)))
            known[key] = _due_row(deadline_status_of(deadline, access.metro), access)
        found[id_] += filter(None, [known[key]])
    return found


def _due_row(status: DeadlineStatus, access: Access) -> dict[str, str] | None:
    if (state := status.due.state(access.now)) == State.OK:
        return None
    return {
        "label": str(status.period.label),
        "text": deadline_text(status),
        "state": state.value,
        "state_label": state_label(state),
        "url": form_url(status.asset, status.period.procedures[0]),
    }
