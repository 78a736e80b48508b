"""What happens to a train that is out when its records change."""

from collections import defaultdict
from datetime import datetime

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.journal.alerting import mail_findings
from inspections.journal.models import Entry
from inspections.journal.readiness import readiness_of
from inspections.journal.work import Work
from inspections.queries import prepared
from inspections.register.access import holders_of, people_over
from inspections.register.models import Asset
from inspections.rules.schema import Right
from rollingstock.formation import formation_of, places_of
from rollingstock.models import TRAINS, Release


@prepared
def _live(trains: list[int], now: datetime) -> QuerySet[Release]:
    return Release.objects.filter(
        train__among=trains, lapsed_at=None, valid_until__gt=now
    ).with_plan()


def lapse_releases(work: Work, heads: list[Asset]) -> None:
    trains = {head.id: head for head in heads if head.kind in TRAINS}
    releases = _live(trains=list(trains), now=work.now) if trains else []
    if not releases:
        return
    out = [trains[release.train_id] for release in releases]
    states = readiness_of(out, metro=work.metro, now=work.now)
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
        release.lapsed_at = work.now
        release.save()


def alert_dispatchers(work: Work, entries: list[Entry]) -> None:
    """A train counts as out from its release until its run is entered or the day ends."""
    by_train = defaultdict(list)
    for entry in entries:
        asset = work.asset_of(entry)
        by_train[asset.head or asset].append(entry)
    today = Release.objects.filter(train__in=list(by_train), valid_until__gt=work.now)
    out = set(today.planned().values_list("train", flat=True))
    dispatchers = holders_of(Right.DISPATCH, work.metro, work.now) if out else []
    for train, failures in by_train.items():
        if train.id in out:
            mail_findings(work, people_over(train, dispatchers), train, failures, _subject)


def _subject(train: Asset) -> str:
    return _("Train %(number)s is out, and has a new finding") % {"number": train}
