"""From a record of a file to a judged entry, with nothing read from the database on the way."""

from collections.abc import Mapping
from datetime import time, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from django.db.models import Max
from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.hashing import canonical, instant, sha256
from inspections.imports.earlier import Earlier
from inspections.imports.latest import Latest
from inspections.imports.subjects import Subjects
from inspections.imports.summary import imports_of
from inspections.imports.tally import of_row
from inspections.journal.dates import CLOCK_SLACK
from inspections.journal.locations import Locator, locate, locator_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION
from inspections.journal.transaction import JournalTransaction
from inspections.procedures.inspection import InspectionEntry
from inspections.register.labels import asset_as_it_stands
from inspections.register.models import Asset
from inspections.register.passports import passport_of
from inspections.rules.errors import InputError
from inspections.rules.judging import Judge, Result
from inspections.rules.numbers import decimal_text
from inspections.rules.values import parse_readings
from inspections.rules.wording import describe_result, name_of, number_text
from inspections.tables.records import Record

if TYPE_CHECKING:
    from inspections.imports.readings import Readings


class Judging:
    def __init__(self, importer: "Readings") -> None:
        self.importer, self.procedure, self.rulebook = (
            importer,
            importer.procedure,
            importer.rulebook,
        )
        job, access = importer.job, importer.access
        self.subjects = Subjects(importer, self.procedure.spec.kinds)
        self.trees = Asset.objects.trees(self.subjects.assets.rows)
        self._about: dict[int, tuple[Asset, dict[str, Any], Locator | None]] = {}
        self._judges: dict[str, Judge] = {}
        self._last_import = imports_of(self.procedure.key).aggregate(id=Max("id"))["id"] or 0
        self.earlier = Earlier(self.procedure.key, job.options["mode"])
        # Its own parts, from before a restart.
        self._stored = set(
            imports_of(self.procedure.key).filter(sheet=job.uuid).values_list("id", flat=True)
        )
        self._likely = {key: each.field.likely for key, each in self.procedure.readings.items()}
        self.relied_on: set[int] = set()  # the imports that hold failures which this one skips
        held = access.require(importer.right, job.unit)
        self._shared = {
            "kind": INSPECTION,
            "procedure": self.procedure.key,
            "edition_id": access.metro.edition_id,
            "recorded_at": access.now,
            "author_id": job.author_id,
            "author_name": access.person.name,
            "author_post": JournalTransaction(access, {}).post_record(held),
        }

    def _asset(self, record: Record) -> tuple[Asset, dict[str, Any], Locator | None]:
        if (id_ := self.subjects.of(record).id) not in self._about:
            asset = self.trees[id_]
            passport = passport_of(asset, self.rulebook)
            self._about[id_] = asset, passport, locator_of(asset, self.rulebook)
        return self._about[id_]

    def _judge(self, passport: dict[str, Any], unknown: Mapping[str, str]) -> Judge:
        facts = {key: passport[key] for key in self.procedure.facts if key in passport}
        if (key := repr((facts, unknown))) not in self._judges:
            if len(self._judges) > 200:  # along a transition, each point has limits of its own
                self._judges.clear()
            self._judges[key] = Judge(self.rulebook, self.procedure, facts, unknown)
        return self._judges[key]

    def entry_of(self, record: Record) -> tuple[Entry, list[Result] | None, bool]:
        """The judged entry; its results, or None for a duplicate; and whether it was history."""
        row, id_ = record.part("record"), uuid4()
        asset, passport, locator = self._asset(record)
        entry = Entry(
            uuid=id_,
            sheet=id_,
            asset=asset,
            asset_was=asset_as_it_stands(asset),
            station_id=asset.station_id,
            place=row.get("place", ""),
            performed_at=self.importer.moment(row["date"]),
            remark=row.get("remark", ""),
            flags=[Entry.Flag.IMPORTED],
            **self._shared,
        )
        entry.typed_details = details = InspectionEntry.Details(
            imported_from=self.importer.job.file_name, row=record.rows[0]
        )
        if "mileage_km" in row:
            details.mileage_km = row["mileage_km"]
        if (
            locator
            and self.procedure.spec.located
            and (
                problems := list(
                    locate(entry, asset, locator, point=self.procedure.spec.point_by_point)
                )
            )
        ):
            raise InputError(*problems)
        there, unknown = locator.facts(entry.span) if locator else ({}, {})
        measured = record.part("readings")
        if not measured:
            raise InputError.at("", _("Enter at least one reading."))
        if "faults" in measured:
            try:
                measured |= parse_readings(
                    self.rulebook, self.procedure, {"faults": measured["faults"]}
                )
            except InputError as error:
                raise error.under("readings") from None
        judged = self._judge(passport | there, unknown)(measured)
        if entry.performed_at > entry.recorded_at + CLOCK_SLACK:
            if not judged.findings:
                raise InputError.at("date", _("This date is in the future."))
            entry.flags.append(Entry.Flag.FUTURE)
        plain = {k: v.normalize() if isinstance(v, Decimal) else v for k, v in measured.items()}
        identity = [
            asset.id,
            instant(entry.performed_at),
            entry.place,
            None if details.mileage_km is None else decimal_text(details.mileage_km),
            repr(sorted(plain.items())),
        ]
        entry.request_digest = sha256(canonical(identity))
        if "asset" not in row:  # two bogies may each have an axle 1
            variant = [measured.get(key) for key in self.procedure.spec.separate_by]
            self.importer.require_once(
                (*identity[:-1], *variant), hash(identity[-1]), record, "position"
            )
        entry.readings, entry.passport = judged.readings, judged.passport
        if judged.follow_ups:
            details.follow_ups = judged.follow_ups
        entry.results = [vars(result) for result in judged.results]
        entry.missing, entry.complete, entry.verdict = (
            judged.missing,
            judged.complete,
            judged.verdict,
        )
        was_history = self.earlier.is_only_history(digest := entry.request_digest)
        if self.earlier.has(digest) and not was_history:
            if judged.findings and (summary := self.earlier.import_of(digest)):
                self.relied_on.add(summary)
            return entry, None, False
        self.earlier.add(digest)
        self._doubt_unlikely(record, measured)
        return entry, judged.results, was_history

    def was_stored_before_a_restart(self, duplicate: Entry) -> bool:
        return self.earlier.import_of(duplicate.request_digest) in self._stored

    def _doubt_unlikely(self, record: Record, measured: dict[str, Any]) -> None:
        for key, value in measured.items():
            if (likely := self._likely.get(key)) and not likely[0] <= value <= likely[1]:
                words = {"name": self.importer.headings.label(key), "value": number_text(value)}
                message = _("%(name)s: %(value)s is unlikely. Check it.") % words
                self.importer.summary.doubt(of_row(record, message))

    def note(self, latest: Latest, entry: Entry, part: int, results: list[Result]) -> None:
        is_undated = entry.performed_at.time() == time()
        ends_at = entry.performed_at + timedelta(days=1, seconds=-1) * is_undated
        latest.note(entry, part, results, ends_at)

    def describe(self, entry: Entry, results: list[Result]) -> str:
        rows = (describe_result(self.rulebook, self.procedure, r) for r in results if r.outcome)
        parts = [_("%(label)s: %(value)s (limit: %(limit)s)") % row for row in rows]
        if missing := "; ".join(
            name_of(self.rulebook, self.procedure, key) for key in entry.missing
        ):
            parts.append(f"{_('Missing')}: {missing}")
        return f"{entry.asset}. {'; '.join(parts)}"

    def require_unchanged(self, tx: JournalTransaction, assets: set[int]) -> None:
        """Under the lock: no limit of these assets has moved since their records were judged."""
        newer = imports_of(self.procedure.key).filter(id__gt=self._last_import)
        others = newer.exclude(sheet=self.importer.job.uuid)
        if not (
            tx.metro.edition_id == self._shared["edition_id"]
            and all(self._is_as_judged(tx, tx.assets[id_]) for id_ in assets)
            and all(assets.isdisjoint(other.asset_ids) for other in others)
        ):
            raise Refused(
                "changed", _("The rules or the records changed meanwhile. Check the file again.")
            )

    def _is_as_judged(self, tx: JournalTransaction, asset: Asset) -> bool:
        _then, passport, locator = self._about[asset.id]
        now = locator and tx.locator(asset)
        return (
            passport_of(asset, tx.rulebook) == passport
            and self.importer.job.unit.contains(asset.unit)
            and (locator is None or now is None or now.describe() == locator.describe())
        )
