"""Permits to move while blocked. They lift no block."""

from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections import plugins
from inspections.errors import Refused
from inspections.journal.chain import instant
from inspections.journal.models import Entry, Permit
from inspections.journal.signing import propose
from inspections.journal.work import Work, require_plausible, writing
from inspections.register.models import Asset, Person
from inspections.register.saving import require_known
from inspections.rules.errors import InputError
from inspections.rules.schema import Right, Verdict


def request_permit(
    *,
    id: UUID,
    asset: Asset,
    purpose: str,
    expires_at: datetime,
    conditions: str,
    author: Person,
    now: datetime,
) -> Entry:
    require_known("purpose", purpose, Permit.Purpose.values)
    require_plausible("expires_at", expires_at.year)
    with writing(by=author, now=now, assets=[asset]) as work:
        details = {"purpose": purpose, "expires_at": instant(expires_at)}
        entry = work.draft_action(
            "permit", id, asset, Right.REPORT, remark=conditions, details=details
        )
        if first := work.retried(entry):
            return first
        if expires_at <= now:
            raise InputError.at("expires_at", _("This time has already passed."))
        entry.details |= _permit_terms(work, entry)
        return propose(work, entry)


def _permit_terms(work: Work, entry: Entry) -> dict[str, list[int]]:
    """The asset with its parts, and those of them whose work may be done under the permit."""
    asset = work.asset_of(entry)
    terms = plugins.permit_terms.get(entry.details["purpose"])
    permitted = terms(work, asset) if terms else asset.with_parts()
    return {
        "assets": [member.id for member in asset.with_parts()],
        "permitted": [member.id for member in permitted],
    }


def grant_permit(work: Work, entry: Entry) -> None:
    if any(entry.details[key] != now for key, now in _permit_terms(work, entry).items()):
        message = _("This has been changed since it was proposed. Reject it, and propose anew.")
        raise Refused("changed", message)
    Permit.objects.create(
        asset=work.asset_of(entry),
        entry=entry,
        purpose=entry.details["purpose"],
        granted_at=work.now,
        expires_at=datetime.fromisoformat(entry.details["expires_at"]),
    )


def end_permits(work: Work, asset: Asset) -> None:
    """Its own, and those of whatever it is fitted to."""
    live = Permit.objects.filter(asset__in=[asset, *asset.parents()], expires_at__gt=work.now)
    live.update(expires_at=work.now)


def end_on_new_block(work: Work, failures: list[Entry]) -> None:
    """Its signer knew nothing of this."""
    for entry in failures:
        if entry.verdict == Verdict.UNFIT or entry.kind == "hold":
            end_permits(work, work.asset_of(entry))
