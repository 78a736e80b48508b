"""What a run's figures can be, given the time that has passed, and what they are likely to be."""

from datetime import timedelta
from decimal import Decimal

from django.db.models import Max, Min
from django.utils.translation import gettext as _

from inspections.deadlines.models import Completion, Run, Turn
from inspections.journal.dates import CLOCK_SLACK
from inspections.journal.models import Entry
from inspections.mileage.usage import (
    IMPOSSIBLE_KMH,
    LONGEST_DAY,
    TOP_KMH,
    RunDetails,
    span_of,
    usage_of,
    usage_text,
)
from inspections.register.dates import time_text
from inspections.rules.errors import InputError, Problem, Unconfirmed
from inspections.rules.periods import Usage
from inspections.rules.wording import number_text

DAY = timedelta(hours=LONGEST_DAY)
LEAST_HOURS = 1  # less than this, for a turn that a driver accepted, is as good as zero
# A real figure outside these shares of its plan is asked about.
USUAL_SHARES = (Decimal("0.5"), Decimal("1.5"))


def require_possible(entry: Entry, usage: Usage, turn: Turn | None) -> None:
    """`usage` is as it was given, with zero for a figure that was left out."""
    if turn and usage.hours > LONGEST_DAY:
        message = _("One release covers up to %(n)s hours.") % {"n": LONGEST_DAY}
        raise InputError.at("hours", f"{message} {_('Check the digits.')}")
    if usage.hours and usage.km > usage.hours * (TOP_KMH if turn else IMPOSSIBLE_KMH):
        raise InputError.at("km", _("Nothing runs that far in those hours. Check the digits."))
    passed = _time_of_turn(entry, turn) if turn else _time_since_last_run(entry)
    name, needed = ("hours", usage.hours) if usage.hours else ("km", usage.km / TOP_KMH)
    if needed > (passed + CLOCK_SLACK) / timedelta(hours=1):
        words = {"hours": number_text(round(Decimal(passed / timedelta(hours=1)), 1))}
        message = _("This cannot have been run in %(hours)s h. Check the digits and the time.")
        if turn:
            words["time"] = time_text(turn.entry.recorded_at)
            message = _(
                "This cannot have been run in the %(hours)s h since the release of %(time)s. "
                "Check the digits, or name the release that it belongs to."
            )
        raise InputError.at(name, message % words)


def _time_of_turn(entry: Entry, turn: Turn) -> timedelta:
    return min(entry.counts_at, turn.departs_at + DAY) - turn.entry.recorded_at


def _time_since_last_run(entry: Entry) -> timedelta:
    """At least a day, since runs with no time are dated as they are typed, one after another."""
    before = Run.objects.filter(asset=entry.asset_id, ended_at__lte=entry.counts_at - DAY)
    done = Completion.objects.filter(asset__in=entry.typed_details.assets)
    since = (
        before.exclude(entry__in=entry.earlier_versions).aggregate(at=Max("ended_at"))["at"]
        or done.aggregate(at=Min("done_at"))["at"]
    )
    return max(entry.counts_at - since, DAY) if since else DAY


def note_far_figures(
    details: RunDetails, typed: Usage, turn: Turn, confirmed: bool | None, km_as: str = "km"
) -> None:
    """Ask about them, or with `confirmed=None` only mark them."""
    if name := _far_from_plan(typed, turn):
        if confirmed is False:
            message = _("This is far from the plan, %(plan)s. Check it, and then confirm it.")
            message %= {"plan": usage_text(usage_of(turn.entry))}
            raise Unconfirmed(Problem(km_as if name == "km" else name, message))
        details.far_from_plan, details.confirmed = True, bool(confirmed)


def _far_from_plan(usage: Usage, turn: Turn) -> str:
    """The field that is far from the plan, if one is. A train that never left is no surprise."""
    plan, (least, most) = usage_of(turn.entry), USUAL_SHARES
    # A turn that was cut short can be as short as it likes, unless its hours say that it ran on.
    was_cut = turn.closed_at and turn.closed_at < turn.departs_at + span_of(plan.hours * least)
    was_cut = was_cut and usage.hours < plan.hours * least
    for name in ("hours", "km"):
        share = getattr(usage, name) / getattr(plan, name)
        if share > most or (0 < share < least and not was_cut):
            return name
    return ""
