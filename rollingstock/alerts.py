"""Dispatchers hear at once of a finding on a train that is out."""

from django.utils.translation import gettext as _

from inspections.journal.models import Entry
from inspections.journal.transaction import JournalTransaction
from inspections.notifications.alerts import DispatcherAlert, by_head
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from rollingstock.models import Release


class TrainAlert(DispatcherAlert):
    def affecting_traffic(
        self, tx: JournalTransaction, entries: list[Entry]
    ) -> dict[Asset, list[Entry]]:
        """A train counts as out from its release until its run is entered or its turn ends."""
        by_train = by_head(tx, entries)
        today = Release.objects.filter(train__in=list(by_train), valid_until__gt=tx.now)
        out = set(today.planned().values_list("train", flat=True))
        return {train: failures for train, failures in by_train.items() if train.id in out}

    def subject(self, rulebook: Rulebook, asset: Asset) -> str:
        return _("Train %(number)s is out, and has a new finding") % {"number": asset}
