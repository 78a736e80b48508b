"""Holds, and waivers of periods that have no figure."""

from datetime import date, datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections import plugins
from inspections.errors import Refused
from inspections.journal.models import Entry, Hold, Waiver
from inspections.journal.signing import decide, propose
from inspections.journal.work import Work, require_plausible, writing
from inspections.logins.credentials import Signer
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
        if explain := plugins.own_holds.get(hold.entry.kind):
            way_out = explain(hold.entry)[1][0]
            message = _("A supervisor cannot lift this. Its way out is: %(action)s.")
            raise Refused("own_way_out", message % {"action": way_out})
        return decide(work, entry)


def mark_lifted(work: Work, entry: Entry) -> None:
    if not Hold.objects.filter(entry=entry.refers_to_id, lifted_by=None).update(lifted_by=entry):
        raise Refused("closed", _("This hold is already lifted."))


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
