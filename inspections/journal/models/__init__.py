from inspections.journal.models.blocks import Defect, Finding, FollowUp, Hold, Permit, Waiver
from inspections.journal.models.entries import Entry, Event, Journal, Pending, Signature
from inspections.journal.models.placements import Placement

__all__ = [
    "Defect",
    "Entry",
    "Event",
    "Finding",
    "FollowUp",
    "Hold",
    "Journal",
    "Pending",
    "Permit",
    "Placement",
    "Signature",
    "Waiver",
]
