"""What happens to a train that is out when its records change."""

from datetime import datetime

from django.db.models import QuerySet

from inspections.database.queries import prepared
from inspections.journal.transaction import JournalListener, JournalTransaction
from inspections.readiness.blockers import readiness_of
from inspections.register.models import Asset
from rollingstock.formation import formation_of, places_of
from rollingstock.models import TRAINS, Release


@prepared
def _live(trains: list[int], now: datetime) -> QuerySet[Release]:
    return Release.objects.filter(
        train__among=trains, lapsed_at=None, valid_until__gt=now
    ).with_plan()


class ReleaseLapses(JournalListener):
    """Ends a release once its train is blocked, re-formed or back from its run."""

    def assets_touched(self, tx: JournalTransaction, heads: list[Asset]) -> None:
        trains = {head.id: head for head in heads if head.kind in TRAINS}
        releases = _live(trains=list(trains), now=tx.now) if trains else []
        if not releases:
            return
        out = [trains[release.train_id] for release in releases]
        states = readiness_of(out, metro=tx.metro, now=tx.now)
        for release, readiness in zip(releases, states, strict=True):
            if release.places != places_of(formation_of(readiness.asset)):
                release.lapse = Release.Lapse.REFORMED
            elif not release.is_planned:
                release.lapse = Release.Lapse.RETURNED
            elif readiness.blockers:
                release.lapse = Release.Lapse.BLOCKED
                first = readiness.blockers[0]
                cause = first.defect or first.hold or first.follow_up  # none where the clock did it
                release.lapsed_by_id = cause.entry_id if cause else None
            else:
                continue
            release.lapsed_at = tx.now
            release.save()
