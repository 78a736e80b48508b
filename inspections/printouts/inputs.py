from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.printouts.requesting import print_book, print_passport
from inspections.register.models import Asset, Unit
from inspections.web.inputs import Authored, RuleChoice, ScopedKey, labelled


class PrintInput(Authored):
    submit_label, done = _("Make the PDF"), ""


class PassportPrintInput(PrintInput):
    title, write = _("Print the passport"), print_passport
    asset = ScopedKey(queryset=Asset.objects.all(), style={"hidden": True})


class BookPrintInput(PrintInput):
    title, write = _("Print a book"), print_book
    intro = _("It holds the entries recorded on these days, with their corrections marked.")
    book = RuleChoice(lambda rulebook: labelled(rulebook.contents.books), label=_("Book"))
    unit = ScopedKey(queryset=Unit.objects.all(), label=_("Unit"))
    since = serializers.DateField(label=_("From"))
    until = serializers.DateField(label=_("To"))
