"""Report a fault, and the ways out of a defect: repair, voiding, scrapping, more time."""

from contextlib import suppress
from datetime import date, datetime, timedelta
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.errors import Forbidden, Refused
from inspections.journal import findings
from inspections.journal.conditions import Clock, note_clock, note_date
from inspections.journal.fitting import detach
from inspections.journal.follow_ups import fresh_from, owe_after_work
from inspections.journal.models import Defect, Entry, Pending
from inspections.journal.models.entries import REJUDGEMENT
from inspections.journal.remeasuring import (
    remeasurement_problem,
    reopen_unproven_repairs,
    taken_with,
)
from inspections.journal.signing import decide, propose
from inspections.journal.work import Work, require_plausible, writing
from inspections.logins.credentials import Signer
from inspections.register.models import Asset, Person
from inspections.register.saving import require_known, save_logged
from inspections.rules.errors import InputError
from inspections.rules.schema import Right, Verdict

SEVERITIES = (Verdict.UNFIT, Verdict.RESTRICTED, Verdict.DEFECT)
INSTANT = timedelta(microseconds=1)


def report_fault(
    *,
    id: UUID,
    asset: Asset,
    description: str,
    severity: str,
    author: Person,
    now: datetime,
    place: str = "",
    remedy: str = "",
    speed_limit_kmh: int | None = None,
    performed_at: datetime | None = None,
    clock: Clock | None = None,
) -> Entry:
    """A fault that no list names, in the worker's own words."""
    require_known("severity", severity, SEVERITIES)
    with writing(by=author, now=now, assets=[asset]) as work:
        details = {"remedy": remedy, "speed_limit_kmh": speed_limit_kmh}
        content = {"remark": description, "verdict": severity, "place": place, "details": details}
        entry = work.draft_action(
            "fault", id, asset, Right.REPORT, performed_at=performed_at, **content
        )
        if first := work.retried(entry):
            return first
        list(note_date(work, entry))  # a fault is accepted however it is dated
        note_clock(entry, clock)
        if place.strip() and (ruler := work.ruler(asset)):
            # A place in the worker's own words stays as it is, and counts for the whole asset.
            with suppress(ValueError):
                span = ruler.parse(place)
                entry.place, entry.details["span"] = ruler.text(span), list(span)
        propose(work, entry)
        findings.add_finding(work, Defect(asset=asset), entry, severity, speed_limit_kmh)
        work.announce_failures([entry])
        return entry


def record_repair(
    *,
    id: UUID,
    defect: Defect,
    description: str,
    author: Person,
    now: datetime,
    remeasurement: Entry | None = None,
) -> Entry:
    """The defect stays open until a second person countersigns."""
    with writing(by=author, now=now, assets=[defect.asset]) as work:
        content = {"remark": description, "defect": defect, "refers_to": remeasurement}
        entry = work.draft_action("repair", id, defect.asset, Right.RECORD, **content)
        if first := work.retried(entry):
            return first
        defect = _still_open(entry)
        if problem := remeasurement_problem(defect, _remeasurement(entry)):
            raise InputError.at("remeasurement", problem)
        if defect.span:
            entry.details["mends"] = _extent(defect)
        propose(work, entry)
        # A fresh re-measurement shows the asset as the repair left it, so it can be the check owed.
        since = now
        if remeasurement and defect.needs_reading and remeasurement.counts_at >= fresh_from(work):
            since = remeasurement.counts_at - INSTANT
        owe_after_work(work, entry, since)
        return entry


def _extent(defect: Defect) -> list[object] | None:
    return [*defect.span, defect.severity] if defect.span else None


