"""Submit an entry: take the locks, draft it, recognise a retry, and write it."""

from collections.abc import Callable, Iterable
from datetime import datetime

from inspections.journal.drafts import draft_action
from inspections.journal.kinds import Submission
from inspections.journal.models import Entry
from inspections.journal.phoned_messages import with_sender_access, write_by_phone
from inspections.journal.signatures import propose, write_and_sign
from inspections.journal.transaction import JournalTransaction, writing
from inspections.logins.credentials import Signer
from inspections.register.models import Asset, Person, Unit


def submit(
    submission: Submission | Callable[[JournalTransaction], Submission],
    *,
    by: Person | Signer,
    now: datetime,
    assets: Iterable[Asset] = (),
    units: Iterable[Unit] = (),
    everything: bool = False,
) -> Entry:
    """Write one entry. A Signer signs it in the same step; a Person leaves it to its signers.

    What the submission is about is locked, and so are `assets` and `units`. If the submission
    depends on what is read under the lock, pass a function that makes it, and name all the locks.
    """
    given: Submission
    if isinstance(submission, Submission):
        if isinstance(submission.about, Asset):
            assets = [submission.about, *assets]
        else:
            units = [submission.about, *units]

    def draft(tx: JournalTransaction) -> list[Entry]:
        nonlocal given
        given = submission if isinstance(submission, Submission) else submission(tx)
        return [draft_action(with_sender_access(tx, given), given)]

    def write(tx: JournalTransaction, drafts: list[Entry]) -> None:
        kind = given.kind(drafts[0])
        kind.prepare(tx, given)
        if given.sender:
            write_by_phone(tx, kind)
        elif isinstance(by, Signer):
            write_and_sign(tx, kind)
        else:
            propose(tx, kind)

    person = by.person if isinstance(by, Signer) else by
    [entry] = submit_batch(
        draft, write, by=person, now=now, assets=assets, units=units, everything=everything
    )
    return entry


def submit_batch(
    draft: Callable[[JournalTransaction], list[Entry]],
    write: Callable[[JournalTransaction, list[Entry]], None],
    *,
    by: Person,
    now: datetime,
    assets: Iterable[Asset] = (),
    units: Iterable[Unit] = (),
    everything: bool = False,
) -> list[Entry]:
    """All or nothing. `write` gets only the new drafts: a retry returns what was first written."""
    with writing(by=by, now=now, assets=assets, units=units, everything=everything) as tx:
        drafts = draft(tx)
        retried = tx.already_written(drafts)
        if new := [entry for entry in drafts if entry.uuid not in retried]:
            write(tx, new)
        return [retried.get(entry.uuid, entry) for entry in drafts]
