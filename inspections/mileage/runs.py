"""Hours and distance run, credited to an asset and the parts that were in it then."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.deadlines.models import Run
from inspections.deadlines.schedule import refresh_deadlines
from inspections.journal.corrections import (
    assets_named_in,
    correction_url,
    make_correction,
    time_of_work,
)
from inspections.journal.dates import refuse_future
from inspections.journal.details import Amount, Instant
from inspections.journal.kinds import EntryKind, Fact, Submission, filled
from inspections.journal.models import Entry, Placement
from inspections.journal.placements import as_it_stood, empty_positions
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.mileage.usage import (
    IMPOSSIBLE_KMH,
    LONGEST_DAY,
    UsageDetails,
    checked_usage,
    usage_of,
)
from inspections.readiness.follow_ups import owe_after_change
from inspections.register.access import Access
from inspections.register.dates import require_plausible
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.periods import Usage
from inspections.rules.schema import Right
from inspections.rules.wording import number_text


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
    usage = checked_usage(usage)
    return submit_run(
        RunEntry,
        RunEntry.Details(hours=usage.hours, km=usage.km),
        id=id,
        asset=asset,
        author=author,
        now=now,
        ended_at=ended_at,
        planned_in=planned_in,
        remark=remark,
        corrects=corrects,
    )


def submit_run(
    kind: type["RunEntry"],
    details: "RunEntry.Details",
    *,
    id: UUID,
    asset: Asset,
    author: Person,
    now: datetime,
    ended_at: datetime | None,
    planned_in: Entry | None,
    remark: str,
    corrects: Entry | None,
) -> Entry:
    """Submit a run. Lock the parts that ran in it too: they may be in other depots by now."""
    if ended_at := time_of_work(ended_at, corrects):
        require_plausible("ended_at", ended_at.year)
    named = assets_named_in(filter(None, [corrects or planned_in]))
    then = as_it_stood(asset, ended_at).with_parts() if ended_at else []
    given = Submission(
        kind,
        id,
        asset,
        details,
        performed_at=ended_at,
        refers_to=corrects.refers_to if corrects else planned_in,
        remark=remark,
        corrects=corrects,
    )
    return submit(given, by=author, now=now, assets=[*then, *named])


class RunEntry(EntryKind):
    """Hours and distance, typed or read off a meter. It may refer to the release it replaces."""

    key, right = "run", Right.RECORD

    class Details(UsageDetails):
        # Only where it is read off a meter; see `meters.Meter`.
        reading: Amount | None = None
        rolled_over_at: Amount | None = None
        old_final: Amount | None = None
        new_start: Amount | None = None
        metered_since: Instant | None = None  # the time of the meter's first reading
        # Where some of the meter's advance was already entered as runs: both figures.
        metered_km: Amount | None = None
        entered_km: Amount | None = None

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        entry, release = self.entry, self.entry.refers_to
        self.settle_distance(asset := tx.asset_of(entry))
        refuse_future("ended_at", entry)
        if entry.corrects and entry.corrects.kind != self.key:
            raise InputError.at("corrects", _("A correction keeps the asset and the procedure."))
        if release and not entry.corrects and not planned_runs(asset).contains(release):
            raise InputError.at("release", _("That release has no planned figures to replace."))
        if release and entry.performed_at < release.performed_at:
            raise InputError.at("ended_at", _("The run cannot end before its release."))
        if release and self.details.hours > LONGEST_DAY:
            message = _("One release covers up to %(n)s hours.") % {"n": LONGEST_DAY}
            raise InputError.at("hours", message)
        self.details.assets = _what_ran(tx, entry)
        if entry.corrects:
            make_correction(tx, entry, supervised=_may_lower(entry))

    def settle_distance(self, asset: Asset) -> None:
        """Check a typed distance. A meter reading works its own out here."""
        entry, usage = self.entry, self.details.usage
        if (old := _as_run(entry.corrects)) and old.details.reading is not None:
            raise InputError.at("corrects", _("Correct a meter reading on the meter’s form."))
        if usage.hours and usage.km > usage.hours * IMPOSSIBLE_KMH:
            raise InputError.at("km", _("Nothing runs that far in those hours. Check the digits."))
        same = Run.objects.filter(asset=asset, is_plan=False, ended_at=entry.counts_at)
        if twin := same.filter(**asdict(usage)).exclude(entry__in=entry.earlier_versions).first():
            message = _("This run is already entered, as № %(number)s.")
            raise InputError.at("ended_at", message % {"number": twin.entry.number})
        # Between two readings the meter has settled the distance, so only hours may be added.
        for last in meter_readings(asset, 1):
            if self._metered_part(last) != (old._metered_part(last) if old else None):
                message = _(
                    "The meter has counted that time already. Enter or correct only the hours."
                )
                raise InputError.at("km", message)

    def _metered_part(self, last: "RunEntry") -> tuple[datetime, Decimal] | None:
        """This run's end and distance, if it lies between the meter's first reading and `last`."""
        first, ended_at = last.details.metered_since, self.entry.counts_at
        is_metered = first and first < ended_at <= last.entry.counts_at
        return (ended_at, self.details.km) if is_metered and self.details.km else None

    def record(self, tx: JournalTransaction) -> None:
        if self.entry.corrects:
            _count_raised_figures(tx, self.entry)

    def apply(self, tx: JournalTransaction) -> None:
        entry = self.entry
        credit_run(tx, entry)
        if self.details.usage != Usage():
            owe_after_change(tx, tx.asset_of(entry), entry, since=entry.counts_at)

    def reject_correction(self, tx: JournalTransaction) -> None:
        """Go back to the figures in force, raised by any correction that awaits its signature."""
        earlier = [old.id for old in self.entry.earlier_versions]
        loaded = Entry.objects.with_state().in_bulk(earlier)
        versions = [loaded[id_] for id_ in earlier]
        in_force = next(version for version in versions if version.is_fully_signed)
        RunEntry(in_force).apply(tx)
        for awaiting in versions[: versions.index(in_force)]:
            _count_raised_figures(tx, awaiting)

    def topic(self) -> object:
        figures = {"km": number_text(self.details.km), "hours": number_text(self.details.hours)}
        return _("%(km)s km, %(hours)s h") % figures

    def describe(self) -> Iterator[Fact]:
        details = self.details
        return filled(
            (_("Meter reading, km"), details.reading),
            (_("Rolled over at, km"), details.rolled_over_at),
            (_("The old meter’s last reading, km"), details.old_final),
            (_("The new meter’s first reading, km"), details.new_start),
            (_("By the meter, km"), details.metered_km),
            (_("Already entered as runs, km"), details.entered_km),
            (_("Hours on the line"), details.hours),
            (_("Distance, km"), details.km),
        )

    def correction_link(self, access: Access) -> str | None:
        route = "asset-run" if self.details.reading is None else "asset-meter"
        may_correct = access.may(self.right, self.entry.asset)
        return correction_url(self.entry, route) if may_correct else None


def _as_run(entry: Entry | None) -> RunEntry | None:
    return RunEntry(entry) if entry and entry.kind == RunEntry.key else None


def meter_readings(asset: Asset, count: int) -> list[RunEntry]:
    """The newest first. One whose correction awaits a signature still counts."""
    runs = Run.objects.filter(asset=asset, entry__asset=asset, entry__details__has_key="reading")
    return [RunEntry(run.entry) for run in runs.select_related("entry").order_by("-entry")[:count]]


def _what_ran(tx: JournalTransaction, entry: Entry) -> list[int]:
    """The formation that was released, or else the one that stood when the run ended."""
    if entry.refers_to:
        return entry.refers_to.typed_details.assets
    if entry.corrects and entry.corrects.performed_at == entry.performed_at:
        return entry.corrects.typed_details.assets
    asset = tx.asset_of(entry)
    members = as_it_stood(asset, entry.counts_at).with_parts()
    for member in members if usage_of(entry) != Usage() else []:
        # It cannot have run with a position empty: the time is wrong, and a part would be missed.
        if position := next(empty_positions(member, tx.rulebook), None):
            if not Placement.objects.filter(parent=member, fitted_at__lte=entry.counts_at).exists():
                message = _(
                    "%(asset)s had no parts on record at that time. "
                    "Running before the records began belongs with its earlier service."
                )
                raise InputError.at(
                    "ended_at", message % {"asset": asset_label(tx.rulebook, member)}
                )
            message = _(
                "At that time, position %(n)s of %(asset)s was empty. "
                "Give the time at which the run really ended."
            )
            raise InputError.at(
                "ended_at", message % {"n": position, "asset": asset_label(tx.rulebook, member)}
            )
    return [member.id for member in members]


def _may_lower(correction: Entry) -> bool:
    new = usage_of(correction)
    return any(
        new.hours < usage_of(old).hours
        or new.km < usage_of(old).km
        or correction.performed_at < old.performed_at
        or set(old.typed_details.assets) - set(correction.typed_details.assets)
        for old in correction.earlier_versions
    )


def _count_raised_figures(tx: JournalTransaction, correction: Entry) -> None:
    """What a correction raises counts at once, even while what it lowers awaits a signature."""
    usage, runs = usage_of(correction), Run.objects.filter(entry__in=correction.earlier_versions)
    figures = {**asdict(usage), "ended_at": correction.counts_at}
    for name, value in figures.items():
        runs.filter(**{f"{name}__lt": value}).update(**{name: value})
    credited = dict(runs.values_list("asset", "entry"))
    Run.objects.bulk_create(
        Run(entry_id=max(credited.values()), asset_id=asset, **figures)
        for asset in correction.typed_details.assets
        if asset not in credited
    )
    assets = Asset.objects.filter(id__in={*credited, *correction.typed_details.assets})
    refresh_deadlines(assets, metro=tx.metro, now=tx.now)


def planned_runs(asset: Asset) -> QuerySet[Entry]:
    """The releases whose planned figures still stand in for real ones, the newest first."""
    runs = Run.objects.filter(asset=asset, entry__asset=asset, is_plan=True)
    return Entry.objects.filter(id__in=runs.values("entry")).order_by("-id")


def credit_run(tx: JournalTransaction, entry: Entry, ended_at: datetime | None = None) -> None:
    """Count the entry's figures for the assets that it lists, in place of any that it replaces."""
    replaced = Run.objects.filter(
        entry__in=[entry, *entry.earlier_versions, *filter(None, [entry.refers_to])]
    )
    touched = {*entry.typed_details.assets, *replaced.values_list("asset", flat=True)}
    replaced.delete()
    usage = usage_of(entry)
    Run.objects.bulk_create(
        Run(
            entry=entry,
            asset_id=asset,
            ended_at=ended_at or entry.counts_at,
            hours=usage.hours,
            km=usage.km,
            is_plan=entry.kind != RunEntry.key,
        )
        for asset in entry.typed_details.assets
    )
    refresh_deadlines(Asset.objects.filter(id__in=touched), metro=tx.metro, now=tx.now)
