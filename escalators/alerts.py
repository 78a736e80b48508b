"""Dispatchers hear at once of whatever stops an escalator."""

from collections import defaultdict

from django.utils.translation import gettext as _

from escalators.keys import ESCALATOR, STOP
from inspections.journal.models import Entry
from inspections.journal.models.entries import HOLD
from inspections.journal.transaction import JournalTransaction
from inspections.notifications.alerts import DispatcherAlert
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict


class EscalatorAlert(DispatcherAlert):
    def affecting_traffic(
        self, tx: JournalTransaction, entries: list[Entry]
    ) -> dict[Asset, list[Entry]]:
        by_asset = defaultdict(list)
        for entry in entries:
            stops_it = entry.kind in (STOP, HOLD) or entry.verdict == Verdict.UNFIT
            if stops_it and (asset := tx.asset_of(entry)).kind == ESCALATOR:
                by_asset[asset].append(entry)
        return by_asset

    def subject(self, rulebook: Rulebook, asset: Asset) -> str:
        label = asset_label(rulebook, asset)
        return _("%(asset)s may not carry passengers") % {"asset": label}
