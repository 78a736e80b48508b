"""A service asks for a stretch and its hours in a night, or takes that back."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from uuid import UUID

from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.errors import Forbidden, Refused
from inspections.journal.details import Instant, NamedSigner, StoredJSON, later
from inspections.journal.drafts import older_rules
from inspections.journal.kinds import Fact, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.register.access import Access, access_of
from inspections.register.changes import require_known
from inspections.register.dates import date_text, require_plausible, time_text
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError, Problem
from inspections.rules.schema import Right
from inspections.rules.spans import Span
from inspections.work_orders.models import WorkOrder
from inspections.work_orders.shifts import DAY
from track.layout_changes import require_track
from track.locator import TrackLocator
from track.models import Booking
from track.window.nights import NightDetails, NightEntry, line_of, moment_in, tracks_of
from track.window.occupants import booking_name

LONGEST = timedelta(hours=14)  # more is a slip between the start and the end


class ContractorPermit(StoredJSON):
    """The metro's technical supervisor, whom it names, is the gang's leader."""

    contractor: str
    foreman: str
    number: str
    completed_on: date
    agreed_by: str = ""


def request_work(
    *,
    id: UUID,
    track: Asset,
    day: date,
    starts: time,
    ends: time,
    work: str,
    signer: Signer,
    now: datetime,
    place: str = "",
    kind: str = Booking.Kind.GANG,
    people: int | None = None,
    leader: Person | None = None,
    works_train: str = "",
    order: WorkOrder | None = None,
    sender: Person | None = None,
    contractor: str = "",
    contractor_foreman: str = "",
    permit_number: str = "",
    permit_completed_on: date | None = None,
    permit_agreed_by: str = "",
) -> Entry:
    """`day` is that on whose morning the night ends. With no `leader`, the requester leads."""
    require_track(track)
    require_known("kind", kind, Booking.Kind.values)
    require_plausible("day", day.year)
    is_train, author = kind == Booking.Kind.WORKS_TRAIN, sender or signer.person
    if is_train != bool(works_train.strip()):
        message = _("Give a works train’s number. A gang that it serves has a request of its own.")
        raise InputError.at("works_train", message)
    if not (is_train or people):
        raise InputError.at("people", _("Give the number of people."))
    access, leader = access_of(author, now), leader or author
    starts_at, ends_at = (moment_in(day, hour, access.metro) for hour in (starts, ends))
    if not timedelta(0) < ends_at - starts_at <= LONGEST:
        raise InputError.at("ends", _("The end must come after the start, in the same night."))
    details = WindowRequestEntry.Details(
        day=day,
        track=track.id,
        kind=kind,
        starts_at=starts_at,
        ends_at=ends_at,
        people=people or 0,
        leader=NamedSigner(id=leader.id, name=leader.name),
        works_train=works_train.strip(),
        order=order.id if order else None,
        permit=_permit(
            contractor, contractor_foreman, permit_number, permit_completed_on, permit_agreed_by
        ),
    )
    about = within_reach(access, track, order)
    given = Submission(
        WindowRequestEntry, id, about, details, sender=sender, remark=work, place=place
    )
    return submit(given, by=signer, now=now, assets=tracks_of(line_of(track)))


def within_reach(access: Access, track: Asset, order: WorkOrder | None) -> Asset:
    """What an entry is about: the track, or for another service, the asset of its own order."""
    return order.asset if order and not access.may(Right.REPORT, track) else track


def _permit(
    contractor: str, foreman: str, number: str, completed_on: date | None, agreed_by: str
) -> ContractorPermit | None:
    needed = {"contractor": contractor, "contractor_foreman": foreman, "permit_number": number}
    if not (any(needed.values()) or completed_on or agreed_by):
        return None
    lacking = [name for name, value in needed.items() if not value.strip()]
    if lacking or completed_on is None:
        lacking += [] if completed_on else ["permit_completed_on"]
        message = _("A contractor’s gang works only under its permit. Give this from the permit.")
        raise InputError(*(Problem(name, message) for name in lacking))
    require_plausible("permit_completed_on", completed_on.year)
    return ContractorPermit(
        contractor=contractor,
        foreman=foreman,
        number=number,
        completed_on=completed_on,
        agreed_by=agreed_by,
    )


def require_leader(tx: JournalTransaction, leader: Person, *assets: Asset) -> None:
    theirs = access_of(leader, tx.now, tx.metro)
    if not any(theirs.may(Right.RECORD, asset) for asset in assets):
        raise InputError.at("leader", _("Name a leader whose post covers this work."))


class WindowRequestEntry(NightEntry):
    key = "window_request"
    instead = gettext_lazy("Withdraw the request on the night’s page.")

    class Details(NightDetails):
        track: int
        kind: str
        starts_at: Instant
        ends_at: Instant
        people: int
        leader: NamedSigner
        works_train: str
        order: int | None
        permit: ContractorPermit | None
        track_number: str = later()
        stretch: Span = later()  # of that track, which the entry need not be about

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        details, track = self.details, tx.assets[self.details.track]
        if details.ends_at <= tx.now:
            raise InputError.at("ends", _("This time has already passed."))
        order = self._order(tx, track)
        leader = Person.objects.get(id=details.leader.id)
        require_leader(tx, leader, track, *([order.asset] if order else []))
        if details.permit:
            self._require_notice(tx, details.permit)
        locator = TrackLocator.of(track, tx.rulebook)
        details.stretch, details.track_number = locator.stretch(self.entry.place), track.number
        self.entry.place = locator.text(details.stretch)
        self._require_new(tx)
        self.join(tx, line_of(track), details.day)

    def _order(self, tx: JournalTransaction, track: Asset) -> WorkOrder | None:
        if self.details.order is None:
            return None
        order = WorkOrder.objects.select_related("asset__unit").get(id=self.details.order)
        if not order.is_open or order.is_draft:
            message = _("Order %(order)s is a draft, or is closed or cancelled.")
            raise InputError.at("order", message % {"order": order})
        if order.asset.line_id != track.line_id:
            message = _("%(asset)s is not on this track’s line.")
            raise InputError.at("track", message % {"asset": asset_label(tx.rulebook, order.asset)})
        return order

    def _require_notice(self, tx: JournalTransaction, permit: ContractorPermit) -> None:
        if (rules := tx.rulebook.contents.window) is None:
            raise older_rules()
        days, date_of = rules.contractor_permit.days, tx.metro.calendar.date_of
        latest = min(date_of(self.details.starts_at) - days * DAY, date_of(tx.now))
        if permit.completed_on > latest:
            message = _(
                "The permit must be completed at least %(n)s d before the work: by %(date)s."
            )
            words = {"n": days, "date": date_text(latest)}
            raise InputError.at("permit_completed_on", message % words)

    def _require_new(self, tx: JournalTransaction) -> None:
        """A twin that never goes in would look like a gang that is still to come."""
        details = self.details
        same = {"track": details.track, "leader": details.leader.id, "kind": details.kind}
        same |= {"starts_at": details.starts_at, "ends_at": details.ends_at}
        same |= {"name": self._name, **Booking.at(details.stretch)}
        if twin := Booking.objects.filter(**same, is_withdrawn=False, has_been_in=False).first():
            raise Refused("requested", _("Request %(n)s already asks for this.") % {"n": twin})

    @property
    def _name(self) -> str:
        return self.details.permit.contractor if self.details.permit else self.details.works_train

    def apply(self, tx: JournalTransaction) -> None:
        details, window = self.details, self.window
        last = window.bookings.aggregate(last=Max("number", default=0))["last"]
        Booking.objects.create(
            window=window,
            number=last + 1,
            entry=self.entry,
            track_id=details.track,
            place=self.entry.place,
            order_id=details.order,
            kind=details.kind,
            name=self._name,
            starts_at=details.starts_at,
            ends_at=details.ends_at,
            leader_id=details.leader.id,
            people=details.people,
            **Booking.at(details.stretch),
        )

    def topic(self) -> object:
        return Booking.Kind(self.details.kind).label

    def own_facts(self) -> Iterator[Fact]:
        details, permit = self.details, self.details.permit
        yield from filled(
            (_("Track"), details.track_number),
            (_("Works train"), details.works_train),
            (_("Hours"), f"{time_text(details.starts_at)} – {time_text(details.ends_at)}"),
            (_("Technical supervisor") if permit else _("Work leader"), details.leader.name),
            (_("Number of people"), details.people),
            (_("Work order"), details.order and f"№ {details.order}"),
        )
        if permit:
            yield from filled(
                (_("Contractor"), permit.contractor),
                (_("The contractor’s foreman"), permit.foreman),
                (_("Permit number"), permit.number),
                (_("Permit completed on"), date_text(permit.completed_on)),
                (_("Services that agreed"), permit.agreed_by),
            )


def withdraw_request(
    *, id: UUID, booking: Booking, reason: str, signer: Signer, now: datetime
) -> Entry:
    about = within_reach(access_of(signer.person, now), booking.track, booking.order)
    given = Submission(WithdrawalEntry, id, about, remark=reason, refers_to=booking.entry)
    return submit(given, by=signer, now=now, assets=tracks_of(booking.window.line))


class BookingEntry(NightEntry):
    """It refers to a request."""

    class Details(NightDetails):
        number: int = later()
        track_number: str = later()

    details: Details

    @property
    def booking(self) -> Booking:
        rows = Booking.objects.select_related("window__line", "track__unit", "entry", "leader")
        return rows.get(entry=self.entry.refers_to_id or 0)

    def join_booking(self, tx: JournalTransaction) -> Booking:
        booking = self.booking
        self.join(tx, booking.window.line, booking.window.day)
        self.details.number, self.details.track_number = booking.number, booking.track.number
        self.entry.place = booking.place
        return booking

    def answers_for(self, tx: JournalTransaction) -> bool:
        """True if its author is a dispatcher or a supervisor of the work."""
        theirs, asset = access_of(self.entry.author, tx.now, tx.metro), tx.asset_of(self.entry)
        return theirs.may(Right.DISPATCH, asset) or theirs.may(Right.SUPERVISE, asset)

    def topic(self) -> object:
        return f"№ {self.details.number}"

    def own_facts(self) -> Iterator[Fact]:
        yield _("Track"), self.details.track_number


class WithdrawalEntry(BookingEntry):
    key, remark_is_reason = "window_withdrawal", True
    instead = gettext_lazy("Request the work again.")

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        booking = self.join_booking(tx)
        own = (booking.entry.author_id, booking.leader_id)
        if self.entry.author_id not in own and not self.answers_for(tx):
            message = _("Only its requester, its leader, a supervisor or the dispatcher does this.")
            raise Forbidden("forbidden", message)
        self._waiting()

    def apply(self, tx: JournalTransaction) -> None:
        Booking.objects.filter(id=self._waiting().id).update(is_withdrawn=True)

    def _waiting(self) -> Booking:
        if (booking := self.booking).has_been_in or booking.is_withdrawn:
            message = _("%(name)s has already gone in, or its request is withdrawn.")
            raise Refused("not_waiting", message % {"name": booking_name(booking)})
        return booking
