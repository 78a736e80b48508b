"""Mileage, and service done before the records began."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any
from uuid import UUID, uuid4, uuid5

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.deadlines.models import Turn
from inspections.imports import names
from inspections.imports.importers import ADDED, CHANGED, SKIPPED, Importer, column, id_for
from inspections.imports.kinds.assets import NUMBER
from inspections.journal.corrections import latest_version
from inspections.journal.inputs import MAX_BATCH
from inspections.journal.labels import title_of
from inspections.journal.models import Entry
from inspections.mileage.days import runs_alone_on, share_among, turns_on
from inspections.mileage.drafts import AlreadyEntered
from inspections.mileage.earlier_service import last_services_of, record_last_service
from inspections.mileage.meters import Meter, record_meter_reading
from inspections.mileage.runs import record_run
from inspections.mileage.usage import checked_usage, run_details, usage_of
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.names import fold
from inspections.rules.periods import Usage
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.tables.columns import Target
from inspections.tables.records import Record
from inspections.web.inputs import Options, labelled

ZERO = Decimal(0)


class OfAssets(Importer):
    @classmethod
    def variants(cls, rulebook: Rulebook) -> Options:
        return labelled(rulebook.kinds)

    def targets(self) -> Iterator[tuple[str, Target]]:
        own = ",".join(self.rulebook.kinds[self.job.variant].label.spellings)
        yield column("asset", _("Asset"), required=True, aliases=f"{NUMBER},{own}")
        yield column("date", _("Date"), "date", required=True)

    @cached_property
    def assets(self) -> names.Assets:
        return names.Assets(self, [self.job.variant])


def _plain(*figures: Decimal | None) -> list[Decimal | None]:
    return [figure and figure.normalize() for figure in figures]


class Mileage(OfAssets):
    name, label, right = "mileage", _("Mileage"), Right.RECORD
    blamed = {"ended_at": "date"}

    def targets(self) -> Iterator[tuple[str, Target]]:
        yield from super().targets()
        yield column("km", _("Distance"), "number", unit="km", aliases="mileage,пробег,пробіг")
        yield column("hours", _("Hours on the line"), "number", aliases="часы,години")
        yield column("reading", _("Meter reading"), "number", unit="km")

    def enter_all(self, records: Iterable[Record]) -> Iterator[Record]:
        """A row needs to know how many more there are for its asset and day."""
        records = list(records)
        self.rows_left = Counter(self._day_of(record) for record in records)
        self.claimed: set[Entry] = set()
        # By asset, since each car of a train may have its own row for the same turn.
        self.claimed_turns: defaultdict[int, set[Turn]] = defaultdict(set)
        self.sheets: defaultdict[tuple[int, int], UUID] = defaultdict(uuid4)
        self.written = 0
        return super().enter_all(records)

    def _day_of(self, record: Record) -> tuple[str, object]:
        row = record.part("record")
        return fold(str(row.get("asset"))), row.get("date")

    def enter(self, record: Record) -> tuple[str, object]:
        row = record.part("record")
        self.rows_left[self._day_of(record)] -= 1
        asset, km, hours = (
            self.assets.require(row["asset"], "asset"),
            row.get("km"),
            row.get("hours"),
        )
        if ("reading" in row) == (km is not None) and (km is not None or hours is None):
            raise InputError.at("", gettext("Give either a distance or a meter reading."))
        id_ = id_for("run", asset.id, row["date"], *_plain(km, hours, row.get("reading")))
        # Two equal rows may be two runs or one typed twice, so neither is assumed.
        self.require_once(id_, record.rows[0], record, "date")
        usage, entries = checked_usage(Usage(hours or ZERO, km or ZERO)), []
        runs: list[dict[str, Any]] = [
            {"usage": usage, "ended_at": self.moment(row["date"], late=True)}
        ]
        if "reading" in row:
            runs = [
                {
                    "meter": Meter(row["reading"]),
                    "hours": usage.hours,
                    "ended_at": runs[0]["ended_at"],
                }
            ]
        elif not isinstance(row["date"], datetime):
            is_last = not self.rows_left[self._day_of(record)]
            runs = self._runs_of_day(asset, row["date"], usage, is_last)
        # One that was annulled, rejected or corrected by another file goes in under the next id.
        # A correction by hand stands, since the same old row may come in each day's file.
        while first := Entry.objects.filter(uuid=id_).first():
            if (last := latest_version(first)) and (
                last == first or last.uuid.version != id_.version
            ):
                return SKIPPED, asset
            id_ = uuid5(id_, "again")
        for given in runs:
            write: Any = record_meter_reading if "reading" in row else record_run
            # As many as one signature or annulment takes.
            sheet = self.sheets[asset.unit_id, self.written // MAX_BATCH]
            with suppress(AlreadyEntered):
                entries.append(
                    write(
                        id=id_,
                        asset=asset,
                        remark=self.basis,
                        sheet=sheet,
                        **given,
                        **self.authored,
                    )
                )
                id_, self.written = uuid5(id_, "share"), self.written + 1
        self.claimed.update(entries)
        return self._outcome(record, asset, entries)

    def _runs_of_day(
        self, asset: Asset, day: date, usage: Usage, is_last: bool
    ) -> list[dict[str, Any]]:
        """Each row takes one of the day's turns, and the day's last row all those that are left."""
        metro, now = self.access.metro, self.access.now
        taken = self.claimed_turns[asset.id]
        if turns := [turn for turn in turns_on(asset, day, metro, now) if turn not in taken]:
            taken.update(turns := turns if is_last else turns[:1])
            return [
                {"usage": share, "planned_in": turn.entry}
                for turn, share in share_among(turns, asset, usage)
            ]
        earlier = [
            run
            for run in runs_alone_on(asset, day, metro)
            if not self.claimed & {run, *run.earlier_versions}
        ]
        same = next((run for run in earlier if usage_of(run) == usage), None)
        self.claimed.update([same] if same else earlier[:1])
        return [] if same else [{"usage": usage, "day": day, "corrects": next(iter(earlier), None)}]

    def _outcome(self, record: Record, asset: Asset, entries: list[Entry]) -> tuple[str, object]:
        what = f"{asset}. {'; '.join(map(title_of, entries))}"
        if any(run_details(entry).far_from_plan for entry in entries):
            message = gettext(
                "Row %(row)s is far from its plan. Check it before you apply the file: %(what)s"
            )
            self.summary.note(message % {"row": record.rows[0], "what": what})
        if any(entry.signers for entry in entries):
            self.summary.note(
                gettext(
                    "A figure that lowers an earlier one counts once a supervisor has signed it."
                )
            )
        if replaced := [title_of(entry.corrects) for entry in entries if entry.corrects]:
            return CHANGED, f"{what} ({gettext('corrects')}: {'; '.join(replaced)})"
        return (ADDED, what) if entries else (SKIPPED, asset)


class LastService(OfAssets):
    name, label = "last-service", _("Earlier service")
    blamed = {"done_at": "date", "procedure": "work"}

    def targets(self) -> Iterator[tuple[str, Target]]:
        yield from super().targets()
        yield column("work", _("Work"), required=True, aliases="procedure,вид работ,вид робіт")
        yield column("km", _("Distance since"), "number", unit="km")
        yield column("hours", _("Hours since"), "number")

    @cached_property
    def work(self) -> names.Names[str]:
        """By a procedure's name, or by that of the period which it is the first to meet."""
        kinds, procedures = self.rulebook.kinds, self.rulebook.procedures
        within = {self.job.variant}
        while more := {part for kind in within for part in kinds[kind].parts} - within:
            within |= more
        periods = [p for p in self.rulebook.periods.values() if within & set(p.kinds)]
        known = names.labelled({key: procedures[key] for p in periods for key in p.procedures})
        short = names.Names((name, p.procedures[0]) for p in periods for name in p.label.spellings)
        known.known = {**short.known, **known.known}
        return known

    @cached_property
    def sheets(self) -> defaultdict[tuple[int, int], UUID]:
        return defaultdict(uuid4)

    def enter(self, record: Record) -> tuple[str, object]:
        row = record.part("record")
        asset, work = (
            self.assets.require(row["asset"], "asset"),
            self.work.require(row["work"], "work"),
        )
        what = f"{asset}: {self.rulebook.procedures[work].label}"
        self._require_running(work, row)
        since = Usage(row.get("hours", ZERO), row.get("km", ZERO))
        terms = (row["date"], *_plain(since.hours, since.km))
        self.require_once((asset.id, work, row["date"]), terms, record, "work")
        earlier = (
            last_services_of(work)
            .with_state()
            .filter(
                asset=asset,
                performed_at=self.moment(row["date"]),
            )
        )
        if any(
            usage_of(e) == since and e.state != Entry.State.REJECTED and not e.is_corrected
            for e in earlier
        ):
            return SKIPPED, what
        record_last_service(
            id=uuid4(),
            asset=asset,
            procedure=work,
            done_at=self.moment(row["date"]),
            since=since,
            unknown=[key for key in ("hours", "km") if key not in row],
            basis=self.basis,
            # As many as one signature takes.
            sheet=self.sheets[asset.unit_id, self.summary.counts[ADDED] // MAX_BATCH],
            **self.authored,
        )
        self.summary.note(gettext("Earlier service counts once a supervisor has signed it."))
        return ADDED, what

    def _require_running(self, work: str, row: dict[str, Any]) -> None:
        """An empty cell is not zero: it would make a used car look fresh from the works."""
        for period in self.rulebook.periods.values():
            for key in ("km", "hours"):
                if (
                    work == period.procedures[0]
                    and getattr(period.every, key, None)
                    and key not in row
                ):
                    message = gettext(
                        "This work goes by running too, so it needs “%(name)s”, if only 0."
                    )
                    raise InputError.at("work", message % {"name": self.headings.label(key)})
