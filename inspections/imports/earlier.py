"""The readings that earlier files brought, so that nothing is entered twice."""

from collections.abc import Iterator

from django.db.models import Count, Exists, OuterRef, Q

from inspections.defects.models import Hold
from inspections.imports.summary import CURRENT, HISTORY
from inspections.journal.models import Entry
from inspections.journal.models.entries import EntryQuerySet
from inspections.readiness.models import FollowUp
from inspections.rules.schema import Verdict

DIGITS = 24  # of a record's digest, that tell it from all others


class Earlier:
    def __init__(self, procedure: str, mode: str) -> None:
        rows = Entry.objects.measurements().filter(procedure=procedure, refers_to__isnull=False)
        digests = rows.values_list("request_digest", "refers_to").iterator(5000)
        self._imports: dict[int, int | None] = {_short(digest): id_ for digest, id_ in digests}
        self._only_history = set(_without_effect(rows)) if mode == CURRENT else set()

    def import_of(self, digest: str) -> int | None:
        """The entry that sums up the file which had this record."""
        return self._imports.get(_short(digest))

    def has(self, digest: str) -> bool:
        return _short(digest) in self._imports

    def is_only_history(self, digest: str) -> bool:
        """True if it came as history, and would have more effect as a current measurement."""
        return _short(digest) in self._only_history

    def add(self, digest: str) -> None:
        self._imports[_short(digest)] = None
        self._only_history.discard(_short(digest))


def _without_effect(rows: EntryQuerySet) -> Iterator[int]:
    telling = rows.filter(~Q(verdict=Verdict.FIT) | Q(details__has_key="follow_ups"))
    as_current = telling.filter(refers_to__details__mode=CURRENT)
    current = set(as_current.values_list("request_digest", flat=True))
    own = {"entry": OuterRef("pk")}
    later = Entry.objects.measurements().filter(
        asset=OuterRef("asset"),
        procedure=OuterRef("procedure"),
        performed_at__gt=OuterRef("performed_at"),
    )
    history = telling.filter(refers_to__details__mode=HISTORY).annotate(
        found=Count("findings"),
        is_held=Exists(Hold.objects.filter(**own)) | Exists(later),
        is_owing=Exists(FollowUp.objects.filter(**own)),
    )
    wanted = (
        "request_digest",
        "results",
        "complete",
        "details__follow_ups",
        "found",
        "is_held",
        "is_owing",
    )
    for digest, results, complete, owes, found, is_held, is_owing in history.values_list(
        *wanted
    ).iterator(500):
        fails = sum(bool(result.get("outcome")) for result in results)
        if digest not in current and (
            found < fails or not (complete or is_held) or (owes and not is_owing)
        ):
            yield _short(digest)


def _short(digest: str) -> int:
    return int(digest[:DIGITS], 16)
