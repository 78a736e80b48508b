from inspections.journal.models.blocks import Defect, Finding, Hold, Permit, Waiver
from inspections.journal.models.entries import Entry, Event, Journal, Pending, Signature

__all__ = [
    "Defect",
    "Entry",
    "Event",
    "Finding",
    "Hold",
    "Journal",
    "Pending",
    "Permit",
    "Signature",
    "Waiver",
]
