"""A long file of readings is stored in parts, so that crews wait for only one of them.

Each part has its own journal and summary, and all are on one sheet, for one signature. An asset's
readings stay in one part, since its latest ones decide what is opened.
"""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from uuid import uuid5

from inspections.imports.latest import Latest
from inspections.imports.models import Import
from inspections.imports.spool import Spool
from inspections.journal.inputs import MAX_BATCH
from inspections.journal.models import Entry, Journal
from inspections.journal.models.entries import IMPORT
from inspections.rules.procedures import Procedure
from inspections.rules.schema import Verdict

FAILURE = 15  # in readings that pass: what it costs to store, since it may open a defect
ASSET = 5  # what each further asset costs, to lock and to look at


@dataclass
class Part:
    summary: Entry  # stands for it until it is written
    spool: Spool
    latest: Latest
    weight: int = 0
    assets: set[int] = field(default_factory=set)
    verdicts: Counter[str] = field(default_factory=Counter)


class Parts:
    weight = 1500  # of one part

    def __init__(self, job: Import, procedure: Procedure) -> None:
        self._job, self._procedure, self._parts = job, procedure, list[Part]()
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
        if (part := self._of_subject.get(subject)) is None:
            weight = self._weights.get(subject, 0)
            if not self._parts or 0 < self._parts[-1].weight > self._most - weight:
                self._parts.append(self._new_part())
            part = self._of_subject[subject] = self._parts[-1]
            part.weight += weight
        entry.refers_to = part.summary
        part.spool.add(entry)
        part.assets.update(entry.asset_ids)
        if entry.verdict != Verdict.FIT:
            part.verdicts[entry.verdict] += 1
        return part

    def _new_part(self) -> Part:
        job, count = self._job, self._stored + len(self._parts) + 1
        uuid, book = job.uuid, f"{IMPORT}-{job.id}"
        if count > 1:
            uuid, book = uuid5(uuid, str(count)), f"{book}/{count}"
        return Part(
            Entry(uuid=uuid), Spool(Journal(unit=job.unit, book=book)), Latest(self._procedure)
        )


class Weights(Counter[str]):
    """What a check learns for the parts."""

    def add(self, entry: Entry, subject: str) -> None:
        self[subject] += ASSET * (subject not in self) + (
            1 if entry.verdict == Verdict.FIT else FAILURE
        )

    def save(self, job: Import) -> None:
        job.weights_file.write_text(json.dumps(self))
