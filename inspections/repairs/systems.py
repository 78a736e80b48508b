"""Which system a fault lies in."""

from inspections.defects.models import Defect
from inspections.journal.kinds import kind_of
from inspections.journal.models.entries import REPAIR
from inspections.repairs.repairs import RepairEntry
from inspections.rules.rulebook import Rulebook


def system_of(defect: Defect, rulebook: Rulebook) -> str:
    """As its repair says; or else by its kind of asset, or what was found. Empty if unknown."""
    repair = defect.closed_by
    if repair and repair.kind == REPAIR and (said := RepairEntry(repair).details.system):
        return said
    systems, found = (
        rulebook.contents.systems,
        defect.check_key or kind_of(defect.entry).fault_key(),
    )
    by_kind = (key for key, each in systems.items() if defect.asset.kind in each.of_kinds)
    by_fault = (key for key, each in systems.items() if found in each.faults)
    return next(by_kind, "") or next(by_fault, "")
