"""Shorthand for the demo's people at work, a few minutes apart."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, ClassVar
from uuid import uuid4

from inspections.journal.models import Entry
from inspections.journal.signatures import sign_entries
from metro.demo.register import Register


@dataclass
class Crew:
    STEP: ClassVar[timedelta] = timedelta(minutes=2)

    register: Register
    now: datetime

    def tick(self) -> datetime:
        self.now += self.STEP
        return self.now

    def by(self, login: str) -> dict[str, Any]:
        return {"id": uuid4(), "author": self.register.people[login], "now": self.tick()}

    def signed_by(self, login: str) -> dict[str, Any]:
        return {"id": uuid4(), "signer": self.register.signer(login), "now": self.tick()}

    def sign(self, entries: list[Entry], *logins: str) -> None:
        for login in logins:
            seen = {entry: entry.hash for entry in entries}
            sign_entries(seen=seen, signer=self.register.signer(login), now=self.tick())
