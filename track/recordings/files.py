"""The files of recordings, and the check that they are still those that were entered."""

from collections.abc import Iterator

from inspections.files import file_sha256
from inspections.hashing import canonical, sha256
from inspections.journal.models import Entry
from inspections.journal.verifying import Report
from track.models import Recording


def is_intact(recording: Recording, digest: str) -> bool:
    return file_sha256(recording.original) == digest


def report_digest(stored: object) -> str:
    return sha256(canonical(stored))


def verify_recordings() -> Iterator[Report]:
    for entry in (
        Entry.objects.filter(kind="recording").select_related("journal__unit").iterator(100)
    ):
        recording = Recording.objects.filter(entry=entry).first()
        if recording is None or report_digest(recording.report) != entry.details["report"]:
            yield Report(f"recording {entry}", problem="its analysis is missing or was altered")
        elif not is_intact(recording, entry.details["file"]["sha256"]):
            yield Report(f"recording {entry}", problem="its file is missing or was altered")
