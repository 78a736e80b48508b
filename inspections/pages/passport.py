"""An asset's passport: what it is, where it has been, and what has been done to it."""

from collections.abc import Mapping
from typing import Any

from inspections.assets.timeline import timeline_of
from inspections.defects.columns import DEFECTS, defect_columns
from inspections.pages.assets import asset_sections
from inspections.pages.history import placement_tables, timeline_columns
from inspections.register.access import Access, in_scope
from inspections.register.labels import located_label
from inspections.register.models import Asset
from inspections.web.lists import table


def passport_context(terms: Mapping[str, Any], access: Access) -> dict[str, Any]:
    asset = Asset.objects.in_its_tree(in_scope(Asset.objects.all(), access).get(id=terms["asset"]))
    events = in_scope(timeline_of(asset, access.rulebook), access).reverse()
    defects = DEFECTS.filter(asset=asset, closed_by=None).order_by("id")
    return asset_sections(asset, access) | {
        "place": asset.unit,
        "located": located_label(access.rulebook, asset),
        "placements": placement_tables(asset, access),
        "defects": table(defect_columns(access.rulebook, access.today), defects),
        "timeline": table(timeline_columns(asset, access), events),
    }
