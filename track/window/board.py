"""A night as the dispatcher reads it: the work, what clashes, and what must not be missed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from itertools import combinations

from django.utils.translation import gettext as _

from inspections.register.access import Access
from inspections.rules.wording import citation, notice_text
from track.layout import Layout, layouts_of
from track.models import Booking, Earth, Window, WindowStep
from track.models.windows import OPEN
from track.window.nights import hours_of, tracks_of, usual_break
from track.window.occupants import BOOKINGS, EARTHS, booking_name, occupant_text, occupants_of
from track.window.passages import unearthed

Stay = tuple[datetime, datetime]
Notice = tuple[str, str]  # a state, and its text


@dataclass
class Night:
    window: Window
    access: Access
    bookings: list[Booking]
    earths: list[Earth]
    steps: list[WindowStep]

    @cached_property
    def layouts(self) -> dict[int, Layout]:
        return layouts_of({*tracks_of(self.window.line_id), *(b.track for b in self.bookings)})

    @cached_property
    def stays(self) -> dict[int, list[Stay]]:
        """By booking: when it was really in. One that still is has stayed until now."""
        found: dict[int, list[Stay]] = {booking.id: [] for booking in self.bookings}
        since: dict[int, datetime] = {}
        for step in self.steps:
            if step.booking_id and step.inside:
                since.setdefault(step.booking_id, step.entry.recorded_at)
            elif step.booking_id in since:
                found[step.booking_id].append((since.pop(step.booking_id), step.entry.recorded_at))
        for booking, start in since.items():
            found[booking].append((start, max(start, self.access.now)))
        return found

    def hours(self, booking: Booking) -> Stay:
        """When it holds its stretch: as asked, and longer if it came early or is late."""
        if not (stays := self.stays[booking.id]):
            return booking.starts_at, booking.ends_at
        return stays[0][0], max(stays[-1][1], booking.ends_at) if booking.inside else stays[-1][1]

    @cached_property
    def clashes(self) -> list[tuple[Booking, Booking]]:
        """Pairs in one place at one time. Those of one work order are meant to be together."""
        standing = (each for each in self.bookings if each.has_been_in or not each.is_withdrawn)
        return [
            (a, b)
            for a, b in combinations(standing, 2)
            if a.track_id == b.track_id and not (a.order_id and a.order_id == b.order_id)
            if a.span and b.span and a.span.overlaps(b.span)
            if self.hours(a)[0] < self.hours(b)[1] and self.hours(b)[0] < self.hours(a)[1]
        ]

    def clashing_with(self, booking: Booking) -> list[Booking]:
        return [b if a == booking else a for a, b in self.clashes if booking in (a, b)]

    @cached_property
    def planned(self) -> Stay:
        """The usual break in traffic, and any more that was asked for."""
        start, end = usual_break(self.window.day, self.access.metro)
        asked = [each for each in self.bookings if not (each.is_withdrawn or each.is_train)]
        return min([start, *(b.starts_at for b in asked)]), max([end, *(b.ends_at for b in asked)])

    def alarms(self) -> Iterator[Notice]:
        """About the line as it is now."""
        window, rulebook = self.window, self.access.rulebook
        for each in occupants_of(tracks_of(window.line_id)):
            text, is_train = (
                occupant_text(each, rulebook),
                isinstance(each, Booking) and each.is_train,
            )
            if each.window_id != window.id:
                yield "unfit", f"{each.window.night}. {text}"
            elif isinstance(each, Booking) and each.state(self.access.now) == Booking.State.LATE:
                yield "unfit", f"{Booking.State.LATE.label}: {text}"
            if each.window_id != window.id:
                continue
            if not window.is_open and not (is_train and window.power == Window.Power.NOT_YET_OFF):
                yield "unfit", f"{_('Power is not recorded as off.')} {text}"
            elif isinstance(each, Booking) and not is_train and unearthed(each):
                yield "unfit", _("%(name)s is in with no earth.") % {"name": booking_name(each)}

    def unfinished(self) -> list[Window]:
        """The line's other nights that still need a step."""
        others = Window.objects.filter(line=self.window.line_id).exclude(day=self.window.day)
        held = {each.window_id for each in occupants_of(tracks_of(self.window.line_id))}
        return list((others.filter(power__in=OPEN) | others.filter(id__in=held)).order_by("day"))

    def shortfalls(self) -> Iterator[Notice]:
        """Where the plan does not suit the window."""
        rulebook, (start, end) = self.access.rulebook, self.planned
        asked = [each for each in self.bookings if not each.is_withdrawn]
        if rules := rulebook.contents.window:
            has_machines = any(each.kind == Booking.Kind.MACHINES for each in asked)
            rule = rules.for_machines if has_machines else rules.least
            if end - start < timedelta(hours=float(rule.hours)):
                cited = citation(
                    rulebook, rule.source.doc, rule.source.clause, rule.source.standing
                )
                text = f"{rule.label}: {notice_text(dict(rule))} ({cited})."
                length = _("This one is %(length)s.") % {"length": hours_of(end - start)}
                yield "restricted", f"{text} {length}"
        if (start, end) != usual_break(self.window.day, self.access.metro):
            yield "restricted", _("Some work is asked for outside the usual break in traffic.")


def nights_of(windows: Sequence[Window], access: Access) -> list[Night]:
    ids = [window.id for window in windows if window.id]
    bookings = list(BOOKINGS.filter(window__in=ids).select_related("order__asset__unit"))
    earths = list(EARTHS.filter(window__in=ids))
    steps = WindowStep.objects.filter(window__in=ids).select_related("entry__asset__unit")
    logged = list(steps.order_by("id"))
    return [
        Night(
            window,
            access,
            [each for each in bookings if each.window_id == window.id],
            [each for each in earths if each.window_id == window.id],
            [each for each in logged if each.window_id == window.id],
        )
        for window in windows
    ]


def night_of(window: Window, access: Access) -> Night:
    return nights_of([window], access)[0]
