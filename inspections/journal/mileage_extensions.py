"""Leave to run past a distance limit, until the work is next done."""

from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.deadlines.models import Extension
from inspections.deadlines.schedule import Standing, refresh_deadlines, standings
from inspections.errors import Refused
from inspections.journal.chain import instant
from inspections.journal.models import Entry
from inspections.journal.running import amount_text
from inspections.journal.signing import propose
from inspections.journal.work import Work, writing
from inspections.register.models import Asset, Person
from inspections.register.saving import require_known
from inspections.rules.errors import InputError
from inspections.rules.numbers import decimal_text
from inspections.rules.schema import Right
from inspections.rules.wording import number_text


def request_mileage_extension(
    *,
    id: UUID,
    asset: Asset,
    period: str,
    limit_km: Decimal,
    agreement: str,
    reason: str,
    author: Person,
    now: datetime,
) -> Entry:
    """It covers the asset and those of its parts that have the period. No date moves."""
    with writing(by=author, now=now, assets=[asset]) as work:
        details = {"period": period, "limit_km": amount_text("limit_km", limit_km)}
        content = {"remark": reason, "details": details | {"agreement": agreement}}
        entry = work.draft_action("mileage_extension", id, asset, Right.REGISTER, **content)
        if first := work.retried(entry):
            return first
        if not agreement.strip():
            raise InputError.at("agreement", _("This field is required."))
        require_known("period", period, work.rulebook.periods)
        if not work.rulebook.periods[period].can_be_extended:
            raise InputError.at("period", _("This period has no distance that may be extended."))
        covered = _standings(work, work.asset_of(entry).with_parts(), period)
        if not covered:
            raise InputError.at("period", _("This work has no record here to count from."))
        every = work.rulebook.periods[period].every
        assert every is not None
        if limit_km <= every.last_km:
            message = _("Give a limit above the present one, %(km)s km.")
            raise InputError.at("limit_km", message % {"km": number_text(every.last_km)})
        entry.details |= {
            "norm_km": decimal_text(every.last_km),
            "assets": [standing.asset.id for standing in covered],
            "cycles": _cycles(covered),
            "covers": ", ".join(str(standing.asset) for standing in covered),
        }
        return propose(work, entry)


def _standings(work: Work, assets: list[Asset], period: str) -> list[Standing]:
    return [s for s in standings(assets, metro=work.metro) if s.key == period and s.due.done_at]


def _cycles(covered: list[Standing]) -> list[str]:
    return [instant(standing.due.done_at) for standing in covered if standing.due.done_at]


def grant_mileage_extension(work: Work, entry: Entry) -> None:
    details = entry.details
    assets = [work.assets[asset] for asset in details["assets"]]
    covered = _standings(work, assets, details["period"])
    if _cycles(covered) != details["cycles"] or not covered[0].period.can_be_extended:
        message = _("This has been changed since it was proposed. Reject it, and propose anew.")
        raise Refused("changed", message)
    Extension.objects.bulk_create(
        Extension(
            entry=entry,
            asset=standing.asset,
            period=standing.key,
            cycle=datetime.fromisoformat(cycle),
            limit_km=Decimal(details["limit_km"]),
        )
        for standing, cycle in zip(covered, details["cycles"], strict=True)
    )
    refresh_deadlines(assets, metro=work.metro, now=work.now)
