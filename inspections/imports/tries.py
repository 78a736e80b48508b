"""How often the present stage of an import has been tried."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from typing import Self

from inspections.database.jobs import PAUSE
from inspections.imports.models import Import


@dataclass
class Tries:
    """Kept in a file, since they must be counted while the database takes no write."""

    begun: int = 0  # and never ended, as when the worker was killed
    put_off: int = 0  # since the database was busy, or out of reach
    not_before: float = 0  # a timestamp

    @classmethod
    def of(cls, job: Import) -> Self:
        with suppress(OSError, ValueError):
            return cls(**json.loads(job.tries_file.read_text()))
        return cls()

    def put_off_at(self, moment: datetime) -> Self:
        return replace(self, put_off=self.put_off + 1, not_before=(moment + PAUSE).timestamp())

    def save(self, job: Import) -> None:
        job.tries_file.write_text(json.dumps(asdict(self)))
