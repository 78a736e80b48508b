"""`metro verify FILE`: check an exported journal, with no database."""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from inspections.hashing import checkpoint_body, checkpoint_files, replaced_keys, sha256

FORMAT = 1


class Altered(Exception):
    pass


def run(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser("metro verify", description="Check an exported journal.")
    parser.add_argument("file", type=Path)
    parser.add_argument("--checkpoints", action="append", default=[], type=Path, metavar="PATH")
    parser.add_argument(
        "--key", action="append", default=[], help="the public key that signed the checkpoints"
    )
    options = parser.parse_args(arguments)
    files = checkpoint_files(options.checkpoints)
    if options.checkpoints and not (options.key and files):
        parser.error("--checkpoints needs --key, and at least one checkpoint")
    try:
        with options.file.open("rb") as stream:
            head = json.loads(stream.readline())
            if head["format"] > FORMAT:
                parser.error("a newer release exported this file")
            marks = dict(_marks(files, options.key, head))
            _check(stream, head, marks)
    except OSError as error:
        parser.error(f"cannot read {options.file}: {error.strerror}")
    except Altered as altered:
        print(f"FAILED  {altered}")
        return 1
    except (ValueError, KeyError, TypeError, RecursionError):
        print("FAILED  the file is damaged, or is not an exported journal")
        return 1
    print(f"ok      {head['seq']} events, head {head['head']}, against {len(marks)} signed head(s)")
    return 0


def _marks(files: list[Path], keys: list[str], head: dict[str, Any]) -> Iterator[tuple[int, str]]:
    trusted = {*keys, *replaced_keys(files, keys)}
    for path in files:
        if (body := checkpoint_body(path, trusted)) is None:
            raise Altered(f"checkpoint {path}: it is damaged, or signed with another key")
        for journal in body["journals"]:
            if journal["id"] == head["id"]:
                yield journal["seq"], journal["head"]


def _check(lines: IO[bytes], head: dict[str, Any], marks: dict[int, str]) -> None:
    previous, seq, number, entries = "", 0, 0, set()
    for seq, line in enumerate(lines, start=1):
        text, digest = (event := json.loads(line))["text"], event["hash"]
        event = json.loads(text)
        body, place = event["body"], f"event {seq}, after entry {number},"
        if sha256(text) != digest or marks.get(seq, digest) != digest:
            raise Altered(f"{place} was altered")
        if (event["seq"], event["previous"], event["journal"]["id"]) != (seq, previous, head["id"]):
            raise Altered(f"{place} does not follow the one before")
        if event["kind"] == "entry":
            number += 1
            entries.add(digest)
        if event["kind"] == "signature" and body["entry_hash"] not in entries:
            raise Altered(f"{place} signs no entry of this journal")
        previous = digest
    if (seq, previous) != (head["seq"], head["head"]):
        raise Altered(f"it ends after entry {number}, short of its head")
    if max(marks, default=0) > seq:
        raise Altered(f"it ends after entry {number}, and a checkpoint runs further")
