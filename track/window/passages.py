"""Gangs and works trains go in, which counts at once, and come out, which counts when signed."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from django.db.models import F
from django.utils.translation import gettext as _

from inspections.errors import Forbidden, Refused
from inspections.journal.details import NamedSigner, later
from inspections.journal.kinds import Fact, Submission
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.register.access import access_of
from inspections.register.models import Person
from inspections.rules.errors import InputError
from inspections.rules.spans import Span, uncovered
from track.layout import layout_of
from track.models import Booking, Earth, Window
from track.morning import lapse_reports
from track.window.alerts import alert_breach
from track.window.nights import tonight, tracks_of, why_power_is_not_off
from track.window.occupants import booking_name
from track.window.requests import BookingEntry, WindowRequestEntry, require_leader, within_reach


def record_going_in(
    *,
    id: UUID,
    booking: Booking,
    signer: Signer,
    now: datetime,
    people: int | None = None,
    leader: Person | None = None,
    already_in: bool = False,
    sender: Person | None = None,
    remark: str = "",
) -> Entry:
    """More people may join a gang that is in. `already_in` records what the rules did not allow."""
    kind = WorksTrainOutEntry if booking.is_train else GangInEntry
    details = kind.Details(people=_count(booking, people), already_in=already_in)
    if leader:
        details.leader = NamedSigner(id=leader.id, name=leader.name)
    return _submit(kind, id, booking, details, signer, now, sender, remark)


def record_coming_out(
    *,
    id: UUID,
    booking: Booking,
    signer: Signer,
    now: datetime,
    people: int | None = None,
    sender: Person | None = None,
    remark: str = "",
) -> Entry:
    """`people` are those who came out now. The gang is in until all have."""
    kind = WorksTrainBackEntry if booking.is_train else GangOutEntry
    details = kind.Details(people=_count(booking, people))
    return _submit(kind, id, booking, details, signer, now, sender, remark)


def _count(booking: Booking, people: int | None) -> int:
    if not (booking.is_train or (people and people > 0)):
        raise InputError.at("people", _("Give the number of people."))
    return 1 if booking.is_train else people or 0


def _submit(
    kind: type[BookingEntry],
    id: UUID,
    booking: Booking,
    details: BookingEntry.Details,
    signer: Signer,
    now: datetime,
    sender: Person | None,
    remark: str,
) -> Entry:
    about = within_reach(access_of(sender or signer.person, now), booking.track, booking.order)
    given = Submission(
        kind, id, about, details, sender=sender, remark=remark, refers_to=booking.entry
    )
    return submit(given, by=signer, now=now, assets=tracks_of(booking.window.line))


def unearthed(booking: Booking) -> list[Span]:
    """The parts of a gang's stretch that no standing earth protects."""
    assert booking.span is not None
    earths = Earth.objects.filter(track=booking.track_id, is_standing=True)
    spans = [earth.span for earth in earths if earth.span]
    if not booking.span.length:
        return [] if any(span.holds(booking.span) for span in spans) else [booking.span]
    return uncovered(booking.span, spans)


def _not_theirs() -> Forbidden:
    return Forbidden(
        "forbidden", _("Only its leader, a supervisor or the dispatcher reports this.")
    )


