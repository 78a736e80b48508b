"""Signed lists of the journals' heads. Kept elsewhere, they show a rewritten or shortened chain.

docs/production.md describes the file.
"""

import logging
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.conf import settings

from inspections.audit.journals import Verification
from inspections.files import stored_key, writing_file
from inspections.hashing import CHECKPOINTS, canonical, checkpoint_body, sha256
from inspections.journal import chain
from inspections.journal.models import Event, Journal

logger = logging.getLogger(__name__)
FORMAT = 1
EVERY = timedelta(hours=1)
NAME = "checkpoint-%Y%m%dT%H%M%S.%fZ.json"


def _private_key() -> Ed25519PrivateKey:
    return Ed25519PrivateKey.from_private_bytes(
        bytes.fromhex(sha256(stored_key(settings.CHECKPOINT_KEY)))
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


def write_checkpoint(*, now: datetime) -> Path:
    body = {"format": FORMAT, "made_at": chain.instant(now), "journals": _heads()}
    signature = _private_key().sign(canonical(body).encode()).hex()
    text = canonical({"body": body, "public_key": public_key(), "signature": signature})
    path: Path = settings.CHECKPOINT_DIR / now.astimezone(UTC).strftime(NAME)
    with writing_file(path) as stream:
        stream.write(text.encode())
    copy_checkpoints()
    return path


def copy_checkpoints() -> None:
    """Copy every checkpoint that the second folder lacks, so that it catches up after an outage."""
    if not (folder := settings.CHECKPOINT_COPIES):
        return
    try:
        copied = {path.name for path in folder.iterdir()}
        for path in settings.CHECKPOINT_DIR.glob(CHECKPOINTS):
            if path.name not in copied:
                with writing_file(folder / path.name) as stream:
                    stream.write(path.read_bytes())
    except OSError as error:
        logger.error("Checkpoints were not copied to %s: %s", folder, error)


def write_if_due(*, now: datetime) -> None:
    """Once an hour, if anything has been written since the last."""
    last = max(settings.CHECKPOINT_DIR.glob(CHECKPOINTS), default=None)
    body = checkpoint_body(last, public_key()) if last else None
    if body and abs(now - datetime.fromisoformat(body["made_at"])) < EVERY:
        return
    if _heads() != (body["journals"] if body else []):
        write_checkpoint(now=now)


def verify_checkpoints(paths: Iterable[Path], key: str) -> Iterator[Verification]:
    """Check that each journal still holds the heads in these files. Report its first failure."""
    checked, failed = dict[str, str](), set[str]()
    journals = {str(uuid): id_ for uuid, id_ in Journal.objects.values_list("uuid", "id")}
    for path in paths:
        if (body := checkpoint_body(path, key)) is None:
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
