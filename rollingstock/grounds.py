"""What a release rests on: kept in its entry when signed, and read back from that alone."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from inspections.deadlines.schedule import standings
from inspections.journal.models import Defect, Entry
from inspections.journal.models.entries import INSPECTION, EntryQuerySet
from inspections.journal.readiness import Readiness, waiver_for, waivers_in_force
from inspections.journal.work import Work
from inspections.register.models import Metro
from inspections.rules.numbers import decimal_text
from inspections.rules.periods import Due, State, Usage, work_out_due
from inspections.rules.rulebook import BUILT_ON
from inspections.rules.schema import Period
from rollingstock.models import Release


def restrictions_of(readiness: Readiness) -> dict[str, Any]:
    """For an entry's details. A defect's own row goes on changing, so its gist is copied."""
    return {
        "defects": [defect.id for defect in readiness.restrictions],
        "restrictions": [
            {"entry": d.entry_id, "severity": d.severity, "repair_by": d.repair_by.isoformat()}
            for d in readiness.restrictions
        ],
        "speed_limit_kmh": readiness.speed_limit_kmh,
    }


def periods_of(work: Work, readiness: Readiness) -> dict[str, Any]:
    """For a release's details: where each period stood, and the inspections that met them.

    A row is the asset, the period, the entry that met it, the hours and distance since, and the
    entry of any extension or waiver. They are lists since a train has some two hundred.
    """
    waivers, rows, ages = waivers_in_force(work.metro, work.now), [], {}
    for standing in standings(readiness.asset.with_parts(), metro=work.metro):
        due, deadline = standing.due, standing.deadline
        leave = deadline.extension_id if due.extended_km else None
        if due.every is None and (waiver := waiver_for(standing, waivers)):
            leave = waiver.entry_id
        if standing.period.by_age and BUILT_ON in standing.asset.passport:
            ages[str(standing.asset.id)] = standing.asset.passport[BUILT_ON]
        used = (decimal_text(due.used.hours), decimal_text(due.used.km))
        rows.append([standing.asset.id, standing.key, deadline.entry_id, *used, leave])
    met_by = list(dict.fromkeys(row[2] for row in rows if row[2]))
    uuids = dict(
        Entry.objects.filter(id__in=met_by, kind=INSPECTION, refers_to=None).values_list(
            "id", "uuid"
        )
    )
    basis = [str(uuids[entry]) for entry in met_by if entry in uuids]
    return {"periods": rows, "built_on": ages, "basis": basis}


@dataclass(frozen=True)
class Ground:
    """One period, for the assets on which it stood alike."""

    key: str
    period: Period
    due: Due
    state: State
    assets: dict[int, str]  # their numbers as they were
    entries: list[Entry]  # the work that met it, one for each asset or one for all
    leave: Entry | None  # an extension or a waiver


def grounds_of(release: Release, metro: Metro) -> list[Ground]:
    """By the rulebook and the figures of that moment, whatever has changed since."""
    entry, rulebook = release.entry, release.entry.rulebook
    rows, numbers = entry.details["periods"], _numbers(entry)
    cited = Entry.objects.with_state().in_bulk({id_ for row in rows for id_ in (row[2], row[5])})
    groups: dict[object, Ground] = {}
    for asset, key, met_by, hours, km, leave_id in rows:
        work, leave = cited.get(met_by), cited.get(leave_id)
        limit = leave.details.get("limit_km") if leave else None
        built_on = entry.details["built_on"].get(str(asset))
        due = work_out_due(
            rulebook.periods[key],
            done_at=work.counts_at if work else None,
            used=Usage(Decimal(hours), Decimal(km)),
            calendar=metro.calendar,
            settings=rulebook.settings,
            built_on=date.fromisoformat(built_on) if built_on else None,
            extended_km=Decimal(limit) if limit else None,
        )
        state = due.state(entry.recorded_at)
        ground = groups.setdefault(
            (key, due.done_at, due.due_on, due.used, work and work.sheet, leave),
            Ground(key, rulebook.periods[key], due, state, {}, [], leave),
        )
        ground.assets[asset] = numbers[asset]
        ground.entries.extend([work] if work and work not in ground.entries else [])
    order = list(dict.fromkeys(row[1] for row in rows))
    return sorted(groups.values(), key=lambda ground: order.index(ground.key))


def _numbers(release: Entry) -> dict[int, str]:
    parts = (part for car in release.details["formation"] for part in [car, *car["wheelsets"]])
    own = {release.asset_ids[0]: release.asset_was["number"]}
    return own | {part["id"]: part["number"] for part in parts}


def restrictions_then(entry: Entry) -> list[Defect]:
    """Copies of the defects, as they were when the entry was signed. Never save them."""
    defects = Defect.objects.select_related("asset").in_bulk(entry.details["defects"])
    found = Entry.objects.in_bulk([kept["entry"] for kept in entry.details["restrictions"]])
    for id_, kept in zip(entry.details["defects"], entry.details["restrictions"], strict=True):
        defect = defects[id_]
        defect.entry, defect.severity = found[kept["entry"]], kept["severity"]
        defect.repair_by = date.fromisoformat(kept["repair_by"])
    return list(defects.values())


def work_before(release: Release) -> EntryQuerySet:
    """All that was recorded on its cars and wheelsets since the train's previous release."""
    previous = Release.objects.filter(train=release.train_id, id__lt=release.id).order_by("-id")
    since = previous.values_list("entry", flat=True).first() or 0
    entries = Entry.objects.filter(asset__in=release.entry.details["assets"])
    return entries.filter(id__gt=since, id__lt=release.entry_id).exclude(refers_to=since)