def close_as_repaired(work: Work, repair: Entry) -> None:
    # Looked at again, since the defect may have been seen once more while the repair waited.
    defect, reading = _still_open(repair), _remeasurement(repair)
    # A late entry may have made it longer or graver than what was repaired.
    has_grown = not defect.needs_reading and repair.details.get("mends") != _extent(defect)
    if defect.found_at > repair.counts_at or has_grown:
        message = _("The defect was found again after this repair. Reject it, and repair anew.")
        raise Refused("found_again", message)
    if problem := remeasurement_problem(defect, reading):
        raise Refused("remeasurement", problem)
    if reading and not all(each.stands for each in taken_with(reading, defect)):
        raise Refused("remeasurement", _("The re-measurement must be signed first."))
    _close([defect], repair)


def void_defect(
    *, id: UUID, defect: Defect, seen: str, reason: str, signer: Signer, now: datetime
) -> Entry:
    """For a typo or the wrong asset. `seen` is the defect's fingerprint as the signer saw it."""
    with writing(by=signer.person, now=now, assets=[defect.asset]) as work:
        content = {"remark": reason, "defect": defect}
        entry = work.draft_action("void", id, defect.asset, Right.SUPERVISE, **content)
        if first := work.retried(entry):
            return first
        defect = _still_open(entry)
        if seen != defect.fingerprint:
            raise Refused("changed", _("This defect has been found again. Look at it once more."))
        own = defect.findings.filter(entry__author=signer.person)
        if own.exclude(entry__kind=REJUDGEMENT).exists():
            raise Forbidden("own_work", _("Another supervisor must void what you found yourself."))
        return decide(work, entry)


def close_as_void(work: Work, entry: Entry) -> None:
    _close([_still_open(entry)], entry)
    reopen_unproven_repairs(work.asset_of(entry))


def extend_repair_date(
    *, id: UUID, defect: Defect, repair_by: date, reason: str, signer: Signer, now: datetime
) -> Entry:
    require_plausible("repair_by", repair_by.year)
    with writing(by=signer.person, now=now, assets=[defect.asset]) as work:
        content = {"remark": reason, "defect": defect, "details": {"repair_by": str(repair_by)}}
        entry = work.draft_action("extension", id, defect.asset, Right.SUPERVISE, **content)
        if first := work.retried(entry):
            return first
        if repair_by <= _still_open(entry).repair_by or repair_by < work.access.today:
            raise InputError.at("repair_by", _("Give a later date, and not one that has passed."))
        return decide(work, entry)


def move_repair_date(work: Work, entry: Entry) -> None:
    defect = _still_open(entry)
    defect.repair_by = date.fromisoformat(entry.details["repair_by"])
    defect.save()


def scrap_asset(*, id: UUID, asset: Asset, reason: str, signer: Signer, now: datetime) -> Entry:
    """Ends the asset's service for good, takes it off its parent and closes its defects."""
    with writing(by=signer.person, now=now, assets=[asset]) as work:
        entry = work.draft_action("scrapping", id, asset, Right.SUPERVISE, remark=reason)
        if first := work.retried(entry):
            return first
        if work.asset_of(entry).status == Asset.Status.SCRAPPED:
            raise Refused("scrapped", _("This asset has been scrapped."))
        return decide(work, entry)


def close_as_scrapped(work: Work, entry: Entry) -> None:
    asset = work.asset_of(entry)
    if asset.fitted:
        raise Refused("has_parts", _("Remove its parts first."))
    scrapped = {"status": Asset.Status.SCRAPPED}
    save_logged(asset, scrapped, unit=asset.unit, by=work.access.person, now=work.now)
    detach(work, asset, entry)
    _close(list(Defect.objects.filter(asset=asset, closed_by=None)), entry)


def _remeasurement(repair: Entry) -> Entry | None:
    return Entry.objects.with_state().filter(id=repair.refers_to_id or 0).first()


def _still_open(entry: Entry) -> Defect:
    defect = Defect.objects.get(id=entry.defect_id or 0)
    if defect.closed_by_id:
        raise Refused("closed", _("This defect is already closed."))
    return defect


def _close(defects: list[Defect], entry: Entry) -> None:
    Defect.objects.filter(id__in=[defect.id for defect in defects]).update(closed_by=entry)
    Pending.objects.filter(entry__defect__in=defects).delete()
