"""Whether assets were in service at an earlier moment, by the log of changes."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

from inspections.register.models import Asset, Change


class PastStatuses:
    def __init__(self, assets: Iterable[Asset]) -> None:
        self.changes = defaultdict[int, list[tuple[datetime, str]]](list)
        logged = Change.objects.filter(record="asset", record_id__in=[each.id for each in assets])
        for change in logged.filter(before__has_key="status").order_by("id"):
            self.changes[change.record_id].append((change.at, change.before["status"]))

    def was_in_service(self, asset: Asset, moment: datetime) -> bool:
        later = (before for at, before in self.changes[asset.id] if at > moment)
        return next(later, asset.status) == Asset.Status.IN_SERVICE
