"""What a recording's entry holds. The analysis itself is stored beside it, under its hash."""

from typing import Any

from pydantic import Field

from inspections.journal.details import EntryDetails, StoredJSON, later


class RecordedFile(StoredJSON):
    name: str
    sha256: str
    encoding: str = ""
    sheet: str = ""
    run: int | None = None  # if only one of its runs is meant


class RecordingDetails(EntryDetails):
    file: RecordedFile
    columns: dict[str, Any] | None = later()  # as `columns.Columns`
    layout: int | None = later()  # the entry of the layout that gave its limits
    samples: int = later()
    before_zero: int = 0  # samples that were left out
    findings: int = later()
    covered_mm: int = later()
    doubts: list[tuple[str, str]] = Field(default_factory=list)  # a channel, and what is wrong
    report: str = later()  # the hash of its analysis
