from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.journal.inputs import Authored
from inspections.printouts.requesting import print_book, print_passport
from inspections.register.models import Asset, Unit
from inspections.web.inputs import RuleChoice, ScopedKey, labelled


class PrintInput(Authored):
    submit_label, done = _("Make the PDF"), ""


class PassportPrintInput(PrintInput):
    title, write = _("Print the passport"), print_passport
    asset = ScopedKey(queryset=Asset.objects.all(), style={"hidden": True})


class PeriodPrintInput(PrintInput):
    intro = _("It holds the entries recorded on these days, with their corrections marked.")
    since = serializers.DateField(label=_("From"), style={"last": True})
    until = serializers.DateField(label=_("To"), style={"last": True})


class BookPrintInput(PeriodPrintInput):
    title, write = _("Print a book"), print_book
    book = RuleChoice(lambda rulebook: labelled(rulebook.contents.books), label=_("Book"))
    # Any unit, since a post may reach into its books. The print holds only what is in scope.
    unit = serializers.PrimaryKeyRelatedField(
        queryset=Unit.objects.all(), pk_field=serializers.IntegerField(), label=_("Unit")
    )