class GangInEntry(BookingEntry):
    key = "gang_in"

    class Details(BookingEntry.Details):
        people: int
        already_in: bool
        leader: NamedSigner = later()
        is_breach: bool = later()  # they were in though the rules did not allow it

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        booking, details = self.join_booking(tx), self.details
        self._settle_leader(tx, booking)
        # A gang that is in is handed over by its leader, and not taken.
        leader = booking.leader_id if booking.inside else details.leader.id
        if self.entry.author_id != leader and not self.answers_for(tx):
            raise _not_theirs()
        problem = self.why_not(tx, booking)
        if booking.track.line_id != booking.window.line_id:
            problem = _("The track has since gone to another line. Request the work again.")
        if booking.is_withdrawn and not booking.has_been_in:
            problem = _("This request is withdrawn.")
        if problem and not details.already_in:
            way_out = _("If they are in all the same, tick “Already in”.")
            raise Refused("not_allowed_in", f"{problem} {way_out}")
        details.is_breach = bool(problem)

    def _settle_leader(self, tx: JournalTransaction, booking: Booking) -> None:
        named = self.details.leader if "leader" in self.details.model_fields_set else None
        if named and named.id != booking.leader_id:
            if WindowRequestEntry(booking.entry).details.permit:
                message = _(
                    "The permit names the technical supervisor. Another needs a new request."
                )
                raise InputError.at("leader", message)
            assets = (booking.track, *([booking.order.asset] if booking.order else []))
            require_leader(tx, Person.objects.get(id=named.id), *assets)
        self.details.leader = named or NamedSigner(id=booking.leader_id, name=booking.leader.name)

    def why_not(self, tx: JournalTransaction, booking: Booking) -> str:
        if problem := why_power_is_not_off(booking.window, tx):
            return problem
        places = "; ".join(map(layout_of(booking.track).text, unearthed(booking)))
        return places and _("No earth protects %(place)s.") % {"place": places}

    def record(self, tx: JournalTransaction) -> None:
        Booking.objects.filter(entry=self.entry.refers_to_id or 0).update(
            inside=F("inside") + self.details.people,
            has_been_in=True,
            is_alerted=False,
            leader=self.details.leader.id,
        )
        self.log(booking := self.booking)
        self.withdraw_clearance(booking.track)
        lapse_reports(tx, [booking.track], booking.span)
        if self.details.is_breach:
            alert_breach(tx, booking)

    def own_facts(self) -> Iterator[Fact]:
        yield from super().own_facts()
        yield _("Work leader"), self.details.leader.name
        yield _("People who went in"), str(self.details.people)

    def warnings(self) -> Iterator[str]:
        if self.details.is_breach:
            yield _("They were in when the rules did not allow it.")


class WorksTrainOutEntry(GangInEntry):
    """It needs no earth, and may leave before power is off."""

    key = "works_train_out"

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        if (booking := self.booking).inside:
            message = _("%(name)s is already on the line.")
            raise Refused("already_out", message % {"name": booking_name(booking)})
        super().prepare(tx, given)

    def why_not(self, tx: JournalTransaction, booking: Booking) -> str:
        window = booking.window
        is_early = window.power == Window.Power.NOT_YET_OFF and window.day == tonight(
            tx.now, tx.metro
        )
        return "" if is_early else why_power_is_not_off(window, tx)

    def own_facts(self) -> Iterator[Fact]:
        yield from BookingEntry.own_facts(self)


class GangOutEntry(BookingEntry):
    key = "gang_out"
    falls_with_its_message = True

    class Details(BookingEntry.Details):
        people: int
        left: int = later()

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        booking = self.join_booking(tx)
        if self.entry.author_id != booking.leader_id:
            if not self.answers_for(tx):
                raise _not_theirs()
            if not (booking.is_train or self.entry.remark.strip()):
                message = _("You are not their leader. Say how you know that they are out.")
                raise InputError.at("remark", message)
        self.details.left = self._left(booking)

    def _left(self, booking: Booking) -> int:
        if not booking.inside:
            message = _("%(name)s is not recorded as in.")
            raise Refused("not_in", message % {"name": booking_name(booking)})
        if self.details.people > booking.inside:
            message = _("Only %(n)s are recorded as in. First record the others going in.")
            raise InputError.at("people", message % {"n": booking.inside})
        return booking.inside - self.details.people

    def apply(self, tx: JournalTransaction) -> None:
        booking = self.booking
        booking.inside = self._left(booking)
        booking.save(update_fields=["inside"])
        self.log(booking)

    def reject_phone_message(self, tx: JournalTransaction) -> None:
        if self.strike(tx):
            booking = self.booking
            booking.inside = 1 if booking.is_train else booking.inside + self.details.people
            booking.save(update_fields=["inside"])
            self.withdraw_clearance(booking.track)
            lapse_reports(tx, [booking.track], booking.span)
            alert_breach(tx, booking)

    def own_facts(self) -> Iterator[Fact]:
        yield from super().own_facts()
        yield _("People who came out"), str(self.details.people)

    def warnings(self) -> Iterator[str]:
        if self.details.left:
            yield _("People still in: %(n)s.") % {"n": self.details.left}


class WorksTrainBackEntry(GangOutEntry):
    key = "works_train_back"

    def own_facts(self) -> Iterator[Fact]:
        yield from BookingEntry.own_facts(self)
