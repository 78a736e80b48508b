"""The points at which a service plugs into the core, from its AppConfig.ready()."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from inspections.imports.importers import Importer
    from inspections.journal.locations import Ruler
    from inspections.journal.models import Defect, Entry
    from inspections.journal.verifying import Report
    from inspections.journal.work import Work
    from inspections.register.access import Access
    from inspections.register.models import Asset
    from inspections.rules.rulebook import Rulebook
    from inspections.tables.writing import Sheet

Panel = tuple[str, dict[str, Any]]  # a template and its context
Link = tuple[object, str]

# Passport values that follow from what an asset is, or where it stands.
derived_facts: list[Callable[["Asset"], dict[str, Any]]] = []

# By kind of asset: how places along it are read and written.
rulers: dict[str, Callable[["Asset", "Rulebook"], "Ruler"]] = {}

# Called with the assets at the head of each tree that a write touches, before and after it.
on_change: list[Callable[["Work", list["Asset"]], None]] = []

# Called with the entries of a write that fail, or hold their assets back.
on_failure: list[Callable[["Work", list["Entry"]], None]] = []

# Called with the assets whose limits may have moved.
on_rejudging: list[Callable[["Work", list["Asset"]], None]] = []

# By procedure: called once passing work of it is signed.
on_completion: dict[str, Callable[["Work", "Entry"], None]] = {}

# By kind of entry that can stand for a re-measurement: why this one does not clear the defect.
remeasurers: dict[str, Callable[["Defect", "Entry"], str | None]] = {}

# The kinds of entry that a supervisor may annul.
annullable = {"inspection", "last_service"}

# By kind of entry: what it does once it has all its signatures. It may still refuse.
effects: dict[str, Callable[["Work", "Entry"], None]] = {}

# By kind of entry: takes back what a correction did before its signer turned it down.
on_rejected_correction: dict[str, Callable[["Work", "Entry"], None]] = {}

# By kind of entry: what follows when it is rejected.
on_rejection: dict[str, Callable[["Work", "Entry"], None]] = {}

# By kind of entry: what its annulment takes back, besides findings, holds and deadlines.
on_annulment: dict[str, Callable[["Work", "Entry"], None]] = {}

# By kind of entry whose hold no supervisor can lift: its text, and the link to its own way out.
own_holds: dict[str, Callable[["Entry"], tuple[str, Link]]] = {}

# By purpose of permit: the parts whose work it covers. It refuses what cannot be permitted.
permit_terms: dict[str, Callable[["Work", "Asset"], list["Asset"]]] = {}

# By kind of entry, or by procedure: a drawing for its act, frozen with it.
act_drawings: dict[str, Callable[["Entry"], Panel]] = {}

# By kind of entry: what its details say, as labels and text.
entry_facts: dict[str, Callable[["Entry"], Iterable[tuple[str, str]]]] = {}

# By procedure: the route, taking an asset's id, on which its work is usually recorded.
form_routes: dict[str, str] = {}

# By kind of printout: the context of its template.
printouts: dict[str, Callable[[Mapping[str, Any], "Access"], dict[str, Any]]] = {}

# By kind of file: what can be imported.
importers: dict[str, type["Importer"]] = {}

# By name: the rows of a list, in the columns that import again.
exporters: dict[str, Callable[[Any, "Access"], "Sheet"]] = {}

# Further checks for `metro verify`.
verifiers: list[Callable[[], Iterable["Report"]]] = []

# By kind of entry: links to the service's own pages about it, as label and address.
entry_links: dict[str, Callable[["Entry"], list[Link]]] = {}

# Shown at the top of an asset's page, and on the home page.
asset_panels: list[Callable[["Access", "Asset"], Panel | None]] = []
home_panels: list[Callable[["Access"], Panel | None]] = []

# Shown further down an asset's page, and printed in its passport.
asset_sections: list[Callable[["Access", "Asset"], Panel | None]] = []

# Offered among an asset's other actions.
asset_actions: list[Callable[["Access", "Asset"], list[Link]]] = []

# Offered on an open defect's page.
defect_actions: list[Callable[["Access", "Defect"], list[Link]]] = []
