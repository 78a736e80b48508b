"""The points at which a service plugs into the core, from its AppConfig.ready()."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from inspections.journal.models import Entry
    from inspections.journal.work import Work
    from inspections.register.access import Access
    from inspections.register.models import Asset

Panel = tuple[str, dict[str, Any]]  # a template and its context
Link = tuple[object, str]

# Passport values that follow from what an asset is, or where it stands.
derived_facts: list[Callable[["Asset"], dict[str, Any]]] = []

# Called with the assets at the head of each tree that a write touches, before and after it.
on_change: list[Callable[["Work", list["Asset"]], None]] = []

# Called with the entries of a write that fail, or hold their assets back.
on_failure: list[Callable[["Work", list["Entry"]], None]] = []

# By kind of entry: what it does once it has all its signatures. It may still refuse.
effects: dict[str, Callable[["Work", "Entry"], None]] = {}

# By kind of entry: takes back what a correction did before its signer turned it down.
on_rejected_correction: dict[str, Callable[["Work", "Entry"], None]] = {}

# By purpose of permit: the parts whose work it covers. It refuses what cannot be permitted.
permit_terms: dict[str, Callable[["Work", "Asset"], list["Asset"]]] = {}

# By kind of entry, or by procedure: a drawing for its act, frozen with it.
act_drawings: dict[str, Callable[["Entry"], Panel]] = {}

# By kind of entry: links to the service's own pages about it, as label and address.
entry_links: dict[str, Callable[["Entry"], list[Link]]] = {}

# Shown at the top of an asset's page, and on the home page.
asset_panels: list[Callable[["Access", "Asset"], Panel | None]] = []
home_panels: list[Callable[["Access"], Panel | None]] = []

# Shown further down an asset's page, and printed in its passport.
asset_sections: list[Callable[["Access", "Asset"], Panel | None]] = []

# Offered among an asset's other actions.
asset_actions: list[Callable[["Access", "Asset"], list[Link]]] = []
