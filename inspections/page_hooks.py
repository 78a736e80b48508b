"""What a service adds to the pages that all services share."""

from collections.abc import Callable
from typing import NamedTuple

from inspections.defects.models import Defect
from inspections.journal.kinds import Link, Panel
from inspections.journal.models import Entry
from inspections.register.access import Access
from inspections.register.models import Asset


class Tab(NamedTuple):
    key: str
    label: object
    draw: Callable[[], Panel]


class PageHooks:
    """Add one to PAGE_HOOKS in an app's `ready`. None in a list stands for nothing."""

    leads_home_page = False  # its panels come before all others

    def home_lead(self, access: Access) -> Panel | None:
        """A few lines at the very top of the home page."""
        return None

    def home_panels(self, access: Access) -> list[Panel | None]:
        return []

    def asset_state(self, access: Access, asset: Asset) -> Panel | None:
        """Shown at the top of the asset's page, in place of the plain list of its blockers."""
        return None

    def asset_sections(self, access: Access, asset: Asset) -> list[Panel | None]:
        """Shown further down that page, and printed in the passport."""
        return []

    def asset_tabs(self, access: Access, asset: Asset) -> list[Tab]:
        """Each is drawn only when it is opened, and printed in the passport."""
        return []

    def asset_actions(self, access: Access, asset: Asset) -> list[Link]:
        return []

    def defect_actions(self, access: Access, defect: Defect) -> list[Link]:
        return []

    def entry_links(self, entry: Entry) -> list[Link]:
        """For entries of the core's kinds. A service's own kind has its `links`."""
        return []


PAGE_HOOKS: list[PageHooks] = []
