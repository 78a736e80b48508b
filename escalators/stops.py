"""A sudden stop holds the escalator until its cause is recorded and removed."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from django.urls import reverse
from django.utils.translation import gettext as _

from escalators.kinds import CLEARED, ESCALATOR, PRESTART, RESTART, STOP
from inspections.deadlines.describing import form_url
from inspections.duty import outages
from inspections.duty.models import Outage
from inspections.errors import Refused
from inspections.journal.conditions import note_date
from inspections.journal.describing import Fact, time_text
from inspections.journal.follow_ups import owe_after_work
from inspections.journal.models import Entry
from inspections.journal.running import refuse_future
from inspections.journal.signing import decide
from inspections.journal.work import Work, writing
from inspections.logins.credentials import Signer
from inspections.plugins import Link
from inspections.register.models import Asset, Person
from inspections.register.saving import require_known
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


def require_escalator(asset: Asset) -> None:
    if asset.kind != ESCALATOR:
        raise InputError.at("", _("This procedure is not for this kind of asset."))


def record_stop(
    *,
    id: UUID,
    escalator: Asset,
    author: Person,
    now: datetime,
    stopped_at: datetime | None = None,
    remark: str = "",
) -> Entry:
    """Like any failure, it counts at once, however it is dated."""
    require_escalator(escalator)
    with writing(by=author, now=now, assets=[escalator]) as work:
        content = {"performed_at": stopped_at, "remark": remark}
        entry = work.draft_action(STOP, id, escalator, Right.REPORT, **content)
        if first := work.retried(entry):
            return first
        list(note_date(work, entry))
        entry.signers = []
        work.write([entry])
        Outage.objects.create(asset=escalator, entry=entry)
        outages.begin(work, entry, at=entry.counts_at)
        work.announce_failures([entry])
        return entry


def clear_stop(
    *,
    id: UUID,
    stop: Outage,
    cause: str,
    signer: Signer,
    now: datetime,
    remedy: str = "",
    restart: bool = False,
    cleared_at: datetime | None = None,
) -> Entry:
    """With `restart`, the cause is not removed: the rulebook must allow that for it."""
    if stop.entry.kind != STOP:
        raise InputError.at("", _("This is not a sudden stop."))
    with writing(by=signer.person, now=now, assets=[stop.asset]) as work:
        details = {"cause": cause, "remedy": remedy}
        content = {"refers_to": stop.entry, "performed_at": cleared_at, "details": details}
        kind = RESTART if restart else CLEARED
        entry = work.draft_action(kind, id, stop.asset, Right.RECORD, **content)
        if first := work.retried(entry):
            return first
        require_known("cause", cause, work.rulebook.contents.stop_causes)
        outages.still_out(stop.entry)
        refuse_future("cleared_at", entry)
        if entry.performed_at < stop.entry.counts_at.replace(second=0, microsecond=0):
            raise InputError.at("cleared_at", _("The end is before the start."))
        if restart:
            _require_restart_allowed(work, stop, cause)
        elif not remedy.strip():
            raise InputError.at("remedy", _("Say how the cause was removed."))
        entry.sheet = stop.entry.sheet
        return decide(work, entry, lambda: Outage.objects.filter(id=stop.id).update(ending=entry))


def _require_restart_allowed(work: Work, stop: Outage, cause: str) -> None:
    if not work.rulebook.contents.stop_causes[cause].one_restart:
        raise InputError.at("restart", _("The rules allow no restart after this cause."))
    stops = Outage.objects.filter(asset=stop.asset_id, entry__kind=STOP).exclude(id=stop.id)
    last = stops.exclude(ended_at=None).select_related("ending").order_by("ended_at").last()
    if last and last.ending and last.ending.kind == RESTART:
        day = work.metro.calendar.operating_day
        if day(last.ending.counts_at) >= day(stop.entry.counts_at):
            raise Refused("restarted", _("It has had its one restart. Find and remove the cause."))


def end_stop(work: Work, ending: Entry) -> None:
    assert ending.refers_to is not None
    at = max(ending.counts_at, ending.refers_to.counts_at)
    outages.end(ending, at)
    owe_after_work(work, ending, at)


def forget_stop(_work: Work, stop: Entry) -> None:
    Outage.objects.filter(entry=stop).delete()


def explain_stop(entry: Entry) -> tuple[str, Link]:
    text = _("Stopped suddenly at %(time)s.") % {"time": time_text(entry.counts_at)}
    way_out = (_("Record the cause"), reverse("stop-clear", args=[entry.uuid]))
    return f"{text} {entry.remark}".strip(), way_out


def stop_links(entry: Entry) -> list[Link]:
    return [explain_stop(entry)[1]] if entry.outage.state == Outage.State.OUT_OF_USE else []


def cause_label(ending: Entry) -> str:
    return str(ending.rulebook.contents.stop_causes[ending.details["cause"]].label)


def ending_facts(entry: Entry) -> Iterator[Fact]:
    yield _("Cause"), cause_label(entry)


def ending_links(entry: Entry) -> list[Link]:
    return [(_("Pre-start check"), form_url(entry.asset, PRESTART))] if entry.asset else []
