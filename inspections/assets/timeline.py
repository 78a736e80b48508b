"""An asset's life in entries, without the routine work that passed."""

from django.db.models import OuterRef, Q, QuerySet

from inspections.deadlines.models import Completion, Extension
from inspections.deadlines.totals import km_run
from inspections.journal.kinds import kind_of
from inspections.journal.labels import result_rows
from inspections.journal.models import Entry, Placement
from inspections.journal.models.entries import INSPECTION
from inspections.mileage.meters import METER_EVENTS
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict


def timeline_of(asset: Asset, rulebook: Rulebook) -> QuerySet[Entry]:
    """The newest first, each with `km_run`: the distance recorded for the asset by then."""
    placements = Placement.objects.filter(parent=asset)
    earlier_service = Completion.objects.filter(asset=asset).exclude(entry__kind=INSPECTION)
    # A union, since an "or" of these would read the whole journal.
    own = (
        Entry.objects.filter(asset=asset)
        .values("id")
        .union(
            placements.values("fitted_by"),
            placements.values("removed_by"),
            earlier_service.values("entry"),
            Extension.objects.filter(asset=asset).values("entry"),
        )
    )
    daily_work = [key for key, procedure in rulebook.procedures.items() if procedure.spec.routine]
    daily_actions = [key for key, action in rulebook.actions.items() if action.routine]
    routine = Q(kind__in=daily_actions) | Q(procedure__in=daily_work, verdict=Verdict.FIT)
    return (
        Entry.objects.with_state()
        .filter(~routine | METER_EVENTS, id__in=own)
        .annotate(km_run=km_run(asset.id, is_plan=False, ended_at__lte=OuterRef("performed_at")))
        .order_by("-performed_at", "-id")
    )


def event_text(entry: Entry) -> str:
    """The note beside an entry's title: its place, its main readings and its remark."""
    rows = result_rows(entry)
    failed = [row for row in rows if row["state"] not in ("passed", "near", "not_judged")]
    # A passing figure along a track says nothing without its design.
    telling = failed or ([] if entry.span else rows[:2])
    parts = (
        entry.place,
        "; ".join(f"{row['label']}: {row['value']}" for row in telling),
        kind_of(entry).timeline_note(),
        entry.remark,
    )
    return ". ".join(filter(None, parts))
