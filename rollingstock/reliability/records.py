"""The records behind the fleet's figures. docs/reliability.md defines each."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Exists, F, Min, OuterRef, Q, QuerySet, Sum
from django.db.models.functions import Least

from inspections.deadlines.models import Run, exact
from inspections.defects.blocked_times import WAS_REAL, blocked_times
from inspections.defects.models import Defect, Finding
from inspections.journal.models import Placement
from inspections.journal.models.entries import INSPECTION, REPAIR
from inspections.mileage.turns import start_of_service
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.register.past_statuses import PastStatuses
from inspections.repairs.repairs import RepairEntry
from inspections.repairs.systems import system_of
from inspections.rules.rulebook import TYPE, Rulebook
from inspections.rules.schema import Verdict
from inspections.web.months import last_day
from rollingstock.models import CAR, TRAIN, WORKS_UNIT, Release, Remark

DAY = timedelta(days=1)


class Distance(NamedTuple):
    month: date
    unit: int
    type: str
    car: Asset
    km: Decimal


@dataclass(frozen=True)
class Case:
    """A fault at one moment: when it was found, when it failed a train, or when it was repaired."""

    at: datetime
    month: date
    unit: int
    type: str
    system: str
    car: Asset | None  # that it was in; none for a fault of a whole train, or of a spare
    defect: Defect
    is_repeat: bool
    hours: float = 0  # of a repair, since the fault was first found
    cause: str = ""


class Morning(NamedTuple):
    month: date
    unit: int
    day: date
    trains: int
    stopped: list[Asset]
    released: int


@dataclass(frozen=True)
class FleetRecords:
    distances: list[Distance]
    faults: list[Case]
    failures: list[Case]
    repairs: list[Case]
    mornings: list[Morning]


def fleet_kinds(rulebook: Rulebook) -> list[str]:
    car = rulebook.kinds.get(CAR)
    return [TRAIN, CAR, *car.parts, *car.components] if car else []


def fleet_records(assets: QuerySet[Asset], months: Sequence[date], access: Access) -> FleetRecords:
    """Of the passenger trains among these assets, as far as the months have passed."""
    reader = _Reader(assets.filter(kind__in=fleet_kinds(access.rulebook)), months, access)
    return FleetRecords(
        list(reader.distances()),
        list(reader.faults()),
        list(reader.failures()),
        list(reader.repairs()),
        list(reader.mornings()),
    )


class _Reader:
    def __init__(self, assets: QuerySet[Asset], months: Sequence[date], access: Access) -> None:
        self.assets, self.months, self.access = assets.order_by(), months, access
        self.calendar = access.metro.calendar
        self.start, self.end = self._span(months[0])[0], self._span(months[-1])[1]
        self.wholes = self.assets.filter(kind__in=[TRAIN, CAR]).in_bulk()
        self.stays = defaultdict[int, list[tuple[datetime, datetime | None, int]]](list)
        self.formed: dict[int, datetime] = {}  # by train: when it got its first car
        stays = Placement.objects.filter(Q(part__in=self.assets) | Q(parent__in=self.assets))
        for part, parent, fitted, removed in stays.values_list(
            "part", "parent", "fitted_at", "removed_at"
        ):
            self.stays[part].append((fitted, removed, parent))
            self.formed[parent] = min(fitted, self.formed.get(parent, fitted))
        again = Remark.objects.filter(asset__in=self.assets, repeats__isnull=False)
        self.repeated = set(again.values_list("entry", flat=True))
        first_found = Min(Least("findings__entry__performed_at", "findings__entry__recorded_at"))
        # A works vehicle has wheelsets too.
        elsewhere = Placement.objects.at(OuterRef("found_at")).filter(part=OuterRef("asset"))
        elsewhere = elsewhere.filter(parent__kind=WORKS_UNIT)
        self.defects = (
            Defect.objects.filter(WAS_REAL, asset__in=self.assets, findings__withdrawn_by=None)
            .select_related("entry", "closed_by", "asset__parent")
            .annotate(first_found=first_found)
            .filter(~Exists(elsewhere))
            .order_by("id")
        )

    def _span(self, month: date) -> tuple[datetime, datetime]:
        end = self.calendar.end_of(last_day(month))
        return self.calendar.end_of(month - DAY), min(end, self.access.now + timedelta.resolution)

    def _above(self, asset: int, moment: datetime, kind: str) -> Asset | None:
        """The car or the train that it was in at that moment, or the asset itself."""
        if (own := self.wholes.get(asset)) and own.kind == kind:
            return own
        for fitted, removed, parent in self.stays[asset]:
            if fitted <= moment and (removed is None or moment < removed):
                return self._above(parent, moment, kind)
        return None

    def _case(
        self, defect: Defect, at: datetime, found_at: datetime, hours: float = 0, cause: str = ""
    ) -> Case:
        car, month = (
            self._above(defect.asset_id, found_at, CAR),
            self.calendar.date_of(at).replace(day=1),
        )
        is_repeat = bool(defect.repeats_id) or defect.entry_id in self.repeated
        system = system_of(defect, self.access.rulebook)
        return Case(
            at,
            month,
            defect.asset.unit_id,
            _type_of(car),
            system,
            car,
            defect,
            is_repeat,
            hours,
            cause,
        )

    def distances(self) -> Iterator[Distance]:
        for month in self.months:
            start, end = self._span(month)
            runs = Run.objects.filter(asset__in=self.assets.filter(kind=CAR))
            runs = runs.filter(ended_at__gte=start, ended_at__lt=end)
            for id_, km in runs.values_list("asset").annotate(Sum("km")).order_by("asset"):
                car = self.wholes[id_]
                yield Distance(month, car.unit_id, _type_of(car), car, exact(km))

    def faults(self) -> Iterator[Case]:
        for defect in self.defects.filter(first_found__gte=self.start, first_found__lt=self.end):
            yield self._case(defect, defect.first_found, defect.first_found)

    def repairs(self) -> Iterator[Case]:
        repaired = self.defects.filter(
            closed_by__kind=REPAIR, closed_by__recorded_at__gte=self.start
        )
        for defect in repaired.filter(closed_by__recorded_at__lt=self.end):
            assert defect.closed_by is not None
            at, cause = defect.closed_by.recorded_at, RepairEntry(defect.closed_by).details.cause
            hours = max((at - defect.first_found) / timedelta(hours=1), 0)
            yield self._case(defect, at, defect.first_found, hours, cause)

    def failures(self) -> Iterator[Case]:
        """One to a release: the first unfit finding on the train while that release stood."""
        rows = Finding.objects.filter(severity=Verdict.UNFIT, withdrawn_by=None)
        rows = rows.annotate(when=Least("entry__performed_at", "entry__recorded_at"))
        rows = rows.filter(
            defect__asset__in=self.assets, when__gte=self.start - 2 * DAY, when__lt=self.end
        )
        found = list(rows.order_by("when", "id").values_list("when", "defect", "entry__kind"))
        defects = self.defects.in_bulk({defect for _at, defect, _kind in found})
        releases, failed = self._releases(), set()
        for at, id_, kind in found:
            if not (defect := defects.get(id_)) or not (
                train := self._above(defect.asset_id, at, TRAIN)
            ):
                continue
            own = releases[train.id]
            index = bisect_right(own, at, key=lambda each: each.signed_at) - 1
            if index < 0 or (train.id, index) in failed:
                continue
            # Once it has left, an inspection shows that it is back in the depot.
            if at < (own[index].departs_at if kind == INSPECTION else own[index].ends_at):
                failed.add((train.id, index))
                if at >= self.start:
                    yield self._case(defect, at, at)

    def _releases(self) -> dict[int, list["_Released"]]:
        rows = Release.objects.filter(train__in=self.assets, valid_until__gt=self.start - 2 * DAY)
        rows = rows.filter(day__lte=last_day(self.months[-1]) + DAY).order_by("entry__recorded_at")
        fields = ("train", "entry__recorded_at", "departs_at", "valid_until", "lapsed_at", "lapse")
        found = defaultdict(list)
        for train, signed_at, departs_at, until, lapsed_at, lapse in rows.values_list(*fields):
            # A block ends the release at once, but the fault behind it may be named only later.
            ends_at = lapsed_at if lapsed_at and lapse != Release.Lapse.BLOCKED else until
            found[train].append(
                _Released(signed_at, min(departs_at or signed_at, ends_at), ends_at)
            )
        return found

    def mornings(self) -> Iterator[Morning]:
        """For each depot, from the first day for which it released a train."""
        trains, fleets = self.assets.filter(kind=TRAIN), defaultdict(list)
        for train in self.wholes.values():
            if train.kind == TRAIN:
                fleets[train.unit_id].append(train)
        statuses = PastStatuses(train for fleet in fleets.values() for train in fleet)
        releases = Release.objects.filter(train__in=trains)
        first_days = dict(releases.values_list("train__unit").annotate(Min("day")))
        released = defaultdict(set)
        stood = Q(lapsed_at=None) | Q(departs_at=None) | Q(lapsed_at__gte=F("departs_at"))
        for unit, day, train_id in releases.filter(stood, day__gte=self.months[0]).values_list(
            "train__unit", "day", "train"
        ):
            released[unit, day].add(train_id)
        blocks = list(
            blocked_times(self.assets, self.start, self.access.now + timedelta.resolution)
        )
        for n in range((last_day(self.months[-1]) - self.months[0]).days + 1):
            day = self.months[0] + timedelta(n)
            if (at := start_of_service(self.access.metro, day)) > self.access.now:
                return
            stopped = {
                self._above(asset, at, TRAIN)
                for asset, began, ended in blocks
                if began <= at < ended
            }
            for unit, fleet in fleets.items():
                own = [
                    each
                    for each in fleet
                    if each.id in self.formed and self.formed[each.id] <= at
                    if statuses.was_in_service(each, at)
                ]
                if own and first_days.get(unit, date.max) <= day:
                    out = [train for train in own if train in stopped]
                    yield Morning(
                        day.replace(day=1), unit, day, len(own), out, len(released[unit, day])
                    )


class _Released(NamedTuple):
    signed_at: datetime
    departs_at: datetime
    ends_at: datetime


def _type_of(car: Asset | None) -> str:
    return str(car.passport.get(TYPE, "")) if car else ""
