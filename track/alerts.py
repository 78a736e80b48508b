"""Dispatchers hear at once of whatever closes or restricts a track."""

from collections import defaultdict
from collections.abc import Iterable

from django.utils.translation import gettext as _

from inspections.journal.models import Entry
from inspections.journal.models.entries import HOLD
from inspections.journal.transaction import JournalTransaction
from inspections.notifications.alerts import DispatcherAlert
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict
from track.keys import PLACEABLE, TRACK
from track.situation import tracks_under

GRAVE = (Verdict.UNFIT, Verdict.RESTRICTED)


class TrackAlert(DispatcherAlert):
    def affecting_traffic(
        self, tx: JournalTransaction, entries: list[Entry]
    ) -> dict[Asset, list[Entry]]:
        by_asset = defaultdict(list)
        for entry in entries:
            # An incomplete entry may hold a grave finding under its own verdict.
            verdicts = {entry.verdict, *(result.outcome for result in entry.judged)}
            is_grave = entry.kind == HOLD or not verdicts.isdisjoint(GRAVE)
            # A finder may set a speed for what is only a defect.
            is_grave |= bool(getattr(entry.typed_details, "speed_limit_kmh", None))
            if is_grave and (asset := tx.asset_of(entry)).kind in (TRACK, *PLACEABLE):
                by_asset[asset].append(entry)
        return by_asset

    def subject(self, rulebook: Rulebook, asset: Asset) -> str:
        message = _("%(asset)s has a new finding that affects traffic")
        return message % {"asset": asset_label(rulebook, asset)}

    def also_concerned(self, asset: Asset) -> Iterable[Asset]:
        return tracks_under([asset])
