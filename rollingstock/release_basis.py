"""What a release rests on: kept in its entry when signed, and read back from that alone."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from inspections.deadlines.schedule import deadline_statuses
from inspections.defects.models import Defect
from inspections.journal.details import EntryDetails, Instant, StoredJSON, later
from inspections.journal.kinds import kind_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION, EntryQuerySet
from inspections.journal.transaction import JournalTransaction
from inspections.mileage.usage import UsageDetails
from inspections.readiness.blockers import Readiness
from inspections.readiness.cautions import note_cautions
from inspections.readiness.waivers import waiver_for, waivers_in_force
from inspections.register.models import Asset, Metro
from inspections.rules.periods import Due, State, Usage, work_out_due
from inspections.rules.rulebook import BUILT_ON
from inspections.rules.schema import Period
from rollingstock.formation import FormedCar
from rollingstock.models import Release


class Restriction(StoredJSON):
    """A copy of an open defect's gist, since the defect's own row goes on changing."""

    entry: int
    severity: str
    repair_by: date


class RestrictedDetails(EntryDetails):
    """Of an entry by which someone signs for a train's open defects and cautions."""

    restrictions: list[Restriction] = later()  # one for each of `defects`
    speed_limit_kmh: int | None = later()

    def note_restrictions(self, readiness: Readiness) -> None:
        self.defects = [defect.id for defect in readiness.restrictions]
        self.restrictions = [
            Restriction(entry=d.entry_id, severity=d.severity, repair_by=d.repair_by)
            for d in readiness.restrictions
        ]
        self.speed_limit_kmh = readiness.speed_limit_kmh
        note_cautions(self, readiness.cautions)


class PeriodRow(NamedTuple):
    """Where one period stood for one asset. Stored as a list, since a train has two hundred."""

    asset: int
    period: str
    met_by: int | None  # an entry
    hours: str
    km: str
    leave: int | None  # the entry of an extension or a waiver


class ReleaseDetails(RestrictedDetails, UsageDetails):
    """`hours` and `km` are the plan."""

    departs_at: Instant | None = None  # 0.1.0 had none: the train left as it was signed
    route: str = ""
    expires_at: Instant = later()  # the planned return
    formation: list[FormedCar] = later()
    periods: list[PeriodRow] = later()
    built_on: dict[str, date] = later()  # by asset, where a period goes by age

    def note_periods(self, tx: JournalTransaction, train: Asset) -> None:
        """Keep where each period stands, and as `basis` the inspections that met them."""
        waivers, rows, ages = waivers_in_force(tx.metro, tx.now), [], {}
        for status in deadline_statuses(train.with_parts(), metro=tx.metro):
            asset, due, deadline = status.asset, status.due, status.deadline
            leave = deadline.extension_id if due.extended_km else None
            if due.every is None and (waiver := waiver_for(status, waivers)):
                leave = waiver.entry_id
            if status.period.by_age and BUILT_ON in asset.passport:
                ages[str(asset.id)] = date.fromisoformat(asset.passport[BUILT_ON])
            # To two places, or a remembered 0 and a stored 0.00 would be hashed differently.
            hours, km = (f"{figure:.2f}" for figure in (due.used.hours, due.used.km))
            rows.append(PeriodRow(asset.id, status.key, deadline.entry_id, hours, km, leave))
        met_by = list(dict.fromkeys(row.met_by for row in rows if row.met_by))
        inspections = Entry.objects.filter(id__in=met_by, kind=INSPECTION, refers_to=None)
        uuids = dict(inspections.values_list("id", "uuid"))
        self.periods, self.built_on = rows, ages
        self.basis = [uuids[entry] for entry in met_by if entry in uuids]


@dataclass(frozen=True)
class PeriodMet:
    """One period, for the assets on which it stood alike."""

    key: str
    period: Period
    due: Due
    state: State
    assets: dict[int, str]  # their numbers as they were
    entries: list[Entry]  # the work that met it, one for each asset or one for all
    leave: Entry | None  # an extension or a waiver


def periods_met(release: Release, metro: Metro) -> list[PeriodMet]:
    """By the rulebook and the figures of that moment, whatever has changed since."""
    entry, details = release.entry, release.entry.typed_details
    assert isinstance(details, ReleaseDetails)
    rulebook, rows, numbers = entry.rulebook, details.periods, _numbers(entry, details)
    cited = Entry.objects.with_state().in_bulk(
        {id_ for row in rows for id_ in (row.met_by, row.leave)}
    )
    groups: dict[object, PeriodMet] = {}
    for asset, key, met_by, hours, km, leave_id in rows:
        work, leave = cited.get(met_by), cited.get(leave_id)
        due = work_out_due(
            rulebook.periods[key],
            done_at=work.counts_at if work else None,
            used=Usage(Decimal(hours), Decimal(km)),
            calendar=metro.calendar,
            settings=rulebook.settings,
            built_on=details.built_on.get(str(asset)),
            extended_km=kind_of(leave).would_extend_to(key) if leave else None,
        )
        state = due.state(entry.recorded_at)
        met = groups.setdefault(
            (key, due.done_at, due.due_on, due.used, work and work.sheet, leave),
            PeriodMet(key, rulebook.periods[key], due, state, {}, [], leave),
        )
        met.assets[asset] = numbers[asset]
        met.entries.extend([work] if work and work not in met.entries else [])
    order = list(dict.fromkeys(row.period for row in rows))
    return sorted(groups.values(), key=lambda met: order.index(met.key))


def _numbers(release: Entry, details: ReleaseDetails) -> dict[int, str]:
    parts = (part for car in details.formation for part in [car, *car["wheelsets"]])
    own = {release.asset_ids[0]: release.asset_was["number"]}
    return own | {part["id"]: part["number"] for part in parts}


def restrictions_then(details: RestrictedDetails) -> list[Defect]:
    """Copies of the defects, as they were when the entry was signed. Never save them."""
    defects = Defect.objects.select_related("asset").in_bulk(details.defects)
    found = Entry.objects.in_bulk([kept.entry for kept in details.restrictions])
    for id_, kept in zip(details.defects, details.restrictions, strict=True):
        defect = defects[id_]
        defect.entry, defect.severity = found[kept.entry], kept.severity
        defect.repair_by = kept.repair_by
    return list(defects.values())


def work_before(release: Release) -> EntryQuerySet:
    """All that was recorded on its cars and wheelsets since the train's previous release."""
    previous = Release.objects.filter(train=release.train_id, id__lt=release.id).order_by("-id")
    since = previous.values_list("entry", flat=True).first() or 0
    entries = Entry.objects.filter(asset__in=release.entry.typed_details.assets)
    return entries.filter(id__gt=since, id__lt=release.entry_id).exclude(refers_to=since)
