"""Take equipment out of use with consent, and put it back once that is countersigned."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.deadlines.models import Completion
from inspections.duty.models import Outage
from inspections.errors import Refused
from inspections.journal.assets import require_not_scrapped
from inspections.journal.chain import instant
from inspections.journal.describing import Fact, title_of
from inspections.journal.follow_ups import fresh_from, owe_after_work
from inspections.journal.models import Entry, Hold, Pending
from inspections.journal.phoning import as_sender, decide_or_relay
from inspections.journal.readiness import Blocker, NotReady, readiness_of
from inspections.journal.work import Work, require_plausible, writing
from inspections.logins.credentials import Signer
from inspections.plugins import Link
from inspections.register.models import Asset, Metro, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right

ISOLATION, MAINTENANCE = "isolation", "maintenance"
ENDINGS = {ISOLATION: "restoration", MAINTENANCE: "return_to_service"}
BY_PHONE = (ISOLATION, ENDINGS[ISOLATION])


def request_outage(
    *,
    id: UUID,
    asset: Asset,
    reason: str,
    signer: Signer,
    now: datetime,
    planned_until: datetime | None = None,
    sender: Person | None = None,
) -> Entry:
    """The work may begin once it has all its signatures. `sender` made it by phone."""
    require_plausible("planned_until", (planned_until or now).year)
    with writing(by=signer.person, now=now, assets=[asset]) as work:
        asset = work.assets[asset.id]
        content = {
            "remark": reason,
            "details": {"planned_until": planned_until and instant(planned_until)},
        }
        kind = work.rulebook.kinds[asset.kind].outage
        entry = _speaker(work, sender, asset, kind).draft_action(
            kind, id, asset, Right.REPORT, **content
        )
        if first := work.retried(entry):
            return first
        require_not_scrapped(asset)
        if planned_until and planned_until <= now:
            raise InputError.at("planned_until", _("This time has already passed."))
        if Outage.objects.open().filter(asset=asset, entry__kind=kind).exists():
            raise Refused("out_of_use", _("It is already out of use, or that awaits consent."))
        return decide_or_relay(work, entry, lambda: Outage.objects.create(asset=asset, entry=entry))


def _speaker(work: Work, sender: Person | None, asset: Asset, kind: str) -> Work:
    if sender and kind not in BY_PHONE:
        raise InputError.at("sender", _("This entry cannot be made by phone."))
    return as_sender(work, sender, asset)


def begin(work: Work, entry: Entry, at: datetime | None = None) -> None:
    Outage.objects.filter(entry=entry).update(began_at=at or work.now)
    Hold.objects.create(asset=work.asset_of(entry), entry=entry)
    owe_after_work(work, entry, at or work.now)


def request_return(
    *,
    id: UUID,
    outage: Outage,
    work_done: str,
    signer: Signer,
    now: datetime,
    test: str = "",
    adjusted: bool = False,
    sender: Person | None = None,
) -> Entry:
    """`test` says how it was tried. `adjusted` says that its readings start anew."""
    if (kind := ENDINGS.get(outage.entry.kind)) is None:
        raise Refused("own_way_out", _("This is not ended by a return to use."))
    if outage.entry.kind == ISOLATION and not test.strip():
        raise InputError.at("test", _("Say how it was tested."))
    with writing(by=signer.person, now=now, assets=[outage.asset]) as work:
        asset, details = work.assets[outage.asset_id], {"test": test, "adjusted": adjusted}
        content = {"remark": work_done, "refers_to": outage.entry, "details": details}
        entry = _speaker(work, sender, asset, kind).draft_action(
            kind, id, asset, Right.REPORT, **content
        )
        if first := work.retried(entry):
            return first
        _require_clear(work, still_out(outage.entry))
        _require_fresh_checks(work, asset)
        entry.sheet = outage.entry.sheet
        row = Outage.objects.filter(id=outage.id)
        return decide_or_relay(work, entry, lambda: row.update(ending=entry))


def _require_fresh_checks(work: Work, asset: Asset) -> None:
    """One made as the work began says nothing of how it was left."""
    lately = Completion.objects.filter(asset=asset, done_at__gte=fresh_from(work))
    for key in work.rulebook.kinds[asset.kind].after_work:
        if not lately.filter(procedure__in=work.rulebook.counting_as(key)).exists():
            message = _("“%(work)s” must be done after the work, and in the last %(n)s minutes.")
            words = {
                "work": work.rulebook.procedures[key].label,
                "n": work.rulebook.settings.fresh_minutes,
            }
            raise Refused("stale_check", message % words)


def still_out(entry: Entry) -> Outage:
    outage = Outage.objects.filter(entry=entry).first()
    if outage is None or outage.state != Outage.State.OUT_OF_USE:
        raise Refused("not_out", _("It is not out of use, or its return awaits a signature."))
    return outage


def hindrances(asset: Asset, metro: Metro, now: datetime) -> list[Blocker]:
    """All that blocks it, but for work that has a return of its own. It comes with its parts."""
    [readiness] = readiness_of([asset], metro=metro, now=now)
    return [b for b in readiness.blockers if not (b.hold and b.hold.entry.kind in ENDINGS)]


def _require_clear(work: Work, outage: Outage) -> None:
    if blockers := hindrances(work.assets[outage.asset_id], work.metro, work.now):
        message = _("It cannot go back into use while anything else blocks it.")
        raise NotReady("not_ready", message, blockers, work.metro)


def put_back(work: Work, ending: Entry) -> None:
    _require_clear(work, Outage.objects.get(ending=ending))
    end(ending, work.now)


def end(ending: Entry, at: datetime) -> None:
    Outage.objects.filter(entry=ending.refers_to_id or 0).update(ending=ending, ended_at=at)
    Hold.objects.filter(entry=ending.refers_to_id).update(lifted_by=ending)


def disown(work: Work, message: Entry) -> None:
    """Where the sender denies having reported the work finished, it is out of use again."""
    ending = message.refers_to
    if ending and ending.kind in ENDINGS.values():
        Pending.objects.filter(entry=ending).delete()
        Outage.objects.filter(ending=ending).update(ended_at=None)
        Hold.objects.filter(lifted_by=ending).update(lifted_by=None)


def explain_hold(entry: Entry) -> tuple[str, Link]:
    text = f"{title_of(entry)}, {entry.author_name}: {entry.remark}"
    ending = entry.rulebook.actions[ENDINGS[entry.kind]].label
    return text, (ending, reverse("outage-end", args=[entry.uuid]))


def way_back(entry: Entry) -> list[Link]:
    return [explain_hold(entry)[1]] if entry.outage.state == Outage.State.OUT_OF_USE else []


def ending_facts(entry: Entry) -> Iterator[Fact]:
    if entry.details["test"]:
        yield _("How it was tested"), entry.details["test"]
    if entry.details["adjusted"]:
        yield _("The brake was adjusted"), _("yes")
