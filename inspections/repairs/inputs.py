from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal.inputs import Authored, SupervisorOrder, crew
from inspections.journal.models import Entry
from inspections.repairs.orders import extend_repair_date, scrap_asset, void_defect
from inspections.repairs.repairs import record_repair
from inspections.rules.schema import Right
from inspections.web.inputs import ScopedUUID, fingerprint, long_text


class RepairInput(Authored):
    title, right = _("Record the repair"), Right.RECORD
    intro = _("The defect closes when a second person countersigns.")
    write, target_as = record_repair, "defect"
    description = long_text(_("What was done"))
    remeasurement = ScopedUUID(
        queryset=Entry.objects.all(), label=_("Re-measurement"), required=False, allow_null=True
    )
    crew = crew()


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
