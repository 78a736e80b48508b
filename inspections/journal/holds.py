"""Holds, permits to move while blocked, and waivers of periods that have no figure."""

from datetime import date, datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections import plugins
from inspections.errors import Refused
from inspections.journal.chain import instant
from inspections.journal.models import Entry, Hold, Permit, Waiver
from inspections.journal.signing import decide, propose
from inspections.journal.work import Work, require_plausible, writing
from inspections.register.credentials import Signer
from inspections.register.models import Asset, Person, Unit
from inspections.register.saving import require_known
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


def place_hold(*, id: UUID, asset: Asset, reason: str, author: Person, now: datetime) -> Entry:
    with writing(by=author, now=now, assets=[asset]) as work:
        entry = work.draft_action("hold", id, asset, Right.REPORT, remark=reason)
        if first := work.retried(entry):
            return first
        propose(work, entry)
        Hold.objects.create(asset=asset, entry=entry)
        work.announce_failures([entry])
        return entry


def lift_hold(*, id: UUID, hold: Hold, reason: str, signer: Signer, now: datetime) -> Entry:
    with writing(by=signer.person, now=now, assets=[hold.asset]) as work:
        content = {"remark": reason, "refers_to": hold.entry}
        entry = work.draft_action("lifting", id, hold.asset, Right.SUPERVISE, **content)
        if first := work.retried(entry):
            return first
        # Unless the rulebook has since dropped the procedure, so that no such entry can be made.
        if hold.family in work.rulebook.procedures:
            raise Refused("incomplete", _("Only a later complete entry clears an incomplete one."))
        return decide(work, entry)


def mark_lifted(work: Work, entry: Entry) -> None:
    if not Hold.objects.filter(entry=entry.refers_to_id, lifted_by=None).update(lifted_by=entry):
        raise Refused("closed", _("This hold is already lifted."))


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


def request_waiver(
    *, id: UUID, unit: Unit, period: str, last_day: date, reason: str, author: Person, now: datetime
) -> Entry:
    require_plausible("last_day", last_day.year)
    with writing(by=author, now=now, units=[unit]) as work:
        details = {"period": period, "last_day": str(last_day)}
        entry = work.draft_action(
            "waiver", id, unit, Right.REGISTER, remark=reason, details=details
        )
        if first := work.retried(entry):
            return first
        require_known("period", period, work.rulebook.periods)
        if work.rulebook.periods[period].is_set:
            raise InputError.at("period", _("Only a period that has no figure can be waived."))
        if last_day < work.access.today:
            raise InputError.at("last_day", _("This time has already passed."))
        return propose(work, entry)


def grant_waiver(work: Work, entry: Entry) -> None:
    Waiver.objects.create(
        unit=entry.journal.unit,
        entry=entry,
        period=entry.details["period"],
        last_day=date.fromisoformat(entry.details["last_day"]),
    )
