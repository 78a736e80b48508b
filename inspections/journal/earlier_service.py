"""Service done before the records began."""

from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.deadlines.models import Completion, Run
from inspections.deadlines.schedule import refresh_deadlines
from inspections.journal.corrections import as_correction, time_of_work
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION
from inspections.journal.running import refuse_future, usage_details, usage_of
from inspections.journal.signing import propose
from inspections.journal.work import Work, writing
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.judging import find_procedure
from inspections.rules.periods import Usage
from inspections.rules.schema import Right


def record_last_service(
    *,
    id: UUID,
    asset: Asset,
    procedure: str,
    done_at: datetime,
    since: Usage,
    basis: str,
    author: Person,
    now: datetime,
    corrects: Entry | None = None,
    sheet: UUID | None = None,
) -> Entry:
    """Work known from older books. It covers the asset and those of its parts that it suits.

    `since` is the running from then until the first run recorded here.
    """
    # A correction speaks of the same parts as before, wherever they are now.
    served_then = Asset.objects.filter(
        id__in=corrects.details.get("assets", []) if corrects else []
    )
    with writing(by=author, now=now, assets=[asset, *served_then]) as work:
        entry = work.draft_action(
            "last_service",
            id,
            asset,
            Right.REGISTER,
            performed_at=time_of_work(done_at, corrects),
            details={"procedure": procedure, **usage_details(since)},
            remark=basis,
            corrects=corrects,
        )
        if first := work.retried(entry):
            return first
        entry.sheet = sheet or entry.sheet
        refuse_future("done_at", entry)
        kinds = find_procedure(work.rulebook, procedure).spec.kinds
        periods = (p for p in work.rulebook.periods.values() if procedure in p.procedures)
        if any(period.every and period.every.operating_days for period in periods):
            raise InputError.at("procedure", _("A daily check must be recorded with its readings."))
        parts = served_then if corrects else work.asset_of(entry).with_parts()
        served = [part for part in parts if part.kind in kinds]
        if not served:
            raise InputError.at("procedure", _("This procedure is not for this kind of asset."))
        if corrects:
            as_correction(work, entry)
        _require_before_the_records(served, entry)
        entry.details |= {
            "assets": [part.id for part in served],
            "covers": ", ".join(map(str, served)),
        }
        return propose(work, entry)


def _require_before_the_records(served: list[Asset], entry: Entry) -> None:
    """Or it would be a way round the readings and signers that the work itself needs."""
    before = entry.performed_at
    ran = Run.objects.filter(asset__in=served, ended_at__lte=before)
    inspected = Entry.objects.filter(
        asset__in=served, kind=INSPECTION, performed_at__lte=before, refers_to=None
    )
    if ran.exists() or inspected.exists():
        message = _("Records were already kept here by then. Record this work as an inspection.")
        raise InputError.at("done_at", message)


def credit_last_service(work: Work, entry: Entry) -> None:
    versions = [entry, *entry.earlier_versions]
    Completion.objects.filter(entry__in=versions).delete()
    usage = usage_of(entry)
    Completion.objects.bulk_create(
        Completion(
            entry=entry,
            asset_id=asset_id,
            procedure=entry.details["procedure"],
            done_at=entry.counts_at,
            hours_since=usage.hours,
            km_since=usage.km,
        )
        for asset_id in entry.details["assets"]
    )
    touched = {asset_id for version in versions for asset_id in version.details["assets"]}
    refresh_deadlines(Asset.objects.filter(id__in=touched), metro=work.metro, now=work.now)
