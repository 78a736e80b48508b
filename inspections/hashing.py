"""The canonical form and what is checked over it. Needs neither Django nor a database."""

import hashlib
import json
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

CHECKPOINTS = "checkpoint-*.json"
_ENCODER = json.JSONEncoder(sort_keys=True, ensure_ascii=False, separators=(",", ":"))


def canonical(value: object) -> str:
    return _ENCODER.encode(value)


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def checkpoint_files(places: Iterable[Path]) -> list[Path]:
    found = (sorted(place.glob(CHECKPOINTS)) if place.is_dir() else [place] for place in places)
    return [path for paths in found for path in paths]


def checkpoint_body(path: Path, key: str) -> dict[str, Any] | None:
    """None if it is damaged, or was signed with another key."""
    # Large, and web processes never need it.
    from cryptography.exceptions import InvalidSignature
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

    try:
        checkpoint = json.loads(path.read_bytes())
        signature, body = bytes.fromhex(checkpoint["signature"]), checkpoint["body"]
        Ed25519PublicKey.from_public_bytes(bytes.fromhex(key)).verify(
            signature, canonical(body).encode()
        )
    except (OSError, ValueError, KeyError, TypeError, RecursionError, InvalidSignature):
        return None
    return dict(body)


def instant(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")
