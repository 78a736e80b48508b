"""What a service tells the planner about its own assets, and adds to their orders."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from inspections.journal.kinds import Link
from inspections.register.access import Access
from inspections.register.models import Asset, Unit
from inspections.rules.periods import Usage
from inspections.rules.rulebook import Rulebook
from inspections.work_orders.models import WorkOrder


class Foreseen(NamedTuple):
    """Work that no period asks for, but that a forecast does."""

    asset: Asset
    procedure: str
    by: date
    place: str = ""  # these two go on its order
    note: str = ""


class Fleet(NamedTuple):
    """Assets that stand in for each other, and how many of them the timetable needs."""

    kind: str
    on_weekdays: int
    at_weekends: int


class PlanningHooks:
    """Add one to PLANNING_HOOKS in an app's `ready`."""

    def foreseen(self, wholes: list[Asset], until: date, access: Access) -> Iterable[Foreseen]:
        """What is needed later than `until` may be left out."""
        return ()

    def order_links(self, order: WorkOrder, access: Access) -> list[Link]:
        """More buttons for an order's page."""
        return []

    def fleet(self, unit: Unit) -> Fleet | None:
        return None

    def full_day(self, whole: Asset, rulebook: Rulebook) -> Usage | None:
        """The running of a whole day in service."""
        return None


PLANNING_HOOKS: list[PlanningHooks] = []


def fleet_of(unit: Unit) -> Fleet | None:
    return next(filter(None, (each.fleet(unit) for each in PLANNING_HOOKS)), None)


def full_day_of(whole: Asset, rulebook: Rulebook) -> Usage | None:
    return next(filter(None, (each.full_day(whole, rulebook) for each in PLANNING_HOOKS)), None)
