"""Hours and distance run, credited to an asset and the parts that were in it then."""

from contextlib import AbstractContextManager
from dataclasses import asdict
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.deadlines.models import Run
from inspections.deadlines.schedule import refresh_deadlines
from inspections.journal.conditions import CLOCK_SLACK
from inspections.journal.corrections import as_correction, assets_named_in, time_of_work
from inspections.journal.follow_ups import owe_after_change
from inspections.journal.models import Entry, Placement
from inspections.journal.placements import as_it_stood, empty_positions
from inspections.journal.signing import propose
from inspections.journal.work import Work, require_plausible, writing
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.numbers import decimal_text
from inspections.rules.periods import Usage
from inspections.rules.schema import Right

MAX_AMOUNT = 10**8
LONGEST_DAY = 25  # hours, when the clocks go back
# Faster than anything in a metro, so that it stops only a mistyped digit.
IMPOSSIBLE_KMH = 200


def amount_text(name: str, amount: Decimal) -> str:
    if not 0 <= amount < MAX_AMOUNT or amount != round(amount, 2):
        raise InputError.at(name, _("Give a number from zero up, to two decimal places."))
    return decimal_text(amount)


def usage_details(usage: Usage) -> dict[str, str]:
    return {name: amount_text(name, amount) for name, amount in asdict(usage).items()}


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
    ended_at = time_of_work(ended_at, corrects)
    with writing_run(asset, earlier, ended_at, author, now) as work:
        entry = draft_run(
            work, id, asset, usage_details(usage), ended_at, planned_in, remark, corrects
        )
        if first := work.retried(entry):
            return first
        if corrects and "reading" in corrects.details:
            raise InputError.at("corrects", _("Correct a meter reading on the meter’s form."))
        _refuse_slips(entry, asset)
        _refuse_if_metered(entry, asset)
        return enter_run(work, entry)


def _refuse_slips(entry: Entry, asset: Asset) -> None:
    usage = usage_of(entry)
    if usage.hours and usage.km > usage.hours * IMPOSSIBLE_KMH:
        raise InputError.at("km", _("Nothing runs that far in those hours. Check the digits."))
    same = Run.objects.filter(asset=asset, is_plan=False, ended_at=entry.counts_at, **asdict(usage))
    if twin := same.exclude(entry__in=entry.earlier_versions).first():
        message = _("This run is already entered, as № %(number)s.")
        raise InputError.at("ended_at", message % {"number": twin.entry.number})


def meter_readings(asset: Asset, count: int) -> list[Entry]:
    """The newest first. One whose correction awaits a signature still stands."""
    runs = Run.objects.filter(asset=asset, entry__asset=asset, entry__details__has_key="reading")
    return [run.entry for run in runs.select_related("entry").order_by("-entry")[:count]]


def _refuse_if_metered(entry: Entry, asset: Asset) -> None:
    """Between two readings the distance is settled, so a run may add or change only hours."""
    if not (readings := meter_readings(asset, 1)):
        return
    first, last = (
        datetime.fromisoformat(readings[0].details["metered_since"]),
        readings[0].counts_at,
    )

    def settled(run: Entry | None) -> tuple[datetime, Decimal] | None:
        if run and run.kind == "run" and usage_of(run).km and first < run.counts_at <= last:
            return run.counts_at, usage_of(run).km
        return None

    if settled(entry) != settled(entry.corrects):
        message = _("The meter has counted that time already. Enter or correct only the hours.")
        raise InputError.at("km", message)


def writing_run(
    asset: Asset, earlier: Entry | None, ended_at: datetime | None, author: Person, now: datetime
) -> AbstractContextManager[Work]:
    """Also holds the parts that ran then, which may be in other trains or depots by now."""
    if ended_at:
        require_plausible("ended_at", ended_at.year)
    named = assets_named_in([earlier] if earlier else [])
    then = as_it_stood(asset, ended_at).with_parts() if ended_at else [asset]
    return writing(by=author, now=now, assets=[*then, *named])


def draft_run(
    work: Work,
    id: UUID,
    asset: Asset,
    details: dict[str, str],
    ended_at: datetime | None,
    planned_in: Entry | None,
    remark: str,
    corrects: Entry | None,
) -> Entry:
    return work.draft_action(
        "run",
        id,
        asset,
        Right.RECORD,
        performed_at=ended_at,
        details=details,
        refers_to=corrects.refers_to if corrects else planned_in,
        remark=remark,
        corrects=corrects,
    )


