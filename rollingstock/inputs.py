from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal.inputs.assets import RunInput
from inspections.journal.models import Entry
from inspections.web.inputs import Number, ScopedUUID, Signed
from rollingstock.release import release_train


class ReleaseInput(Signed):
    title = _("Release for service")
    intro = _("The planned hours and distance count as run until the real figures are entered.")
    write, target_as = release_train, "train"
    seen = serializers.CharField(
        max_length=64, style={"hidden": True}, help_text="The train's `fingerprint`, as you saw it."
    )
    hours = Number(label=_("Planned hours"), required=False)
    km = Number(label=_("Planned distance, km"), required=False)


class TrainRunInput(RunInput):
    release = ScopedUUID(
        source="planned_in",
        queryset=Entry.objects.filter(kind="release"),
        label=_("Replaces the figures planned in"),
        required=False,
        allow_null=True,
    )
