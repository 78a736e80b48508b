"""The files of recordings, and the check that they are still those that were entered."""

import hashlib
from collections.abc import Iterator

from inspections.journal import chain
from inspections.journal.models import Entry
from inspections.journal.verifying import Report
from track.models import Recording


def is_intact(recording: Recording, sha256: str) -> bool:
    if not recording.original.is_file():
        return False
    with recording.original.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest() == sha256


def report_digest(stored: object) -> str:
    return chain.sha256(chain.canonical(stored))


def verify_recordings() -> Iterator[Report]:
    for entry in (
        Entry.objects.filter(kind="recording").select_related("journal__unit").iterator(100)
    ):
        recording = Recording.objects.filter(entry=entry).first()
        if recording is None or report_digest(recording.report) != entry.details["report"]:
            yield Report(f"recording {entry}", problem="its analysis is missing or was altered")
        elif not is_intact(recording, entry.details["file"]["sha256"]):
            yield Report(f"recording {entry}", problem="its file is missing or was altered")
