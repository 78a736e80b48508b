"""Signed lists of the journals' heads. Kept elsewhere, they show a rewritten or shortened chain.

docs/backups.md describes the file.
"""

import fnmatch
import logging
import os
from collections.abc import Collection, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.conf import settings

from inspections.audit.journals import Verification
from inspections.audit.models import Safeguard
from inspections.audit.safeguards import note_failure, note_success
from inspections.files import writing_file
from inspections.hashing import (
    CHECKPOINTS,
    NEW_KEY,
    NEW_KEY_ENDING,
    canonical,
    checkpoint_body,
    checkpoint_files,
    replaced_keys,
    sha256,
)
from inspections.journal import chain
from inspections.journal.models import Event, Journal
from inspections.keys import MissingKey, read_key

logger = logging.getLogger(__name__)
FORMAT = 1
EVERY = timedelta(hours=1)
NAME = "checkpoint-%Y%m%dT%H%M%S.%fZ"
SKEW = timedelta(minutes=5)  # between the clocks of two machines


def _private_key() -> Ed25519PrivateKey:
    return Ed25519PrivateKey.from_private_bytes(
        bytes.fromhex(sha256(read_key(settings.CHECKPOINT_KEY)))
    )


def public_key() -> str:
    return _private_key().public_key().public_bytes_raw().hex()


def _heads() -> list[dict[str, Any]]:
    return [
        {
            "id": str(j.uuid),
            "name": str(j),
            "seq": j.last_seq,
            "number": j.last_number,
            "head": j.head,
        }
        for j in Journal.objects.filter(last_seq__gt=0).select_related("unit").order_by("id")
    ]


def own_checkpoints() -> list[Path]:
    return checkpoint_files([settings.CHECKPOINT_DIR] if settings.CHECKPOINT_DIR.is_dir() else [])


def _names_in(folder: Path) -> list[str]:
    """As text, since ten years leave some 80,000."""
    return fnmatch.filter(os.listdir(folder), CHECKPOINTS)  # noqa: PTH208


def _own_names() -> list[str]:
    return _names_in(settings.CHECKPOINT_DIR) if settings.CHECKPOINT_DIR.is_dir() else []


def write_checkpoint(*, now: datetime, more: dict[str, Any] | None = None) -> Path:
    body = {"format": FORMAT, "made_at": chain.instant(now), "journals": _heads(), **(more or {})}
    signature = _private_key().sign(canonical(body).encode()).hex()
    text = canonical({"body": body, "public_key": public_key(), "signature": signature})
    ending = NEW_KEY_ENDING if NEW_KEY in body else ".json"
    path: Path = settings.CHECKPOINT_DIR / (now.astimezone(UTC).strftime(NAME) + ending)
    with writing_file(path) as stream:
        stream.write(text.encode())
    return path


def copy_checkpoints() -> None:
    """Copy every checkpoint that the second folder lacks, so that it catches up after an outage."""
    if folder := settings.CHECKPOINT_COPIES:
        for name in sorted(set(_own_names()) - set(_names_in(folder))):
            with writing_file(folder / name) as stream:
                stream.write((settings.CHECKPOINT_DIR / name).read_bytes())


def newest_checkpoint(*, now: datetime) -> Path | None:
    """One that a wrong clock dated ahead does not count, or it would be the newest for years."""
    latest = (now + SKEW).astimezone(UTC).strftime(NAME)
    name = max((name for name in _own_names() if name < latest), default=None)
    return settings.CHECKPOINT_DIR / name if name else None


def write_if_due(*, now: datetime) -> None:
    """Once an hour, if anything has been written since the last. Notes how it went."""
    try:
        is_due = _is_due(now)
        if is_due:
            write_checkpoint(now=now)
        if is_due or Safeguard.objects.filter(name=Safeguard.CHECKPOINT, problem__gt="").exists():
            copy_checkpoints()
    except (MissingKey, OSError) as error:
        problem = checkpoint_problem(error)
        if note_failure(Safeguard.CHECKPOINT, problem, now=now):
            logger.error("%s", problem)
    else:
        note_success(Safeguard.CHECKPOINT, now=now)


def checkpoint_problem(error: MissingKey | OSError) -> str:
    if isinstance(error, MissingKey):
        return str(error)
    folders = (str(each) for each in (settings.CHECKPOINT_DIR, settings.CHECKPOINT_COPIES) if each)
    return f"A checkpoint could not be written to {' or '.join(folders)}: {error.strerror}."


def _is_due(now: datetime) -> bool:
    key, last = public_key(), newest_checkpoint(now=now)
    body = checkpoint_body(last, [key]) if last else None
    if body and abs(now - datetime.fromisoformat(body["made_at"])) < EVERY:
        return False
    return _heads() != (body["journals"] if body else [])


def verify_checkpoints(paths: Sequence[Path], keys: Collection[str]) -> Iterator[Verification]:
    """Check that each journal still holds the heads in these files. Report its first failure."""
    checked, failed = dict[str, str](), set[str]()
    journals = {str(uuid): id_ for uuid, id_ in Journal.objects.values_list("uuid", "id")}
    trusted = {*keys, *replaced_keys(paths, keys)}
    for path in paths:
        if (body := checkpoint_body(path, trusted)) is None:
            yield Verification(
                f"checkpoint {path}", problem="it is damaged, or signed with another key"
            )
            continue
        for head in body["journals"]:
            if head["id"] in failed or checked.get(head["id"]) == head["head"]:
                continue
            checked[head["id"]] = head["head"]
            event = Event.objects.filter(journal=journals.get(head["id"], 0), seq=head["seq"])
            if (found := event.values_list("hash", flat=True).first()) != head["head"]:
                failed.add(head["id"])
                how = "rewritten" if found else "cut short"
                problem = f"it was {how}: at {body['made_at']} it ran to entry {head['number']}"
                yield Verification(head["name"], problem=f"{problem}, by {path.name}")
