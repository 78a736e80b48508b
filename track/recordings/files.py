"""The files of recordings, and the check that they are still those that were entered."""

from inspections.files import file_sha256
from inspections.hashing import canonical, sha256
from inspections.journal.models import Entry
from track.models import Recording
from track.recordings.report import Report


def is_intact(recording: Recording, digest: str) -> bool:
    return file_sha256(recording.original) == digest


def report_digest(stored: object) -> str:
    return sha256(canonical(stored))


def report_of(entry: Entry) -> Report:
    return Report.load(Recording.objects.values_list("report", flat=True).get(entry=entry) or {})
