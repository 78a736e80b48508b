"""The shape of a rulebook file. docs/rulebooks.md explains each key."""

from inspections.rules.schema.basics import Field, Right, Source, Text, Verdict, worst
from inspections.rules.schema.contents import AssetKind, Contents, Event, Rank, Role, Settings
from inspections.rules.schema.periods import Interval, Period
from inspections.rules.schema.procedures import (
    BOUNDS,
    Band,
    Check,
    Fault,
    FollowUp,
    Limit,
    Operation,
    Procedure,
    Range,
    Table,
)

__all__ = [
    "BOUNDS",
    "AssetKind",
    "Band",
    "Check",
    "Contents",
    "Event",
    "Fault",
    "Field",
    "FollowUp",
    "Interval",
    "Limit",
    "Operation",
    "Period",
    "Procedure",
    "Range",
    "Rank",
    "Right",
    "Role",
    "Settings",
    "Source",
    "Table",
    "Text",
    "Verdict",
    "worst",
]
