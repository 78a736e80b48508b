"""The dispatcher's three steps: power off, clear for power, and power on."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.errors import Refused
from inspections.journal.details import later
from inspections.journal.kinds import Fact, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.register.access import access_of
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Line, Metro
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from track.models import Window, WindowStep
from track.models.windows import OPEN
from track.morning import SectionStatus, State, lapse_reports, statuses
from track.situation import with_assets
from track.window.nights import NightDetails, NightEntry, tonight, tracks_of
from track.window.occupants import Occupant, occupants_of, occupants_text

Power = Window.Power
YARDS = ("yard", "depot")  # which are fed apart from the line
NAMED = 8  # sections, in one refusal


@dataclass(frozen=True)
class Obstacles:
    """What stands between a line and its power."""

    occupants: list[Occupant]
    unreported: list[tuple[Asset, SectionStatus]]
    shut: list[tuple[Asset, SectionStatus]]  # no train may run there, so nobody can report them


def obstacles_of(window: Window, metro: Metro, now: datetime, *, afresh: bool = False) -> Obstacles:
    tracks = tracks_of(window.line_id)
    found = Obstacles(occupants_of(tracks), [], [])
    worked = set(window.bookings.filter(has_been_in=True).values_list("track", flat=True))
    fed = [
        track
        for track in tracks
        if track.status == Asset.Status.IN_SERVICE and track.line_id == window.line_id
        if track.id in worked or track.passport.get("track_class") not in YARDS
    ]
    for status in statuses(fed, metro=metro, now=now, afresh=afresh):
        for section in status.sections:
            if section.state not in (State.READY, State.RESTRICTED):
                own = found.unreported if section.state == State.UNREPORTED else found.shut
                own.append((status.situation.track, section))
    return found


def section_names(sections: list[tuple[Asset, SectionStatus]], metro: Metro) -> list[str]:
    return [
        f"{asset_label(metro.rulebook, track)}, {each.section.name or each.place}"
        for track, each in sections
    ]


def _listed(sections: list[tuple[Asset, SectionStatus]], metro: Metro) -> str:
    more = f" … ({len(sections)})" if len(sections) > NAMED else ""
    return "; ".join(section_names(sections[:NAMED], metro)) + more


def _submit(
    kind: type[NightEntry],
    id: UUID,
    line: Line,
    details: NightDetails,
    signer: Signer,
    now: datetime,
    remark: str,
) -> Entry:
    """A line is no asset, so the entry goes in the book of its first track."""
    access, tracks = access_of(signer.person, now), tracks_of(line)
    if not tracks:
        raise InputError.at("line", _("This line has no track."))
    first = next((track for track in tracks if access.may(Right.DISPATCH, track)), tracks[0])
    given = Submission(kind, id, first, details, remark=remark)
    held = [asset for track in tracks for asset in with_assets(track)]
    return submit(given, by=signer, now=now, assets=held)


def record_power_off(
    *, id: UUID, line: Line, signer: Signer, now: datetime, remark: str = ""
) -> Entry:
    """For tonight. It also takes back "clear for power"."""
    return _submit(PowerOffEntry, id, line, NightDetails(line=line.id), signer, now, remark)


class PowerEntry(NightEntry):
    right = Right.DISPATCH

    def topic(self) -> object:
        return self.details.line_name

    def switch(self, power: Window.Power) -> None:
        Window.objects.filter(id=self.window.id).update(power=power)
        self.log()

    def require_empty(self, tx: JournalTransaction) -> None:
        if occupants := occupants_of(tracks_of(self.details.line)):
            who = occupants_text(occupants, tx.rulebook)
            raise Refused("still_in", f"{_('The line is not clear.')} {who}")


class PowerOffEntry(PowerEntry):
    key, can_be_annulled, instead = "power_off", True, ""

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        line = Line.objects.get(id=self.details.line)
        if self.join(tx, line, tonight(tx.now, tx.metro)).power == Power.OFF:
            raise Refused("already_off", _("Power is already recorded as off."))

    def apply(self, tx: JournalTransaction) -> None:
        if not (window := self.window).is_open:
            lapse_reports(tx, tracks_of(window.line_id))
        earlier = Window.objects.filter(line=window.line_id, day__lt=window.day, power__in=OPEN)
        earlier.update(power=Power.UNFINISHED)
        self.switch(Power.OFF)

    def why_not_annulled(self) -> str:
        steps = WindowStep.objects.filter(
            window__line=self.details.line, window__day=self.details.day
        )
        if steps.exclude(entry=self.entry).exists():
            return _(
                "The night has gone on since. Finish it with “Clear for power” and “Power on”."
            )
        return ""

    def undo(self, tx: JournalTransaction) -> None:
        if problem := self.why_not_annulled():  # looked at again, under the lock
            raise Refused("changed", problem)
        if self.strike(tx):
            Window.objects.filter(id=self.window.id).update(power=Power.NOT_YET_OFF)

    def annulment_touches(self) -> list[int]:
        return self.details.locks or []


def clear_for_power(
    *,
    id: UUID,
    window: Window,
    signer: Signer,
    now: datetime,
    with_shut_sections: bool = False,
    remark: str = "",
) -> Entry:
    details = ClearanceEntry.Details(
        line=window.line_id, day=window.day, with_shut_sections=with_shut_sections
    )
    return _submit(ClearanceEntry, id, window.line, details, signer, now, remark)


class ClearanceEntry(PowerEntry):
    key = "clear_for_power"
    instead = gettext_lazy("Record “Power off” again, which takes it back.")

    class Details(NightDetails):
        with_shut_sections: bool
        shut: list[tuple[str, str]] = later()  # each section's track and place

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        self.join(tx, Line.objects.get(id=self.details.line), self.details.day)
        shut = self._require_clear(tx).shut
        self.details.shut = [(track.number, section.place) for track, section in shut]

    def apply(self, tx: JournalTransaction) -> None:
        self._require_clear(tx)  # again, since an operator's rulebook may add signers
        self.switch(Power.CLEAR)

    def _require_clear(self, tx: JournalTransaction) -> Obstacles:
        if (window := self.window).power != Power.OFF:
            raise Refused("power_not_off", f"{window.get_power_display()}.")
        self.require_empty(tx)
        found = obstacles_of(window, tx.metro, tx.now, afresh=True)
        if found.unreported:
            message = _("These sections are not reported ready: %(sections)s.")
            raise Refused("unreported", message % {"sections": _listed(found.unreported, tx.metro)})
        if found.shut and not self.details.with_shut_sections:
            message = _("No train may run on: %(sections)s. Tick this to clear the line even so.")
            words = {"sections": _listed(found.shut, tx.metro)}
            raise InputError.at("with_shut_sections", message % words)
        return found

    def own_facts(self) -> Iterator[Fact]:
        yield _("Statement"), _("Everyone is out, the earths are off, and works trains are back.")
        places = (f"{_('Track')} {track}, {place}" for track, place in self.details.shut)
        yield from filled((_("Still shut to traffic"), "\n".join(places)))


def record_power_on(
    *, id: UUID, window: Window, signer: Signer, now: datetime, remark: str = ""
) -> Entry:
    details = NightDetails(line=window.line_id, day=window.day)
    return _submit(PowerOnEntry, id, window.line, details, signer, now, remark)


class PowerOnEntry(PowerEntry):
    key = "power_on"
    instead = gettext_lazy("Record “Power off” again, which takes it back.")

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        self.join(tx, Line.objects.get(id=self.details.line), self.details.day)
        self._require_cleared(tx)

    def apply(self, tx: JournalTransaction) -> None:
        self._require_cleared(tx)
        self.switch(Power.ON)

    def _require_cleared(self, tx: JournalTransaction) -> None:
        self.require_empty(tx)
        if self.window.power != Power.CLEAR:
            raise Refused("not_cleared", _("Power comes on only after “Clear for power”."))
