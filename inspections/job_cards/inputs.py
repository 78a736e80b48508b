from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.job_cards.changes import save_job_card
from inspections.journal.inputs import Authored
from inspections.register.models import Unit
from inspections.rules.schema import Right
from inspections.web.inputs import Input, Rows, RuleChoice, ScopedKey, labelled


class OperationInput(Input):
    label = serializers.CharField(label=_("Operation"), max_length=300)  # type: ignore[assignment]
    trade = serializers.CharField(
        label=_("Trade"), max_length=100, required=False, allow_blank=True
    )
    reading = serializers.CharField(
        label=_("Reading to take"), max_length=60, required=False, allow_blank=True
    )


class JobCardInput(Authored):
    title, right = _("Job card"), Right.REGISTER
    intro = _("It holds in this unit and those below it, in place of the card of the rules.")
    write = save_job_card

    unit = ScopedKey(queryset=Unit.objects.all(), label=_("Unit"))
    procedure = RuleChoice(lambda rulebook: labelled(rulebook.procedures), label=_("Work"))
    type = serializers.CharField(
        label=_("Type"),
        help_text=_("As in the passport. Leave empty for every type."),
        max_length=60,
        required=False,
        allow_blank=True,
    )
    is_required = serializers.BooleanField(
        label=_("The card is required"),
        help_text=_("Work then counts only with every operation ticked, and its readings taken."),
        required=False,
    )
    operations = Rows(
        child=OperationInput(),
        label=_("Operations"),
        help_text=_("Empty a row to drop it. With no rows, the unit has no card of its own."),
    )
