"""The head approves a month's plan, and agrees each later change. Each is a signed entry."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from uuid import UUID

from django.db.models import F, Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.hashing import sha256
from inspections.journal.details import EntryDetails, StoredJSON, later
from inspections.journal.drafts import older_rules
from inspections.journal.kinds import EntryKind, Fact, Link, Submission
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.planning.models import Draft
from inspections.register.labels import numbered
from inspections.register.models import Person, Unit
from inspections.rules.errors import InputError
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.web.months import last_day, month_text
from inspections.work_orders.labels import work_text
from inspections.work_orders.models import WorkOrder
from inspections.work_orders.shifts import Shift

MONTH_PLAN, PLAN_CHANGE = "month_plan", "plan_change"


def plan_url(unit: int, month: date, route: str = "plan") -> str:
    return reverse(route, query={"unit": unit, "month": f"{month:%Y-%m}"})


def require_planning(rulebook: Rulebook) -> None:
    if MONTH_PLAN not in rulebook.actions:
        raise older_rules()


def in_month(month: date) -> Q:
    """An order belongs to the month for which it was agreed, wherever it has been moved since."""
    days = (month, last_day(month))
    return Q(agreed_day__range=days) | Q(agreed_day=None, day__range=days)


def approvals_of(unit: Unit, month: date) -> list[Entry]:
    """The plan and its changes, in order: those signed, and any that awaits a signature."""
    rows = Entry.objects.believed().with_state().filter(kind__in=[MONTH_PLAN, PLAN_CHANGE])
    return list(rows.filter(journal__unit=unit, details__month=str(month)).order_by("id"))


def require_none_awaiting(unit: Unit, month: date) -> None:
    if any(entry.next_role for entry in approvals_of(unit, month)):
        message = _("This month’s plan awaits the head’s signature. It must be decided first.")
        raise Refused("awaiting", message)


def unagreed(unit: Unit, month: date, *, is_approved: bool) -> QuerySet[WorkOrder]:
    """At first, every order. After that, the moved, the cancelled and the newly drafted."""
    rows = WorkOrder.objects.filter(in_month(month), asset__unit=unit)
    new = Q(agreed_day=None, cancelled_at=None, closed_by=None)
    is_kept = Q(day=F("agreed_day"), shift=F("agreed_shift"), cancelled_at=None)
    changed = Q(agreed_day__isnull=False) & ~is_kept
    rows = rows.filter(changed | (new & Q(is_drafted=True) if is_approved else new))
    return rows.select_related("asset__head").order_by("day", "-shift", "id")


class PlannedOrder(StoredJSON):
    order: UUID
    kind: str  # of the whole, with its number
    number: str
    procedure: str  # or else a repair or an answer
    shift: tuple[date, str] | None  # none if it is cancelled
    was: tuple[date, str] | None  # as agreed before


def _lines(orders: Sequence[WorkOrder]) -> list[PlannedOrder]:
    return [
        PlannedOrder(
            order=order.uuid,
            kind=order.whole.kind,
            number=order.whole.number,
            procedure=order.procedure,
            shift=None if order.cancelled_at else (order.day, str(order.shift)),
            was=order.agreed and (order.agreed.day, order.agreed.part),
        )
        for order in orders
    ]


def fingerprint_of(orders: Sequence[WorkOrder]) -> str:
    return sha256(" ".join(line.model_dump_json() for line in _lines(orders)))


def propose_month(
    *, id: UUID, unit: Unit, month: date, seen: str, signer: Signer, now: datetime, reason: str = ""
) -> Entry:
    """Sign the month's plan for the head to approve; or, once it is approved, its changes."""

    def submission(tx: JournalTransaction) -> Submission:
        earlier = [each for each in approvals_of(unit, month) if each.stands and each.uuid != id]
        retried = Entry.objects.filter(uuid=id).values_list("kind", flat=True).first()
        is_change = retried == PLAN_CHANGE if retried else bool(earlier)
        kind = PlanChangeEntry if is_change else MonthPlanEntry
        details = kind.Details(month=month, locks=[])
        return Submission(kind, id, unit, details, seen=seen, remark=reason)

    return submit(submission, by=signer, now=now, units=[unit])


