"""The canonical form and what is checked over it. Needs neither Django nor a database."""

import hashlib
import json
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

CHECKPOINTS = "checkpoint-*.json"
# In the body of the first checkpoint under a new key, and at the end of its name.
NEW_KEY, NEW_KEY_ENDING = "new_key", ".new-key.json"
DAMAGE = (OSError, ValueError, KeyError, TypeError, RecursionError)
_ENCODER = json.JSONEncoder(sort_keys=True, ensure_ascii=False, separators=(",", ":"))


def canonical(value: object) -> str:
    return _ENCODER.encode(value)


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def checkpoint_files(places: Iterable[Path]) -> list[Path]:
    found = (sorted(place.glob(CHECKPOINTS)) if place.is_dir() else [place] for place in places)
    return [path for paths in found for path in paths]


def checkpoint_body(path: Path, keys: Collection[str]) -> dict[str, Any] | None:
    """None if it is damaged, or was signed with none of these public keys."""
    # Large, and web processes never need it.
    from cryptography.exceptions import InvalidSignature
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

    for key in keys:
        with suppress(InvalidSignature, *DAMAGE):
            checkpoint = json.loads(path.read_bytes())
            signature, body = bytes.fromhex(checkpoint["signature"]), checkpoint["body"]
            Ed25519PublicKey.from_public_bytes(bytes.fromhex(key)).verify(
                signature, canonical(body).encode()
            )
            return dict(body)
    return None


def named_key(path: Path) -> str | None:
    """The public key that a checkpoint names, if that did sign it."""
    with suppress(*DAMAGE):
        key = str(json.loads(path.read_bytes())["public_key"])
        return key if checkpoint_body(path, [key]) else None
    return None


def key_changes(paths: Iterable[Path], keys: Collection[str]) -> list[dict[str, Any]]:
    """The bodies of the checkpoints with which these keys, and those before them, were started."""
    known, found = set(keys), []
    firsts = {path.name: path for path in paths if path.name.endswith(NEW_KEY_ENDING)}
    for _name, path in sorted(firsts.items(), reverse=True):
        if (body := checkpoint_body(path, known)) and NEW_KEY in body:
            known.update(body[NEW_KEY]["replaces"])
            found.append(body)
    return found


def replaced_keys(paths: Iterable[Path], keys: Collection[str]) -> set[str]:
    """A key answers for those that it replaced, and never for a later one."""
    return {old for body in key_changes(paths, keys) for old in body[NEW_KEY]["replaces"]}


def instant(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")
