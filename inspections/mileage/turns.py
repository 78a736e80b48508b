"""A turn is one release's time on the line. This finds the turn that a run belongs to."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal

from django.db.models import QuerySet

from inspections.deadlines.models import Completion, Run, Turn
from inspections.journal.models import Entry
from inspections.mileage.usage import LONGEST_DAY, hours_between, hours_needed, span_of, usage_of
from inspections.register.models import Asset, Metro
from inspections.rules.periods import Usage

# How long after its planned return a run may end, and still be that turn's.
LATE_RETURN = timedelta(hours=4)
# How long after that a figure with no time is still taken to be that turn's.
LATE_FIGURE = timedelta(days=1)


def start_of_service(metro: Metro, day: date) -> datetime:
    return metro.calendar.at(day, time.fromisoformat(metro.rulebook.settings.service_from))


def end_of_service(metro: Metro, moment: datetime) -> datetime:
    """The first one after that moment."""
    hour, day = (
        time.fromisoformat(metro.rulebook.settings.service_until),
        metro.calendar.date_of(moment),
    )
    today = metro.calendar.at(day, hour)
    return today if today > moment else metro.calendar.at(day + timedelta(days=1), hour)


def turns_of(asset: Asset) -> QuerySet[Turn]:
    """Those in which the asset or its train is counted as running, the latest first."""
    counted = Run.objects.filter(asset=asset, turn__isnull=False).values("turn")
    return Turn.objects.filter(id__in=counted).select_related("entry").order_by("-departs_at")


def unsettled_turns(asset: Asset) -> QuerySet[Turn]:
    """Those whose plan still stands in for real figures, the latest first."""
    return turns_of(asset).filter(
        id__in=Run.objects.filter(asset=asset, is_plan=True).values("turn")
    )


def turn_of_run(
    asset: Asset, usage: Usage, ended_at: datetime | None, now: datetime
) -> Turn | None:
    """The turn of a run that names none."""
    latest = list(turns_of(asset).filter(departs_at__lt=ended_at or now)[:2])
    if not latest:
        return None
    last, before = latest[0], latest[-1]
    if ended_at:
        return last if ended_at <= last.returns_at + LATE_RETURN else None
    if last.is_over(now):
        if withdrawn := _ran_though_withdrawn(asset, last, usage, now):
            return withdrawn
        is_recent = now <= last.returns_at + LATE_FIGURE
        return last if is_recent or unsettled_turns(asset).contains(last) else None
    # The train is out again, so a figure that today cannot account for is yesterday's.
    plan = usage_of(last.entry)
    hours = usage.hours or usage.km / plan.km * plan.hours
    is_due = before != last and unsettled_turns(asset).contains(before)
    is_early = now < last.departs_at + span_of(max(hours, plan.hours * is_due) * Decimal("0.75"))
    return before if is_early and now <= before.returns_at + LATE_FIGURE else last


def _ran_though_withdrawn(asset: Asset, last: Turn, usage: Usage, now: datetime) -> Turn | None:
    """A later turn that a driver accepted, if the last one has its figures and this fits."""
    if unsettled_turns(asset).contains(last):
        return None
    began = (last.returns_at, now - span_of(hours_needed(usage)))
    later = Turn.objects.filter(asset=last.asset_id, departs_at__range=began)
    return later.exclude(accepted_at=None).order_by("departs_at").last()


def nearly_over(turn: Turn) -> datetime:
    """When most of its planned hours have been run."""
    most = span_of(usage_of(turn.entry).hours * Decimal("0.75"))
    return min(turn.departs_at + most, turn.returns_at)


def plan_within(turn: Turn, back_by: datetime) -> Usage:
    """As much of its plan as there was time for."""
    plan = usage_of(turn.entry)
    hours = hours_between(turn.departs_at, back_by)
    if not 0 < hours < plan.hours:
        return plan
    return Usage(hours, round(plan.km * hours / plan.hours, 2))


def window_of(turn: Turn, hours: Decimal, known_at: datetime) -> tuple[datetime, datetime]:
    """For a run with no time: when it had begun, and when its hours had all been run."""
    left_at = turn.departs_at if turn.departs_at < known_at else turn.entry.recorded_at
    ended_at = min(left_at + span_of(hours), turn.returns_at, known_at)
    return min(max(left_at, turn.accepted_at or left_at), ended_at), ended_at


def window_of_day(
    metro: Metro, day: date, usage: Usage, now: datetime
) -> tuple[datetime, datetime]:
    """The same for a run with a date and no turn: it cannot have been back before its hours."""
    ended_at = min(metro.calendar.end_of(day) - timedelta(seconds=1), now)
    return min(start_of_service(metro, day) + span_of(hours_needed(usage)), ended_at), ended_at


def window_alone(metro: Metro, usage: Usage, ended_at: datetime) -> tuple[datetime, datetime]:
    """The same with no date either. A total of several days counts against all work within them."""
    usual_km = metro.rulebook.settings.release_km
    is_one_day = usage.hours <= LONGEST_DAY and (usage.hours or usage.km <= usual_km * 2)
    return ended_at - span_of(hours_needed(usage) if is_one_day else 0), ended_at


def next_maintenance(assets: list[int], after: datetime, metro: Metro) -> datetime | None:
    done = Completion.objects.filter(
        asset__in=assets, procedure__in=metro.rulebook.maintenance, done_at__gt=after
    )
    return done.order_by("done_at").values_list("done_at", flat=True).first()


def turn_of(release: Entry | None) -> Turn | None:
    return Turn.objects.filter(entry=release).select_related("entry").first() if release else None
