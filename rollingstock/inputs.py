from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal.inputs import Authored, Signed
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.web.inputs import (
    Hours,
    Input,
    Moment,
    Number,
    RuleChoice,
    ScopedKey,
    fingerprint,
    labelled,
    long_text,
)
from rollingstock.acceptance import accept_train
from rollingstock.formation import AXLES
from rollingstock.release import release_train
from rollingstock.remarks import answer_remark, record_remark, topics


class TurnInput(Input):
    departs_at = Moment(label=_("Departure"), required=False, allow_null=True)
    returns_at = Moment(
        label=_("Planned return"),
        help_text=_("If empty: the end of service, or after the hours of a shorter plan."),
        required=False,
        allow_null=True,
    )
    hours = Hours(label=_("Planned hours"), required=False)
    km = Number(label=_("Planned distance, km"), required=False)
    route = serializers.CharField(label=_("Route"), max_length=20, required=False, allow_blank=True)


class ReleaseInput(Signed, TurnInput):
    right = Right.RECORD
    title = _("Release for service")
    intro = _("The planned hours and distance count as run until the real figures are entered.")
    write, target_as = release_train, "train"
    seen = fingerprint()


class AcceptanceInput(Signed):
    title, right = _("Accept the train"), Right.REPORT
    intro = _("You sign that you take this train over, with any restrictions shown.")
    write, target_as = accept_train, "train"
    seen = fingerprint()
    remark = long_text(_("Note"), required=False)


class RemarkInput(Authored):
    title, right = _("Write a driver’s remark"), Right.REPORT
    intro = _(
        "The repair staff answer it, and a driver checks the answer. "
        "A fault that the rules list also opens a defect at once."
    )
    write = record_remark
    asset = ScopedKey(
        queryset=Asset.objects.all(), label=_("Car"), help_text=_("Or the whole train.")
    )
    topic = RuleChoice(
        lambda rulebook: labelled(topics(rulebook)),
        label=_("Topic"),
        required=False,
        allow_blank=True,
    )
    axle = serializers.IntegerField(
        label=_("Axle"),
        help_text=_("For a seized wheelset."),
        min_value=1,
        max_value=AXLES,
        required=False,
    )
    text = long_text(_("What is wrong"))
    unsafe = serializers.BooleanField(label=_("It must not run like this"), required=False)
    again = serializers.BooleanField(label=_("This has happened before"), required=False)


class AnswerInput(Signed):
    title, right = _("Answer the remark"), Right.RECORD
    intro = _("A driver then checks your answer.")
    write, target_as = answer_remark, "remark"
    text = long_text(_("What was done"))
