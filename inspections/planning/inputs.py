from django.utils.translation import gettext_lazy as _

from inspections.journal.inputs import Authored, Signed
from inspections.planning.approval import propose_month
from inspections.planning.drafting import ask_for_draft
from inspections.planning.printing import print_plan
from inspections.printouts.inputs import PrintInput
from inspections.rules.schema import Right
from inspections.web.inputs import (
    Input,
    fingerprint,
    long_text,
)
from inspections.web.months import Month
from inspections.work_orders.inputs import HIDDEN, unit_field


class PlanInput(Input):
    unit = unit_field(style=HIDDEN)
    month = Month(style=HIDDEN)


class PlanDraftInput(Authored, PlanInput):
    title, right, write = _("Draft the month"), Right.SUPERVISE, ask_for_draft


class PlanProposalInput(Signed, PlanInput):
    title, right, write = _("Send the plan for approval"), Right.SUPERVISE, propose_month
    intro = _("You sign it, and the head approves it. Later changes are agreed in the same way.")
    done = _("Signed. It now awaits the head.")

    seen = fingerprint()
    reason = long_text(_("Reason for the changes"), required=False, allow_blank=True)


class PlanPrintInput(PrintInput, PlanInput):
    title, write = _("Print plan against done"), print_plan
