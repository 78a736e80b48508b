"""What a service adds to one of the rulebook's procedures."""

from collections.abc import Callable
from dataclasses import dataclass

from inspections.journal.kinds import Panel
from inspections.journal.models import Entry
from inspections.journal.transaction import JournalTransaction


@dataclass(frozen=True)
class ProcedureHooks:
    # Where its work is usually recorded, if not on the common form. It takes an asset's id.
    form_route: str = ""
    # Called once passing work of it is signed.
    on_completion: Callable[[JournalTransaction, Entry], None] | None = None
    # True if signing it makes its asset ready, so that it holds the asset's cautions.
    declares_ready: bool = False
    # For its act, which freezes it.
    drawing: Callable[[Entry], Panel] | None = None
    # For the summary of a sheet of points. It gets them in order along their asset.
    sheet_drawing: Callable[[list[Entry]], Panel] | None = None


# By procedure. A service adds its own in its `ready`.
PROCEDURE_HOOKS: dict[str, ProcedureHooks] = {}


def hooks_of(procedure: str) -> ProcedureHooks:
    return PROCEDURE_HOOKS.get(procedure) or ProcedureHooks()