def enter_run(work: Work, entry: Entry) -> Entry:
    """For a draft whose details hold its hours and distance."""
    refuse_future("ended_at", entry)
    release = entry.refers_to
    if entry.corrects and entry.corrects.kind != "run":
        raise InputError.at("corrects", _("A correction keeps the asset and the procedure."))
    if release and not entry.corrects and not planned_runs(work.asset_of(entry)).contains(release):
        raise InputError.at("release", _("That release has no planned figures to replace."))
    if release and entry.performed_at < release.performed_at:
        raise InputError.at("ended_at", _("The run cannot end before its release."))
    if release and usage_of(entry).hours > LONGEST_DAY:
        raise InputError.at(
            "hours", _("One release covers up to %(n)s hours.") % {"n": LONGEST_DAY}
        )
    entry.details["assets"] = _what_ran(work, entry)
    if entry.corrects:
        as_correction(work, entry, supervised=_may_lower(entry))
        _count_the_greater(work, entry)
    return propose(work, entry)


def _what_ran(work: Work, entry: Entry) -> list[int]:
    """The formation that was released, or else the one that stood when the run ended."""
    if entry.refers_to:
        return list(entry.refers_to.details["assets"])
    if entry.corrects and entry.corrects.performed_at == entry.performed_at:
        return list(entry.corrects.details["assets"])
    asset = work.asset_of(entry)
    members = as_it_stood(asset, entry.counts_at).with_parts()
    for member in members if usage_of(entry) != Usage() else []:
        # It cannot have run like that, so the part that did run would go uncredited.
        if position := next(empty_positions(member, work.rulebook), None):
            if not Placement.objects.filter(parent=member, fitted_at__lte=entry.counts_at).exists():
                message = _(
                    "%(asset)s had no parts on record at that time. "
                    "Running before the records began belongs with its earlier service."
                )
                raise InputError.at(
                    "ended_at", message % {"asset": asset_label(work.rulebook, member)}
                )
            message = _(
                "At that time, position %(n)s of %(asset)s was empty. "
                "Give the time at which the run really ended."
            )
            raise InputError.at(
                "ended_at", message % {"n": position, "asset": asset_label(work.rulebook, member)}
            )
    return [member.id for member in members]


def _may_lower(correction: Entry) -> bool:
    new = usage_of(correction)
    return any(
        new.hours < usage_of(old).hours
        or new.km < usage_of(old).km
        or correction.performed_at < old.performed_at
        or set(old.details["assets"]) - set(correction.details["assets"])
        for old in correction.earlier_versions
    )


def _count_the_greater(work: Work, correction: Entry) -> None:
    """What a correction raises counts at once, even while what it lowers awaits a signature."""
    usage, runs = usage_of(correction), Run.objects.filter(entry__in=correction.earlier_versions)
    figures = {**asdict(usage), "ended_at": correction.counts_at}
    for name, value in figures.items():
        runs.filter(**{f"{name}__lt": value}).update(**{name: value})
    credited = dict(runs.values_list("asset", "entry"))
    Run.objects.bulk_create(
        Run(entry_id=max(credited.values()), asset_id=asset, **figures)
        for asset in correction.details["assets"]
        if asset not in credited
    )
    assets = Asset.objects.filter(id__in={*credited, *correction.details["assets"]})
    refresh_deadlines(assets, metro=work.metro, now=work.now)


def planned_runs(asset: Asset) -> QuerySet[Entry]:
    """The releases whose planned figures still stand in for real ones, the newest first."""
    runs = Run.objects.filter(asset=asset, entry__asset=asset, is_plan=True)
    return Entry.objects.filter(id__in=runs.values("entry")).order_by("-id")


def credit_run(work: Work, entry: Entry, ended_at: datetime | None = None) -> None:
    """Count the entry's figures for the assets that it lists, in place of any that it replaces."""
    replaced = Run.objects.filter(
        entry__in=[entry, *entry.earlier_versions, *filter(None, [entry.refers_to])]
    )
    touched = {*entry.details["assets"], *replaced.values_list("asset", flat=True)}
    replaced.delete()
    usage = usage_of(entry)
    Run.objects.bulk_create(
        Run(
            entry=entry,
            asset_id=asset,
            ended_at=ended_at or entry.counts_at,
            hours=usage.hours,
            km=usage.km,
            is_plan=entry.kind != "run",
        )
        for asset in entry.details["assets"]
    )
    refresh_deadlines(Asset.objects.filter(id__in=touched), metro=work.metro, now=work.now)
    if entry.kind == "run" and usage != Usage():
        owe_after_change(work, work.asset_of(entry), entry, since=entry.counts_at)


def restore_run(work: Work, rejected: Entry) -> None:
    """Back to the figures in force, raised by any correction that still awaits its signature."""
    loaded = Entry.objects.with_state().in_bulk([old.id for old in rejected.earlier_versions])
    versions = [loaded[old.id] for old in rejected.earlier_versions]
    in_force = next(version for version in versions if version.is_fully_signed)
    credit_run(work, in_force)
    for awaiting in versions[: versions.index(in_force)]:
        _count_the_greater(work, awaiting)


def refuse_future(name: str, entry: Entry) -> None:
    require_plausible(name, entry.performed_at.year)
    if entry.performed_at > entry.recorded_at + CLOCK_SLACK:
        raise InputError.at(name, _("This date is in the future."))
