"""Where a unit's month stands: its draft, its approval, and what awaits agreement."""

from dataclasses import dataclass
from datetime import date

from django.db import models
from django.utils.translation import pgettext_lazy

from inspections.journal.models import Entry
from inspections.planning.approval import approvals_of, fingerprint_of, unagreed
from inspections.planning.models import Draft
from inspections.register.models import Unit
from inspections.work_orders.models import WorkOrder


class PlanState(models.TextChoices):
    NONE = "none", pgettext_lazy("plan", "No plan yet")
    DRAFT = "draft", pgettext_lazy("plan", "Not approved yet")
    AWAITING = "awaiting", pgettext_lazy("plan", "Awaits the head")
    APPROVED = "approved", pgettext_lazy("plan", "Approved")
    CHANGED = "changed", pgettext_lazy("plan", "Approved, with changes to agree")


@dataclass(frozen=True)
class MonthPlan:
    unit: Unit
    month: date
    draft: Draft | None
    approvals: list[Entry]
    unagreed: list[WorkOrder]

    @property
    def awaiting(self) -> Entry | None:
        return next((entry for entry in self.approvals if entry.next_role), None)

    @property
    def is_approved(self) -> bool:
        return any(entry.stands for entry in self.approvals)

    @property
    def state(self) -> PlanState:
        if self.awaiting:
            return PlanState.AWAITING
        if self.is_approved:
            return PlanState.CHANGED if self.unagreed else PlanState.APPROVED
        return PlanState.DRAFT if self.unagreed else PlanState.NONE

    @property
    def fingerprint(self) -> str:
        return fingerprint_of(self.unagreed)


def month_plan(unit: Unit, month: date) -> MonthPlan:
    approvals = approvals_of(unit, month)
    orders = unagreed(unit, month, is_approved=any(entry.stands for entry in approvals))
    draft = Draft.objects.filter(unit=unit, month=month).last()
    return MonthPlan(unit, month, draft, approvals, list(orders))
