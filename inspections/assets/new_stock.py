"""Register a whole that comes already formed, such as a new train, in one write."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import uuid4

from inspections.assets.fitting import FittingEntry, require_position, require_suitable
from inspections.assets.registration import WHERE, add_to_register
from inspections.database.rows import insert_many
from inspections.deadlines.schedule import refresh_deadlines
from inspections.journal.drafts import draft_action
from inspections.journal.kinds import Submission
from inspections.journal.models import Entry, Placement
from inspections.journal.transaction import JournalTransaction, writing
from inspections.readiness.follow_ups import owe_after_change
from inspections.register.models import Asset, Person


@dataclass(frozen=True)
class NewAsset:
    values: Mapping[str, Any]  # as `register_asset` takes them. A part is where its whole is
    parts: Sequence["NewAsset"] = ()  # from position 1


def register_formed(*, whole: NewAsset, by: Person, now: datetime) -> Asset:
    """With a fitting entry for each part. New parts have no readings to be judged again."""
    with writing(by=by, now=now, units=[whole.values["unit"]]) as tx:
        head = _add(tx, whole)
        parts = head.with_parts()[1:]
        entries = [_fitting(tx, part) for part in parts]
        tx.write(entries)
        insert_many(
            [
                Placement(
                    part=p, parent=p.parent, position=p.position or 0, fitted_at=now, fitted_by=e
                )
                for p, e in zip(parts, entries, strict=True)
            ]
        )
        for parent, entry in {p.parent: e for p, e in zip(parts, entries, strict=True)}.items():
            if parent and tx.rulebook.kinds[parent.kind].after_change:
                owe_after_change(tx, parent, entry)
        refresh_deadlines([head, *parts], metro=tx.metro, now=now)
        return head


def _add(tx: JournalTransaction, new: NewAsset, place: Mapping[str, Any] | None = None) -> Asset:
    asset = add_to_register(tx, {**new.values, **(place or {})}, checked=list(place or ()))
    tx.assets[asset.id], asset.fitted = asset, []
    inherited = {name: getattr(asset, name) for name in WHERE}
    for position, part in enumerate(new.parts, start=1):
        within = {"parent": asset, "head": asset.head or asset, "position": position}
        asset.fitted.append(_add(tx, part, inherited | within))
        require_suitable(tx, asset.fitted[-1], asset, "part")
        require_position(tx, asset.fitted[-1], asset, position, "position")
    return asset


def _fitting(tx: JournalTransaction, part: Asset) -> Entry:
    details = FittingEntry.Details(parent=part.parent_id or 0, position=part.position or 0)
    return draft_action(tx, Submission(FittingEntry, uuid4(), part, details))
