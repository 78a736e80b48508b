"""Work orders by number, by their note, and by the work that they ask for."""

from collections.abc import Sequence
from dataclasses import replace

from django.db.models import Case, Q, When
from django.utils.translation import gettext as _

from inspections.database.word_index import rows_with_words
from inspections.defects.models import Defect
from inspections.register.access import NOTHING
from inspections.work_orders.labels import ORDERS, OrderRow, order_columns, order_rows
from inspections.work_orders.models import OPEN, WorkOrder
from metro.search.defects import defect_says, other_texts
from metro.search.lookups import Lookups, among, one_of
from metro.search.marking import found_link, unseen
from metro.search.sections import Section, first_hits, led_by
from metro.search.terms import Term, number_in, without
from rollingstock.models import Remark

NOUNS = "work order наряд"
REPAIR = "repair ремонт"


def _says(term: Term, lookups: Lookups) -> Q:
    labels = lookups.labels
    found = one_of("procedure", labels.procedures.named_by(term))
    found |= among("id", [id_ for (id_,) in rows_with_words(WorkOrder, term.spellings)])
    found |= among("answers", lookups.notes(term))
    if topics := labels.topics.named_by(term):
        found |= Q(answers__in=Remark.objects.filter(topic__in=topics).values("entry"))
    if term.is_one_of(REPAIR):
        return found | Q(defect__isnull=False)
    return found | Q(defect__in=Defect.objects.filter(defect_says(term, lookups)).values("id"))


def orders(terms: Sequence[Term], lookups: Lookups) -> Section:
    access, labels, terms = lookups.access, lookups.labels, without(terms, NOUNS)
    exact = NOTHING if (number := number_in(terms)) is None else Q(id=number)
    found = exact | lookups.with_words(terms, lambda term: _says(term, lookups))
    is_over = Case(When(OPEN, then=0), default=1)
    hits = first_hits(ORDERS, access, found, is_over, "-id", exact=exact)
    rows = order_rows(hits.rows, access)
    puzzling = (row.order for row in rows if unseen(f"{row.job} {row.order.note}", terms))
    of_defects = other_texts([o.defect for o in puzzling if o.defect and o.id != number], labels)

    def cell(row: OrderRow) -> str:
        order = row.order
        others = [order.note, order.place, *labels.procedures.of(order.procedure)]
        others += of_defects[order.defect_id or 0]
        if order.answers:
            others += labels.topics.of(getattr(order.answers.typed_details, "topic", ""))
        return found_link(order.get_absolute_url(), order, row.job, terms, others)

    return Section(_("Work orders"), replace(hits, rows=rows), led_by(cell, order_columns()))
