"""Mileage, and service done before the records began."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from typing import Any
from uuid import UUID, uuid4

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.imports import names
from inspections.imports.importers import ADDED, SKIPPED, Importer, column, id_for
from inspections.imports.kinds.assets import NUMBER
from inspections.journal.inputs import MAX_BATCH
from inspections.journal.labels import title_of
from inspections.journal.models import Entry
from inspections.mileage.earlier_service import last_services_of, record_last_service
from inspections.mileage.meters import Meter, record_meter_reading
from inspections.mileage.runs import record_run
from inspections.mileage.usage import usage_of
from inspections.rules.errors import InputError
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

    def enter(self, record: Record) -> tuple[str, object]:
        row = record.part("record")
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
        if Entry.objects.filter(uuid=id_).exists():
            return SKIPPED, asset
        given = {"id": id_, "asset": asset, "remark": self.basis, **self.authored}
        given["ended_at"] = self.moment(row["date"], late=True)
        if "reading" in row:
            entry = record_meter_reading(meter=Meter(row["reading"]), hours=hours or ZERO, **given)
        else:
            entry = record_run(usage=Usage(hours or ZERO, km or ZERO), **given)
        return ADDED, f"{asset}. {title_of(entry)}"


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
