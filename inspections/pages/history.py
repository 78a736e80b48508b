"""An asset's past: its timeline, its parts and places, and how it stood at any moment."""

from itertools import pairwise
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from inspections.assets.inputs import MomentInput
from inspections.assets.timeline import event_text, timeline_of
from inspections.deadlines.models import exact
from inspections.deadlines.totals import daily_km, lifetime_of, opening_km
from inspections.journal import filters
from inspections.journal.columns import entry_badge
from inspections.journal.forms import load_asset
from inspections.journal.kinds import Fact
from inspections.journal.labels import state_text, title_of
from inspections.journal.models import Entry, Placement
from inspections.journal.placements import as_it_stood, placements_of
from inspections.mileage.earlier_service import LastServiceEntry
from inspections.mileage.meters import last_meter_reading
from inspections.register.access import Access
from inspections.register.dates import time_text
from inspections.register.labels import asset_label, position_of, shown_position
from inspections.register.models import Asset
from inspections.rules.rulebook import OPENING_KM, Rulebook
from inspections.rules.wording import number_text
from inspections.web.forms import Form
from inspections.web.lists import Column, link, list_page, table
from inspections.web.requests import access_for


def runs_by_use(asset: Asset, rulebook: Rulebook) -> bool:
    """Whether it, or any part that it takes, keeps a total of distance or hours."""
    kinds = {asset.kind, *rulebook.kinds[asset.kind].parts}
    periods = (period for kind in kinds for period in rulebook.periods_for(kind).values())
    by_use = any(period.every and (period.every.km or period.every.hours) for period in periods)
    return by_use or any(OPENING_KM in rulebook.kinds[kind].passport for kind in kinds)


def running_facts(asset: Asset, access: Access) -> list[Fact]:
    if not runs_by_use(asset, access.rulebook):
        return []
    total, rate = lifetime_of([asset])[asset.id], daily_km([asset.id], access.now).get(asset.id, 0)
    facts = [
        (_("Lifetime distance, km"), number_text(total.km)),
        (_("Hours on record"), number_text(total.hours)),
        (_("Lately, km a day"), number_text(round(rate))),
    ]
    if last := last_meter_reading(asset):
        reading = f"{number_text(last.km)} ({time_text(last.read_at)})"
        facts.append((_("Meter reading, km"), reading))
    return facts


def linked_asset(asset: Asset, access: Access) -> str:
    """One that is now in another unit is named, but cannot be opened."""
    label = asset_label(access.rulebook, asset)
    return link(asset.get_absolute_url(), label) if access.sees(asset) else label


def timeline_columns(asset: Asset, access: Access) -> list[Column]:
    def distance(entry: Any) -> str:
        is_earlier = entry.kind == LastServiceEntry.key  # before the count began
        return "" if is_earlier else number_text(round(opening_km(asset) + exact(entry.km_run)))

    def outcome(entry: Entry) -> str:
        settled = entry.state in (Entry.State.SIGNED, Entry.State.RECORDED)
        return entry_badge(entry) if settled else state_text(entry)

    return [
        Column(_("Entry"), lambda entry: link(entry.get_absolute_url(), title_of(entry))),
        Column(_("Done at"), lambda entry: time_text(entry.performed_at), "performed_at"),
        *([Column(_("At, km"), distance)] if runs_by_use(asset, access.rulebook) else []),
        Column(_("Result"), outcome),
        Column(_("Note"), event_text),
    ]


def placement_tables(asset: Asset, access: Access) -> list[tuple[str, dict[str, Any]]]:
    def removed(placement: Placement) -> str:
        return time_text(placement.removed_at) if placement.removed_at else _("still there")

    placements = list(placements_of(asset))
    own_parts = sorted((s for s in placements if s.parent_id == asset.id), key=lambda s: s.position)
    terms = [
        Column(
            _("Position"),
            lambda stay: shown_position(access.rulebook, stay.parent.kind, stay.position),
        ),
        Column(_("From"), lambda placement: time_text(placement.fitted_at)),
        Column(_("To"), removed),
    ]
    places = [Column(_("Asset"), lambda placement: linked_asset(placement.parent, access)), *terms]
    parts = [Column(_("Part"), lambda placement: linked_asset(placement.part, access)), *terms]
    tables = [
        (_("Where it has been"), table(places, [s for s in placements if s.part_id == asset.id])),
        (_("Its parts over time"), table(parts, own_parts)),
    ]
    return [(title, rows) for title, rows in tables if rows["rows"]]


def _stood(then: Asset, access: Access) -> dict[str, Any]:
    return {
        "above": [
            (linked_asset(whole, access), position_of(access.rulebook, part))
            for part, whole in pairwise([then, *then.parents()])
        ],
        "parts": [
            (
                position_of(access.rulebook, part),
                linked_asset(part, access),
                ", ".join(map(str, part.fitted)),
            )
            for part in then.fitted
        ],
    }


def history(request: HttpRequest, id: int) -> HttpResponse:
    access, asset = access_for(request), load_asset(request, id)
    form = Form(request, MomentInput)
    moment = form.submit(request.GET) if request.GET.get("at") else None
    return list_page(
        request,
        timeline_of(asset, access.rulebook),
        title=_("Timeline"),
        columns=timeline_columns(asset, access),
        filters=filters.Dated,
        empty=_("Nothing is recorded yet."),
        template="pages/history.html",
        asset=asset,
        subject=asset_label(access.rulebook, asset),
        form=form,
        moment=moment,
        stood=moment and _stood(as_it_stood(asset, moment), access),
        placements=placement_tables(asset, access),
    )
