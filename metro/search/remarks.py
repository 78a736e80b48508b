"""Drivers' remarks by number, topic, text and answer."""

from collections.abc import Sequence

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.register.access import NOTHING
from metro.search.entries import numbered
from metro.search.lookups import Lookups, among, one_of
from metro.search.marking import found_link
from metro.search.sections import Section, first_hits, led_by
from metro.search.terms import Term, number_in, without
from rollingstock.models import Remark
from rollingstock.pages.remarks import REMARKS, remark_columns, remark_text

NOUNS = "remark замечание зауваження"


def remarks(terms: Sequence[Term], lookups: Lookups) -> Section:
    access, topics, terms = lookups.access, lookups.labels.topics, without(terms, NOUNS)

    def says(term: Term) -> Q:
        notes = lookups.notes(term)
        return (
            one_of("topic", topics.named_by(term)) | among("entry", notes) | among("answer", notes)
        )

    def cell(remark: Remark) -> str:
        others = [remark.answer.remark if remark.answer else "", *topics.of(remark.topic)]
        return found_link(remark.get_absolute_url(), remark, remark_text(remark), terms, others)

    exact = NOTHING
    if (number := number_in(terms)) is not None:
        exact = one_of("entry", numbered(number).values_list("id", flat=True))
    found = exact | lookups.with_words(terms, says)
    hits = first_hits(REMARKS, access, found, "is_closed", "-id", exact=exact)
    return Section(_("Remarks"), hits, led_by(cell, remark_columns(access)))
