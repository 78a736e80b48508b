"""An asset's passport: what it is, where it has been, and what has been done to it."""

from collections.abc import Mapping
from typing import Any

from inspections.assets.timeline import timeline_of
from inspections.defects.columns import DEFECTS, defect_columns
from inspections.page_hooks import PAGE_HOOKS
from inspections.pages.assets import deadlines_of, passport_facts, sections_of
from inspections.pages.history import placement_tables, timeline_columns
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label, located_label
from inspections.register.models import Asset
from inspections.web.lists import table


def passport_context(terms: Mapping[str, Any], access: Access) -> dict[str, Any]:
    asset = Asset.objects.in_its_tree(in_scope(Asset.objects.all(), access).get(id=terms["asset"]))
    events = in_scope(timeline_of(asset, access.rulebook), access).reverse()
    defects = DEFECTS.filter(asset=asset, closed_by=None).order_by("id")
    tabs = (tab for each in PAGE_HOOKS for tab in each.asset_tabs(access, asset))
    return passport_facts(asset, access) | {
        "asset": asset,
        "title": asset_label(access.rulebook, asset),
        "deadlines": deadlines_of(asset, access),
        "more": [*sections_of(asset, access), *(tab.draw() for tab in tabs)],
        "place": asset.unit,
        "located": located_label(access.rulebook, asset),
        "placements": placement_tables(asset, access),
        "defects": table(defect_columns(access.rulebook, access.today), defects),
        "timeline": table(timeline_columns(asset, access), events.iterator(200)),
    }
