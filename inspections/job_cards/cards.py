"""Which card holds for a piece of work: the nearest unit's own, or else the rulebook's."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import QuerySet

from inspections.database.queries import prepared
from inspections.job_cards.models import JobCard
from inspections.register.models import Asset
from inspections.rules.names import fold
from inspections.rules.rulebook import TYPE, Rulebook
from inspections.rules.schema import Operation


class Card(NamedTuple):
    operations: dict[str, Operation]
    is_required: bool


@prepared
def _versions(procedures: list[str]) -> QuerySet[JobCard]:
    return JobCard.objects.filter(procedure__among=procedures).select_related("unit").order_by("id")


def in_force(versions: Iterable[JobCard], at: datetime) -> list[JobCard]:
    """The last version of each card. They come oldest first."""
    standing = (card for card in versions if card.since <= at and not card.is_annulled)
    last = {(card.unit_id, card.procedure, fold(card.type)): card for card in standing}
    return [card for card in last.values() if card.operations]


def operations_of(card: JobCard) -> dict[str, Operation]:
    return {
        line["key"]: Operation(
            label=line["label"], trade=line["trade"] or None, reading=line["reading"] or None
        )
        for line in card.operations
    }


class Cards:
    """The cards of some procedures, read once."""

    def __init__(self, procedures: Iterable[str], rulebook: Rulebook) -> None:
        self.rulebook, self.versions = rulebook, _versions(procedures=sorted(set(procedures)))

    def for_work(self, asset: Asset, procedure: str, at: datetime) -> Card:
        spec, type_ = self.rulebook.procedures[procedure].spec, _type_of(asset)
        suited = [
            card
            for card in in_force(self.versions, at)
            if card.procedure == procedure and fold(card.type) in ("", type_)
            if card.unit.contains(asset.unit)
        ]
        if own := max(suited, key=lambda c: (len(c.unit.path), bool(c.type)), default=None):
            # An older card of a depot's was never signed for as an exception.
            is_required = any(card.is_required and card.id >= own.id for card in suited)
            return Card(operations_of(own), is_required or spec.card_required)
        operations = {
            key: each
            for key, each in spec.operations.items()
            if not each.types or type_ in map(fold, each.types)
            if asset.passport.get(each.only_with) is not False
        }
        return Card(operations, spec.card_required)

    def ever_listed(self, procedure: str) -> dict[str, Operation]:
        """A phone may send work by a card that has been changed since."""
        listed = dict(self.rulebook.procedures[procedure].spec.operations)
        for card in self.versions:
            listed |= operations_of(card) if card.procedure == procedure else {}
        return listed

    def describe(self, asset: Asset, procedure: str, at: datetime) -> dict[str, Any] | None:
        """For the browser's form."""
        card, readings = (
            self.for_work(asset, procedure, at),
            self.rulebook.procedures[procedure].readings,
        )
        operations = [
            {
                "key": key,
                "label": str(each.label),
                "trade": str(each.trade or ""),
                "reading": each.reading if each.reading in readings else None,
            }
            for key, each in card.operations.items()
        ]
        return {"is_required": card.is_required, "operations": operations} if operations else None


def _type_of(asset: Asset) -> str:
    return fold(str(asset.passport.get(TYPE, "")))