class MonthPlanEntry(EntryKind):
    """It holds the orders as they were proposed. Any that move meanwhile show as changes."""

    key, right = MONTH_PLAN, Right.SUPERVISE
    can_be_annulled = True

    class Details(EntryDetails):
        month: date
        orders: list[PlannedOrder] = later()

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        unit, month, is_change = (
            self.entry.journal.unit,
            self.details.month,
            self.key == PLAN_CHANGE,
        )
        require_none_awaiting(unit, month)
        if Draft.objects.filter(unit=unit, month=month, state=Draft.State.WAITING).exists():
            raise Refused("drafting", _("The month is being drafted. Wait for it."))
        if not (orders := list(unagreed(unit, month, is_approved=is_change))):
            raise Refused("nothing_to_agree", _("Nothing in this month awaits agreement."))
        if given.seen != fingerprint_of(orders):
            raise Refused("changed", _("The plan has changed since you saw it. Look at it again."))
        if is_change and not self.entry.remark.strip():
            raise InputError.at("reason", _("Give the reason for the changes."))
        self.details.orders = _lines(orders)

    def apply(self, tx: JournalTransaction) -> None:
        self._agree({line.order: line.shift for line in self.details.orders})
        self._orders().filter(is_draft=True).update(is_draft=False)

    def undo(self, tx: JournalTransaction) -> None:
        """The orders stay, since crews may have them. They are no longer agreed."""
        if self._was_approved():
            self._agree({line.order: line.was for line in self.details.orders})

    def _orders(self) -> QuerySet[WorkOrder]:
        return WorkOrder.objects.filter(uuid__in=[line.order for line in self.details.orders])

    def _agree(self, shifts: dict[UUID, tuple[date, str] | None]) -> None:
        alike = defaultdict(list)
        for order, shift in shifts.items():
            alike[shift or (None, "")].append(order)
        for (day, part), orders in alike.items():
            WorkOrder.objects.filter(uuid__in=orders).update(agreed_day=day, agreed_shift=part)

    def annulment_needs_two(self, annuller: Person) -> bool:
        return self._was_approved()

    def _was_approved(self) -> bool:
        return self.entry.signatures.count() == len(self.entry.signers)

    def why_not_annulled(self) -> str:
        others = approvals_of(self.entry.journal.unit, self.details.month)
        if any(other.id > self.entry.id for other in others):
            return _("This plan has later changes. Annul those first.")
        return ""

    def topic(self) -> object:
        return month_text(self.details.month)

    def _job(self, procedure: str) -> str:
        return work_text(procedure, self.entry.rulebook)

    def describe(self) -> Iterator[Fact]:
        by_shift: dict[Shift, dict[tuple[str, str], list[str]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for line in self.details.orders:
            if line.shift and not line.was:
                by_shift[Shift(*line.shift)][line.procedure, line.kind].append(line.number)
        for shift, jobs in by_shift.items():
            yield (
                str(shift),
                "\n".join(
                    f"{self._job(procedure)}: {numbered(self.entry.rulebook, kind, numbers)}"
                    for (procedure, kind), numbers in jobs.items()
                ),
            )
        for line in self.details.orders:
            if line.was:
                asset = numbered(self.entry.rulebook, line.kind, [line.number])
                now = Shift(*line.shift) if line.shift else WorkOrder.State.CANCELLED.label
                yield f"{self._job(line.procedure)}: {asset}", f"{Shift(*line.was)} → {now}"

    def links(self) -> list[Link]:
        return [(_("Open the plan"), plan_url(self.entry.journal.unit_id, self.details.month))]


class PlanChangeEntry(MonthPlanEntry):
    key, remark_is_reason = PLAN_CHANGE, True
