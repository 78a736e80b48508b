"""From a record of a file to a judged entry, with nothing read from the database on the way."""

from collections.abc import Mapping
from datetime import time, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from django.utils.translation import gettext as _

from inspections.defects.findings import variant_of
from inspections.errors import Refused
from inspections.hashing import canonical, instant, sha256
from inspections.imports import names
from inspections.imports.latest import Latest
from inspections.imports.summary import newest_import_of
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
from inspections.rules.wording import describe_result, name_of
from inspections.tables.records import Record

if TYPE_CHECKING:
    from inspections.imports.kinds.readings import Readings

DIGITS = 24  # of a record's digest, that tell it from all others


class Judging:
    def __init__(self, importer: "Readings") -> None:
        self.importer, self.procedure, self.rulebook = (
            importer,
            importer.procedure,
            importer.rulebook,
        )
        job, access = importer.job, importer.access
        self.assets = names.Assets(importer, self.procedure.spec.kinds)
        self.trees = Asset.objects.trees(self.assets.rows)
        self.passports: dict[int, dict[str, Any]] = {}
        self._about: dict[str, tuple[Asset, dict[str, Any], Locator | None]] = {}
        self._judges: dict[str, Judge] = {}
        self.latest = Latest(self.procedure)
        earlier = Entry.objects.measurements().filter(
            procedure=self.procedure.key, refers_to__isnull=False
        )
        self._last_import = newest_import_of(self.procedure.key)
        digests = earlier.values_list("request_digest", "refers_to").iterator(5000)
        self._seen: dict[int, int | None] = {_short(digest): summary for digest, summary in digests}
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
            "refers_to": Entry(uuid=job.uuid),
        }

    def _asset(self, number: str) -> tuple[Asset, dict[str, Any], Locator | None]:
        if number not in self._about:
            asset = self.trees[self.assets.require(number, "asset").id]
            passport = passport_of(asset, self.rulebook)
            self._about[number] = asset, passport, locator_of(asset, self.rulebook)
        return self._about[number]

    def _judge(self, passport: dict[str, Any], unknown: Mapping[str, str]) -> Judge:
        facts = {key: passport[key] for key in self.procedure.facts if key in passport}
        if (key := repr((facts, unknown))) not in self._judges:
            if len(self._judges) > 200:  # along a transition, each point has limits of its own
                self._judges.clear()
            self._judges[key] = Judge(self.rulebook, self.procedure, facts, unknown)
        return self._judges[key]

    def entry_of(self, record: Record) -> tuple[Entry, list[Result] | None]:
        """The judged entry and its results. The results are None if the record is a duplicate."""
        row, id_ = record.part("record"), uuid4()
        asset, passport, locator = self._asset(row["asset"])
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
        if (short := _short(entry.request_digest)) in self._seen:
            if judged.findings and (summary := self._seen[short]):
                self.relied_on.add(summary)
            return entry, None
        self._seen[short] = None
        self.passports[asset.id] = passport
        entry.readings, entry.passport = judged.readings, judged.passport
        if judged.follow_ups:
            details.follow_ups = judged.follow_ups
        entry.results = [vars(result) for result in judged.results]
        entry.missing, entry.complete, entry.verdict = (
            judged.missing,
            judged.complete,
            judged.verdict,
        )
        return entry, judged.results

    def note(self, entry: Entry, results: list[Result]) -> None:
        is_undated = entry.performed_at.time() == time()
        ends_at = entry.performed_at + timedelta(days=1, seconds=-1) * is_undated
        self.latest.note(entry, variant_of(entry), results, ends_at)

    def describe(self, entry: Entry, results: list[Result]) -> str:
        rows = (describe_result(self.rulebook, self.procedure, r) for r in results if r.outcome)
        parts = [_("%(label)s: %(value)s (limit: %(limit)s)") % row for row in rows]
        if missing := "; ".join(
            name_of(self.rulebook, self.procedure, key) for key in entry.missing
        ):
            parts.append(f"{_('Missing')}: {missing}")
        return f"{entry.asset}. {'; '.join(parts)}"

    def require_unchanged(self, tx: JournalTransaction) -> None:
        """Under the lock: no limit has moved since the records were judged."""
        is_same = tx.metro.edition_id == self._shared["edition_id"] and all(
            passport_of(tx.assets[id_], tx.rulebook) == passport
            and self.importer.job.unit.contains(tx.assets[id_].unit)
            for id_, passport in self.passports.items()
        )
        for asset, _passport, locator in self._about.values() if is_same else []:
            now = (
                tx.locator(tx.assets[asset.id])
                if locator and asset.id in self.passports
                else locator
            )
            is_same = is_same and (
                locator is None or now is None or now.describe() == locator.describe()
            )
        if not is_same or newest_import_of(self.procedure.key) != self._last_import:
            raise Refused(
                "changed", _("The rules or the records changed meanwhile. Check the file again.")
            )


def _short(digest: str) -> int:
    return int(digest[:DIGITS], 16)
