from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.defects.models import Defect
from inspections.journal.inputs import Authored, ClockInput
from inspections.printouts.inputs import PeriodPrintInput
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.web.inputs import (
    Input,
    Number,
    Options,
    Rows,
    RuleChoice,
    ScopedKey,
    Ticked,
    labelled,
    long_text,
)
from track.inputs.orders import moment, note
from track.rails import book, flaws, laying, replacement
from track.rails.labels import rail_types

SIDE_HINT = _("Facing rising chainage.")


def side(**kwargs: Any) -> serializers.ChoiceField:
    sides = [("left", _("Left rail")), ("right", _("Right rail"))]
    return serializers.ChoiceField(sides, label=_("Side"), **kwargs)


def text(label: Any, most: int = 200, **kwargs: Any) -> serializers.CharField:
    return serializers.CharField(
        label=label, max_length=most, required=False, allow_blank=True, **kwargs
    )


def _flaw_list(label: Any, section: str, **kwargs: Any) -> RuleChoice:
    def options(rulebook: Rulebook) -> Options:
        return labelled(getattr(rulebook.contents.rail_flaws, section, {}))

    return RuleChoice(options, label=label, **kwargs)


class RailInput(Input):
    side = side()
    place = serializers.CharField(label=_("Stretch"), max_length=200)
    rail_type = RuleChoice(rail_types, label=_("Type of rail"))
    laid_on = serializers.DateField(label=_("Laid on"), required=False, allow_null=True)
    marking = text(_("Marking"))
    welds = text(_("Welds"), 4000)


class RailsInput(Authored):
    title, right = _("Enter rails in the register"), Right.REGISTER
    intro = _(
        "They cover what the register has at those places, once a supervisor has signed. "
        "Write a stretch as ПК 12 – ПК 12+25, and welds with semicolons between."
    )
    submit_label, write, target_as = _("Propose"), laying.propose_rails, "track"

    rails = Rows(child=RailInput(), label=_("Rails"), max_length=2000)
    reason = long_text(_("Reason"))


class FlawInput(Authored):
    title, right = _("Record a rail flaw"), Right.RECORD
    intro = _("It opens a defect at once. An acutely defective rail stops traffic there.")
    write, target_as = flaws.record_flaw, "track"

    place = serializers.CharField(
        label=_("Place"), max_length=200, help_text=_("Such as ПК 123+45,6")
    )
    side = side(help_text=SIDE_HINT)
    flaw_class = _flaw_list(_("Class"), "classes", help_text=_("A break is always acute."))
    method = _flaw_list(_("Found by"), "methods")
    code = text(_("Code"), 20, help_text=_("Such as 21.2: the kind, the cause, and the place."))
    size_mm = Number(label=_("Size, mm"), required=False, allow_null=True)
    speed_limit_kmh = serializers.IntegerField(
        label=_("Speed limit, km/h"), required=False, allow_null=True, min_value=1, max_value=200
    )
    catalogue = text(_("Catalogue"), 60, help_text=_("Only if the code is from another edition."))
    remark = note()
    performed_at = moment(_("Found at"), _("Leave empty for now."))
    clock = ClockInput(required=False)


class ReplacementInput(Authored):
    title, right = _("Replace a rail"), Right.RECORD
    intro = _(
        "The flaws and wear that go out with it close when this is countersigned. "
        "The checks and the warning that follow a rail change are owed at once."
    )
    write, target_as = replacement.replace_rail, "track"

    side = side(help_text=SIDE_HINT)
    place = serializers.CharField(
        label=_("Stretch"),
        max_length=200,
        help_text=_("From joint to joint, such as ПК 12 – ПК 12+25."),
    )
    rail_type = RuleChoice(rail_types, label=_("Type of rail"))
    marking = text(_("Marking"))
    welds = text(_("Welds"), 4000, help_text=_("Their places, with semicolons between."))
    also_removed = Ticked(
        child=ScopedKey(queryset=Defect.objects.all()),
        label=_("Tick the defects that were on this rail"),
        help_text=_("One that names this side, and lies between the joints, closes anyway."),
        required=False,
        max_length=200,
    )
    remark = note()
    performed_at = moment(_("Done at"), _("Leave empty for now."))
    clock = ClockInput(required=False)


class RailBookPrintInput(PeriodPrintInput):
    title, write = _("Print the book of defective rails"), book.print_rail_book
    intro = _("It holds all that are still in the track, and those removed on these days.")
