"""The working tables of 0.1.0 enter the chain as they stand."""

from typing import Any

from django.db import migrations

from inspections.journal.seals import seal_as_they_stand

MODELS = [
    "deadlines.Call",
    "deadlines.Completion",
    "deadlines.Deadline",
    "deadlines.Extension",
    "deadlines.Run",
    "deadlines.Turn",
    "duty.Outage",
    "journal.Defect",
    "journal.Finding",
    "journal.FollowUp",
    "journal.Hold",
    "journal.Pending",
    "journal.Permit",
    "journal.Placement",
    "journal.Waiver",
    "register.Appointment",
    "register.Asset",
    "register.Certificate",
    "register.Instrument",
    "register.Line",
    "register.Metro",
    "register.Person",
    "register.Station",
    "register.Unit",
    "rollingstock.Release",
    "rollingstock.Remark",
    "track.Closure",
    "track.LayoutVersion",
    "track.Placing",
    "track.Report",
    "track.SpeedWarning",
]


def seal(apps: Any, schema_editor: Any) -> None:
    seal_as_they_stand(apps, MODELS)


class Migration(migrations.Migration):
    dependencies = [
        ("deadlines", "0002_turns"),
        ("duty", "0001_initial"),
        ("journal", "0002_holds_and_seals"),
        ("register", "0002_second_signatures"),
        ("rollingstock", "0002_turns"),
        ("track", "0001_initial"),
    ]

    operations = [migrations.RunPython(seal)]
