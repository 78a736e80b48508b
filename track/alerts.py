"""Dispatchers hear at once of whatever closes or restricts a track."""

from collections import defaultdict

from django.utils.translation import gettext as _

from inspections.journal.alerting import mail_findings
from inspections.journal.models import Entry
from inspections.journal.work import Work
from inspections.register.access import holders_of, people_over
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.schema import Right, Verdict
from track.kinds import PLACEABLE, TRACK
from track.situation import tracks_under

GRAVE = (Verdict.UNFIT, Verdict.RESTRICTED)


def alert_dispatchers(work: Work, entries: list[Entry]) -> None:
    def subject(asset: Asset) -> str:
        message = _("%(asset)s has a new finding that affects traffic")
        return message % {"asset": asset_label(work.rulebook, asset)}

    by_asset = defaultdict(list)
    for entry in entries:
        # An incomplete entry may hold a grave finding under its own verdict.
        verdicts = {entry.verdict, *(result.outcome for result in entry.judged)}
        is_grave = entry.kind == "hold" or not verdicts.isdisjoint(GRAVE)
        if is_grave and (asset := work.asset_of(entry)).kind in (TRACK, *PLACEABLE):
            by_asset[asset].append(entry)
    dispatchers = holders_of(Right.DISPATCH, work.metro, work.now) if by_asset else []
    for asset, failures in by_asset.items():
        concerned = [asset, *tracks_under([asset])]
        people = {person for each in concerned for person in people_over(each, dispatchers)}
        mail_findings(work, people, asset, failures, subject)
