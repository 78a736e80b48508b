"""Runs and meter readings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar
from uuid import UUID, uuid4, uuid5

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.deadlines.models import Turn
from inspections.imports import names
from inspections.imports.importers import Importer, column, grouped, id_for
from inspections.imports.tally import ADDED, CHANGED, SKIPPED, of_row
from inspections.journal.corrections import latest_version
from inspections.journal.inputs import MAX_BATCH
from inspections.journal.labels import title_of
from inspections.journal.models import Entry
from inspections.mileage.days import runs_alone_on, share_among, turns_on
from inspections.mileage.drafts import AlreadyEntered
from inspections.mileage.meters import Meter, record_meter_reading
from inspections.mileage.runs import record_run
from inspections.mileage.usage import LONGEST_DAY, TOP_KMH, checked_usage, run_details, usage_of
from inspections.register.models import Asset
from inspections.rules.errors import InputError, Problem
from inspections.rules.names import match_key
from inspections.rules.periods import Usage
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.rules.wording import number_text
from inspections.tables.columns import Recognisers
from inspections.tables.records import Record
from inspections.tables.targets import Nature, Target, number_headings
from inspections.web.inputs import Options, labelled

ZERO = Decimal(0)
MOST_IN_A_DAY = LONGEST_DAY * TOP_KMH
MOST_IN_A_MONTH = 31 * MOST_IN_A_DAY


class OfAssets(Importer):
    dating: ClassVar[Nature] = "event"

    @classmethod
    def variants(cls, rulebook: Rulebook) -> Options:
        return labelled(rulebook.kinds)

    def targets(self) -> Iterator[tuple[str, Target]]:
        own = number_headings(self.rulebook, [self.job.variant])
        yield column("asset", _("Asset"), required=True, aliases=own, nature="code", in_titles=True)
        yield from names.station_column([self.job.variant])
        yield column(
            "date",
            _("Date"),
            "date",
            required=True,
            nature=self.dating,
            in_titles=self.dating == "event",
        )

    def recognisers(self) -> Recognisers:
        return {"asset": lambda number: self.assets.knows(number)}

    def asset_of(self, row: dict[str, Any]) -> Asset:
        return self.assets.require(row["asset"], "asset", row.get("station"), row.get("line"))

    @cached_property
    def assets(self) -> names.Assets:
        return names.Assets(self, [self.job.variant])


def plain(*figures: Decimal | None) -> list[Decimal | None]:
    return [figure and figure.normalize() for figure in figures]


def _subject(record: Record) -> tuple[str, ...]:
    return tuple(
        match_key(record.get(f"record.{key}") or "") for key in ("asset", "station", "line")
    )


class Mileage(OfAssets):
    name, label, right = "mileage", _("Mileage"), Right.RECORD
    blamed = {"ended_at": "date"}

    def targets(self) -> Iterator[tuple[str, Target]]:
        yield from super().targets()
        yield column("km", _("Distance"), "number", unit="km")
        yield column("hours", _("Hours on the line"), "number", nature="hours")
        yield column("reading", _("Meter reading"), "number", unit="km")

    def groups(self, records: list[Record]) -> list[list[Record]]:
        """An asset's days in their order, since each figure is checked against the one before."""
        self.claimed: set[Entry] = set()
        # By asset, since each car of a train may have its own row for the same turn.
        self.claimed_turns: defaultdict[int, set[Turn]] = defaultdict(set)
        self.sheets: defaultdict[tuple[int, int], UUID] = defaultdict(uuid4)
        self.written, self.last_good = 0, list[Record]()
        days = grouped(records, lambda each: (_subject(each), each.get("record.date")))
        first = {_subject(record): at for at, record in reversed(list(enumerate(records)))}
        return sorted(
            days,
            key=lambda day: (
                first[_subject(day[0])],
                self.moment(day[0].get("record.date"), late=True),
            ),
        )

    def enter_all(self, records: Iterable[Record]) -> Iterator[Record]:
        """A row needs to know how many more there are for its asset and day."""
        self.rows_left = len(day := list(records))
        yield from super().enter_all(day)
        self.last_good = [record for record in day if not record.problems] or self.last_good

    def enter(self, record: Record) -> tuple[str, object]:
        self.rows_left -= 1
        km = record.get("record.km") or ZERO
        hint = gettext("If these are a meter’s readings, choose this column for “%(name)s”.")
        hint %= {"name": self.headings.label("reading")}
        try:
            self._require_within_a_day(record)
            outcome, what = self._enter(record)
        except InputError as error:
            if km <= MOST_IN_A_DAY:
                raise
            problems = [
                Problem(p.field, f"{p.message} {hint}" if p.field == "km" else p.message)
                for p in error.problems
            ]
            raise InputError(*problems) from None
        if km > MOST_IN_A_DAY and outcome != SKIPPED:
            message = gettext("%(km)s km is more than a day can hold.") % {"km": number_text(km)}
            tell = self.summary.surprise if km > MOST_IN_A_MONTH else self.summary.doubt
            tell(of_row(record, f"{message} {hint}"))
        if (hours := record.get("record.hours") or ZERO) > LONGEST_DAY and outcome != SKIPPED:
            message = gettext("%(hours)s h is more than a day can hold.")
            self.summary.doubt(of_row(record, message % {"hours": number_text(hours)}))
        return outcome, what

    def _require_within_a_day(self, record: Record) -> None:
        """After a row for the day before. Any other may sum up the days since the last."""
        before = self.last_good[0] if self.last_good else record
        days = record.get("record.date").toordinal() - before.get("record.date").toordinal()
        if days == 1 and _subject(before) == _subject(record):
            for key, most in (("hours", LONGEST_DAY), ("km", MOST_IN_A_DAY)):
                if (record.get(f"record.{key}") or ZERO) > most:
                    raise InputError.at(key, gettext("This is more than a day can hold."))

    def _enter(self, record: Record) -> tuple[str, object]:
        row = record.part("record")
        asset, km, hours = self.asset_of(row), row.get("km"), row.get("hours")
        if ("reading" in row) == (km is not None) and (km is not None or hours is None):
            raise InputError.at("", gettext("Give either a distance or a meter reading."))
        id_ = id_for("run", asset.id, row["date"], *plain(km, hours, row.get("reading")))
        # Two equal rows may be two runs or one typed twice, so neither is assumed.
        self.require_once(id_, record.place, record, "date")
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
            is_last = not self.rows_left
            runs = self._runs_of_day(asset, row["date"], usage, is_last)
        # One that was annulled, rejected or corrected by another file goes in under the next id.
        # A correction by hand stands, since the same old row may come in each day's file.
        while first := Entry.objects.filter(uuid=id_).first():
            if (last := latest_version(first)) and (
                last == first or last.uuid.version != id_.version
            ):
                self.relied_on.add(first.id)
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
        self.relied_on.update([same.id] if same else [])
        return [] if same else [{"usage": usage, "day": day, "corrects": next(iter(earlier), None)}]

    def _outcome(self, record: Record, asset: Asset, entries: list[Entry]) -> tuple[str, object]:
        what = f"{asset}. {'; '.join(map(title_of, entries))}"
        if any(run_details(entry).far_from_plan for entry in entries):
            message = gettext(
                "Row %(row)s is far from its plan. Check it before you apply the file: %(what)s"
            )
            self.summary.doubt(message % {"row": record.place, "what": what})
        if any(entry.signers for entry in entries):
            self.summary.note(
                gettext(
                    "A figure that lowers an earlier one counts once a supervisor has signed it."
                )
            )
        if replaced := [title_of(entry.corrects) for entry in entries if entry.corrects]:
            return CHANGED, f"{what} ({gettext('corrects')}: {'; '.join(replaced)})"
        return (ADDED, what) if entries else (SKIPPED, asset)
