"""Check the working tables against the seals: for each owner, the digests must add up."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import groupby, islice
from typing import Any

from django.core.exceptions import ObjectDoesNotExist

from inspections.audit.journals import Verification
from inspections.database.row_changes import MODULUS, sealed_tables
from inspections.database.snapshots import snapshot
from inspections.journal.models import Event
from inspections.journal.models.entries import SEAL, SEALS
from inspections.journal.seals import SEALS_AT_ONCE, sums_in

HELD, MOST_NAMED = 20_000, 20
Digests = Iterable[tuple[tuple[str, int], int]]


def verify_sealed_tables() -> Iterator[Verification]:
    # The sums go through a scratch file, so that memory does not grow with the metro.
    with closing(sqlite3.connect("")) as scratch, snapshot():
        scratch.execute("CREATE TABLE sums (name, owner, total)")
        _add(scratch, _sealed(), 1)
        for table in sealed_tables().values():
            _add(scratch, table.digests(), -1)
        rows = scratch.execute("SELECT name, owner, total FROM sums ORDER BY name, owner")
        altered = (
            key
            for key, own in groupby(rows, lambda row: row[:2])
            if sum(int(total, 16) for _name, _owner, total in own) % MODULUS
        )
        found = []
        for name, own in groupby(altered, lambda key: key[0]):
            owners = (owner for _name, owner in own)
            found += [_report(name, owner) for owner in islice(owners, MOST_NAMED)]
            if more := sum(1 for _owner in owners):
                found.append(Verification(name, problem=f"the same for {more} more"))
    yield from found


def _sealed() -> Digests:
    """A seal that cannot be read adds nothing. The check of its chain names it."""
    events, last = Event.objects.filter(journal__book=SEALS, kind=SEAL).order_by("id"), 0
    while chunk := list(events.filter(id__gt=last).values_list("id", "text")[:SEALS_AT_ONCE]):
        for last, text in chunk:  # noqa: B007
            try:
                yield from list(sums_in(text))
            except (ValueError, KeyError, TypeError, AttributeError):
                continue


def _add(scratch: sqlite3.Connection, digests: Digests, sign: int) -> None:
    remaining = iter(digests)
    while True:
        sums: dict[tuple[str, int], int] = defaultdict(int)
        for key, digest in remaining:
            sums[key] += sign * digest
            if len(sums) == HELD:
                break
        if not sums:
            return
        rows = ((*key, f"{total % MODULUS:x}") for key, total in sums.items())
        scratch.executemany("INSERT INTO sums VALUES (?, ?, ?)", rows)


def _report(name: str, owner: int) -> Verification:
    problem = f"its rows in {name} were changed, added or removed outside the product"
    if (table := sealed_tables().get(name)) is None:
        return Verification(name, problem="a seal names this table, which is not sealed")
    model: Any = table.owner.related_model or table.model
    kind = model._meta.model_name
    try:
        row = model.objects.get(pk=owner)
        asset = row if kind == "asset" else getattr(row, "asset", None)
        names = [f"{asset.kind} {asset}"] if asset else []
        subject = ", ".join(names if asset == row else [*names, f"{kind} {row}"])
    except (ObjectDoesNotExist, ValueError, TypeError):  # it is gone, or altered past reading
        subject = f"{kind} with id {owner}"
    return Verification(subject, problem=problem)
