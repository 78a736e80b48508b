"""What a service adds to the phone's copy: forms that can wait in the queue, and notices."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TypedDict

from inspections.register.access import Access
from inspections.rules.rulebook import Rulebook
from inspections.web.inputs import Input, Options

# A field, how its value begins, and the entry's verdict then. The first that fits holds.
Verdicts = Sequence[tuple[str, str, str]]


@dataclass(frozen=True)
class QueuedForm:
    """An Input that the app draws itself. It must ask for no password, and must take `clock`."""

    input_class: type[Input]
    page: str  # the server's own form, with {id} for what it is about
    url: str  # in the API, likewise
    time_field: str
    # By kind of asset: None where it is not offered, or else any narrower lists for its fields.
    offered: Callable[[str, Rulebook], Mapping[str, Options] | None] = lambda _kind, _rules: None
    verdicts: Callable[[Rulebook], Verdicts] = lambda _rules: []
    is_grave: bool = False  # whatever is typed, the dispatcher must be phoned


class Notice(TypedDict):
    """The phone shows it by its own clock."""

    asset: int
    title: str
    text: str
    badge: str
    starts_at: datetime
    ends_at: datetime | None


QUEUED_FORMS: dict[str, QueuedForm] = {}
WARNING_SOURCES: list[Callable[[Access], Iterable[Notice]]] = []
