"""Dispatchers hear at once of whatever stops an escalator."""

from django.utils.translation import gettext as _

from escalators.kinds import ESCALATOR, STOP
from inspections.journal.alerting import mail_findings
from inspections.journal.models import Entry
from inspections.journal.work import Work
from inspections.register.access import holders_of, people_over
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.schema import Right, Verdict


def alert_dispatchers(work: Work, entries: list[Entry]) -> None:
    def subject(asset: Asset) -> str:
        label = ", ".join(
            filter(None, (asset_label(work.rulebook, asset), str(asset.station or "")))
        )
        return _("%(asset)s may not carry passengers") % {"asset": label}

    stopping = [e for e in entries if e.kind in (STOP, "hold") or e.verdict == Verdict.UNFIT]
    assets = {work.asset_of(e) for e in stopping if e.asset_was["kind"] == ESCALATOR}
    dispatchers = holders_of(Right.DISPATCH, work.metro, work.now) if assets else []
    for asset in assets:
        own = [entry for entry in stopping if entry.asset_id == asset.id]
        mail_findings(work, people_over(asset, dispatchers), asset, own, subject)
