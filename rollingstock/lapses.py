"""What happens to a train that is out when its records change."""

from datetime import datetime
from typing import Any

from django.db.models import F, QuerySet

from inspections.database.queries import prepared
from inspections.deadlines.models import Turn
from inspections.deadlines.schedule import hours_left
from inspections.journal.transaction import JournalListener, JournalTransaction
from inspections.mileage.counting import close_turn
from inspections.mileage.usage import span_of, usage_of
from inspections.readiness.blockers import readiness_of
from inspections.register.models import Asset
from rollingstock.formation import formation_of, places_of
from rollingstock.models import TRAINS, Release


@prepared
def _live(trains: list[int], now: datetime) -> QuerySet[Any]:
    live = Release.objects.filter(train__among=trains, lapsed_at=None, valid_until__gt=now)
    return live.with_plan().annotate(closed_at=F("entry__turn__closed_at"))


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
            if release.places != places_of(formation_of(readiness.asset, tx.rulebook)):
                end_release(tx, release, Release.Lapse.REFORMED)
            elif release.closed_at or not release.is_planned:
                end_release(tx, release, Release.Lapse.RETURNED)
            elif readiness.blockers:
                first = readiness.blockers[0]
                cause = first.defect or first.hold or first.follow_up  # none where the clock did it
                release.lapsed_by_id = cause.entry_id if cause else None
                end_release(tx, release, Release.Lapse.BLOCKED)
            else:
                _keep_within_hours_left(tx, release, readiness.asset)


def _keep_within_hours_left(tx: JournalTransaction, release: Release, train: Asset) -> None:
    """A late figure, annulled work or a shorter period may leave fewer than the turn is long."""
    if (left := hours_left(train, tx.metro)) is not None and left >= 0:
        turn = Turn.objects.select_related("entry").get(entry=release.entry_id)
        latest = turn.departs_at + span_of(left + usage_of(turn.entry).hours)
        if latest < turn.returns_at:
            release.valid_until = turn.returns_at = latest
            release.save(update_fields=["valid_until"])
            turn.save(update_fields=["returns_at"])


def end_release(tx: JournalTransaction, release: Release, why: Release.Lapse) -> None:
    release.lapse, release.lapsed_at = why, tx.now
    release.save(update_fields=["lapse", "lapsed_at", "lapsed_by"])
    close_turn(tx, release.entry_id)
