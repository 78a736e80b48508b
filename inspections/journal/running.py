"""Hours and distance run, and service done before the records began."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.deadlines.models import Completion, Run
from inspections.deadlines.schedule import refresh_deadlines
from inspections.journal.corrections import as_correction, time_of_work
from inspections.journal.inspecting import CLOCK_SLACK
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION
from inspections.journal.signing import propose
from inspections.journal.work import Work, require_plausible, writing
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.judging import find_procedure
from inspections.rules.numbers import decimal_text
from inspections.rules.periods import Usage
from inspections.rules.schema import Right

MAX_AMOUNT = 10**8
LONGEST_DAY = 25  # hours, when the clocks go back


def usage_details(usage: Usage) -> dict[str, str]:
    amounts = {"hours": usage.hours, "km": usage.km}
    for name, amount in amounts.items():
        if not 0 <= amount < MAX_AMOUNT or amount != round(amount, 2):
            raise InputError.at(name, _("Give a number from zero up, to two decimal places."))
    return {name: decimal_text(amount) for name, amount in amounts.items()}


def usage_of(entry: Entry) -> Usage:
    return Usage(Decimal(entry.details["hours"]), Decimal(entry.details["km"]))


def record_run(
    *,
    id: UUID,
    asset: Asset,
    usage: Usage,
    author: Person,
    now: datetime,
    ended_at: datetime | None = None,
    planned_in: Entry | None = None,
    remark: str = "",
    corrects: Entry | None = None,
) -> Entry:
    """Credit an asset and its parts. The figures replace those planned in a release, if named."""
    earlier = corrects or planned_in
    # Cars that ran then may be in other trains by now.
    ran_then = Asset.objects.filter(id__in=earlier.details.get("assets", []) if earlier else [])
    with writing(by=author, now=now, assets=[asset, *ran_then]) as work:
        entry = work.draft_action(
            "run",
            id,
            asset,
            Right.RECORD,
            performed_at=time_of_work(ended_at, corrects),
            details=usage_details(usage),
            refers_to=corrects.refers_to if corrects else planned_in,
            remark=remark,
            corrects=corrects,
        )
        if first := work.retried(entry):
            return first
        _refuse_future("ended_at", entry)
        if corrects:
            as_correction(work, entry, supervised=corrects.kind != "run" or _may_lower(entry))
        elif planned_in and not planned_runs(asset).contains(planned_in):
            raise InputError.at("release", _("That release has no planned figures to replace."))
        elif planned_in and entry.performed_at < planned_in.performed_at:
            raise InputError.at("ended_at", _("The run cannot end before its release."))
        ran = earlier.details["assets"] if earlier else _ids(work.asset_of(entry).with_parts())
        entry.details["assets"] = ran
        if entry.refers_to and usage.hours > LONGEST_DAY:
            raise InputError.at("hours", _("A release is for some part of one operating day."))
        if corrects:
            _count_the_greater(work, entry)
        return propose(work, entry)


def _ids(assets: Iterable[Asset]) -> list[int]:
    return [asset.id for asset in assets]


def _may_lower(correction: Entry) -> bool:
    new = usage_of(correction)
    return any(
        new.hours < usage_of(old).hours
        or new.km < usage_of(old).km
        or correction.performed_at < old.performed_at
        for old in correction.earlier_versions
    )


def _count_the_greater(work: Work, correction: Entry) -> None:
    """What a correction raises counts at once, even while what it lowers awaits a signature."""
    usage, runs = usage_of(correction), Run.objects.filter(entry__in=correction.earlier_versions)
    for name, value in {**asdict(usage), "ended_at": correction.counts_at}.items():
        runs.filter(**{f"{name}__lt": value}).update(**{name: value})
    assets = [work.assets[asset] for asset in correction.details["assets"]]
    refresh_deadlines(assets, metro=work.metro, now=work.now)


def planned_runs(asset: Asset) -> QuerySet[Entry]:
    """The releases whose planned figures still stand in for real ones, the newest first."""
    runs = Run.objects.filter(asset=asset, entry__asset=asset).exclude(entry__kind="run")
    return Entry.objects.filter(id__in=runs.values("entry")).order_by("-id")


def credit_run(work: Work, entry: Entry, ended_at: datetime | None = None) -> None:
    """Count the entry's figures for the assets that it lists, in place of any that it replaces."""
    Run.objects.filter(
        entry__in=[*entry.earlier_versions, *filter(None, [entry.refers_to])]
    ).delete()
    assets, usage = list(Asset.objects.filter(id__in=entry.details["assets"])), usage_of(entry)
    Run.objects.bulk_create(
        Run(
            entry=entry,
            asset=asset,
            ended_at=ended_at or entry.counts_at,
            hours=usage.hours,
            km=usage.km,
        )
        for asset in assets
    )
    refresh_deadlines(assets, metro=work.metro, now=work.now)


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
        _refuse_future("done_at", entry)
        kinds = find_procedure(work.rulebook, procedure).spec.kinds
        parts = served_then if corrects else work.asset_of(entry).with_parts()
        served = [part for part in parts if part.kind in kinds]
        if not served:
            raise InputError.at("procedure", _("This procedure is not for this kind of asset."))
        if corrects:
            as_correction(work, entry)
        _require_before_the_records(served, entry)
        entry.details |= {"assets": _ids(served), "covers": ", ".join(map(str, served))}
        return propose(work, entry)


def _require_before_the_records(served: list[Asset], entry: Entry) -> None:
    """Or it would be a way round the readings and signers that the work itself needs."""
    before = entry.performed_at
    ran = Run.objects.filter(asset__in=served, ended_at__lte=before)
    inspected = Entry.objects.filter(asset__in=served, kind=INSPECTION, performed_at__lte=before)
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


def _refuse_future(name: str, entry: Entry) -> None:
    require_plausible(name, entry.performed_at.year)
    if entry.performed_at > entry.recorded_at + CLOCK_SLACK:
        raise InputError.at(name, _("This date is in the future."))
