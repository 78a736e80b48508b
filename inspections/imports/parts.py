"""A long file of readings is stored in parts, so that crews wait for only one of them.

Each part has its own journal and summary, and all are on one sheet, for one signature. An asset's
readings stay in one part if they fit, so that it is locked and looked at once.
"""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from uuid import uuid5

from inspections.imports.models import Import
from inspections.imports.spool import Spool
from inspections.journal.inputs import MAX_BATCH
from inspections.journal.models import Entry, Journal
from inspections.journal.models.entries import IMPORT
from inspections.procedures.inspection import InspectionEntry
from inspections.rules.schema import Verdict

FAILURE = 15  # in readings that pass: the cost of one that may open a defect or owe further work
ASSET = 5  # what each further asset costs, to lock and to look at


@dataclass
class Part:
    index: int
    summary: Entry  # stands for it until it is written
    spool: Spool
    promised: int = 0  # the weight of its assets' readings, by the check
    weight: int = 0  # of those that it has so far
    assets: set[int] = field(default_factory=set)
    verdicts: Counter[str] = field(default_factory=Counter)


class Parts:
    weight = 1500  # of one part

    def __init__(self, job: Import) -> None:
        self._job, self._parts = job, list[Part]()
        self._shared: Part | None = None  # which takes the next asset
        self._of_subject: dict[str, Part] = {}
        self._weights: dict[str, int] = {}
        with suppress(OSError, ValueError):
            self._weights = json.loads(job.weights_file.read_text())
        # Filled by whole assets, a part may be only half full.
        self._most = max(self.weight, 2 * sum(self._weights.values()) // (MAX_BATCH - 1))
        # A worker that died may have stored some. Their readings are skipped now.
        self._stored = Entry.objects.filter(kind=IMPORT, sheet=job.uuid).count()

    def __iter__(self) -> Iterator[Part]:
        return iter(self._parts)

    def close(self) -> None:
        for part in self._parts:
            part.spool.close()

    def add(self, entry: Entry, subject: str) -> Part:
        part = self._of_subject.get(subject)
        if part is None or part.weight >= self._most:
            part = self._of_subject[subject] = self._part_for(self._weights.get(subject, 0))
        part.weight += _weight_of(entry)
        entry.refers_to = part.summary
        part.spool.add(entry)
        part.assets.update(entry.asset_ids)
        if entry.verdict != Verdict.FIT:
            part.verdicts[entry.verdict] += 1
        return part

    def _part_for(self, weight: int) -> Part:
        if weight > self._most:  # it fills parts of its own, one after another
            return self._new_part()
        part = self._shared
        if part is None or part.promised + weight > self._most or part.weight >= self._most:
            part = self._shared = self._new_part()
        part.promised += weight
        return part

    def _new_part(self) -> Part:
        job, count = self._job, self._stored + len(self._parts) + 1
        uuid, book = job.uuid, f"{IMPORT}-{job.id}"
        if count > 1:
            uuid, book = uuid5(uuid, str(count)), f"{book}/{count}"
        spool = Spool(Journal(unit=job.unit, book=book))
        self._parts.append(part := Part(len(self._parts), Entry(uuid=uuid), spool))
        return part


def _weight_of(entry: Entry) -> int:
    is_plain = entry.verdict == Verdict.FIT and not InspectionEntry(entry).details.follow_ups
    return 1 if is_plain else FAILURE


class Weights(Counter[str]):
    """What a check learns for the parts."""

    def add(self, entry: Entry, subject: str) -> None:
        self[subject] += ASSET * (subject not in self) + _weight_of(entry)

    def save(self, job: Import) -> None:
        job.weights_file.write_text(json.dumps(self))
