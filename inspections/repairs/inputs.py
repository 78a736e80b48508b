from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal.inputs import Authored, ClockInput, SupervisorOrder, crew, labour_hours
from inspections.journal.models import Entry
from inspections.repairs.orders import extend_repair_date, scrap_asset, void_defect
from inspections.repairs.repairs import record_repair
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.web.inputs import (
    Input,
    Moment,
    Number,
    Options,
    Rows,
    RuleChoice,
    ScopedUUID,
    fingerprint,
    labelled,
    long_text,
)

MOST_PARTS = 100


class UsedPartInput(Input):
    name = serializers.CharField(label=_("Part or material"), max_length=200)
    code = serializers.CharField(
        label=_("Stock code"), max_length=60, required=False, allow_blank=True
    )
    quantity = Number(label=_("Quantity"))
    measure = serializers.CharField(
        label=_("Unit of measure"), max_length=20, required=False, allow_blank=True
    )


def _choice(label: object, section: str) -> RuleChoice:
    def options(rulebook: Rulebook) -> Options:
        return labelled(getattr(rulebook.contents, section))

    return RuleChoice(options, label=label, required=False, allow_blank=True)


class RepairInput(Authored):
    title, right = _("Record the repair"), Right.RECORD
    intro = _("The defect closes when a second person countersigns.")
    write, target_as = record_repair, "defect"
    description = long_text(_("What was done"))
    remeasurement = ScopedUUID(
        queryset=Entry.objects.all(), label=_("Re-measurement"), required=False, allow_null=True
    )
    system = _choice(_("System"), "systems")
    cause = _choice(_("Cause"), "repair_causes")
    action = _choice(_("Action taken"), "repair_actions")
    labour_hours = labour_hours()
    crew = crew()
    performed_at = Moment(
        label=_("Done at"), help_text=_("Leave empty for now."), required=False, allow_null=True
    )
    clock = ClockInput(required=False)
    parts = Rows(
        child=UsedPartInput(), label=_("Parts used"), required=False, max_length=MOST_PARTS
    )


class VoidInput(SupervisorOrder):
    title, intro = (
        _("Void the defect"),
        _("Only for a typo or the wrong asset. It stays on record."),
    )
    write, target_as = void_defect, "defect"
    seen = fingerprint()


class ExtensionInput(SupervisorOrder):
    title = _("Extend the repair date")
    write, target_as = extend_repair_date, "defect"
    repair_by = serializers.DateField(label=_("Repair by"))


class ScrapInput(SupervisorOrder):
    title = _("Scrap")
    intro = _(
        "Once a second person signs, this ends its service, takes it off its parent and closes "
        "its defects."
    )
    write, target_as = scrap_asset, "asset"
