from inspections.journal.models.entries import Entry, Event, Journal, Pending, Signature
from inspections.journal.models.placements import Placement

__all__ = ["Entry", "Event", "Journal", "Pending", "Placement", "Signature"]
