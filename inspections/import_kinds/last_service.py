"""Service done before the records began."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any
from uuid import UUID, uuid4

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.import_kinds.mileage import ZERO, OfAssets, plain
from inspections.imports import names
from inspections.imports.importers import column
from inspections.imports.tally import ADDED, SKIPPED
from inspections.journal.inputs import MAX_BATCH
from inspections.journal.models import Entry
from inspections.mileage.earlier_service import last_services_of, record_last_service
from inspections.mileage.usage import usage_of
from inspections.rules.errors import InputError
from inspections.rules.periods import Usage
from inspections.tables.records import Record
from inspections.tables.targets import Target


class LastService(OfAssets):
    name, label = "last-service", _("Earlier service")
    blamed = {"done_at": "date", "procedure": "work"}
    dating = "since"  # the first day of a year only brings the next service nearer

    def targets(self) -> Iterator[tuple[str, Target]]:
        yield from super().targets()
        yield column("work", _("Work"), required=True, aliases="procedure,вид работ,вид робіт")
        yield column("km", _("Distance since"), "number", unit="km", aliases=())
        yield column("hours", _("Hours since"), "number", aliases=(), nature="hours")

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
        asset, work = self.asset_of(row), self.work.require(row["work"], "work")
        what = f"{asset}: {self.rulebook.procedures[work].label}"
        self._require_running(work, row)
        since = Usage(row.get("hours", ZERO), row.get("km", ZERO))
        terms = (row["date"], *plain(since.hours, since.km))
        is_repeat = self.require_once((asset.id, work, row["date"]), terms, record, "work")
        earlier = (
            last_services_of(work)
            .with_state()
            .filter(
                asset=asset,
                performed_at=self.moment(row["date"]),
            )
        )
        if is_repeat or any(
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
