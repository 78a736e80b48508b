"""Work orders by number, by their note, and by the work that they ask for."""

from collections.abc import Sequence

from django.db.models import Case, Q, QuerySet, When
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.database.word_index import Ids, ids_with_words
from inspections.register.access import NOTHING
from inspections.web.lists import table
from inspections.work_orders.labels import ORDERS, OrderRow, order_columns, order_rows
from inspections.work_orders.models import OPEN, WorkOrder
from metro.search.conditions import all_of, among, among_few, any_of, one_of
from metro.search.defects import defects_with, other_texts
from metro.search.lookups import Lookups
from metro.search.marking import found_link, unseen
from metro.search.remarks import answers_to, remarks_with
from metro.search.sections import Section, Table, best_ids, in_order, led_by
from metro.search.terms import Term, number_in, without

NOUNS = "work order наряд"
REPAIR = "repair ремонт"


@prepared
def _orders(ids: list[int]) -> QuerySet[WorkOrder]:
    return ORDERS.filter(id__among=ids).select_related("defect__entry", "answers")


def _repairs(terms: Sequence[Term], lookups: Lookups) -> Q:
    """Their work reads as this word, and then the defect's own."""
    if all(term.is_one_of(REPAIR) for term in terms):
        return Q(defect__isnull=False)
    return among("defect", Ids.of(defects_with(lookups, without(terms, REPAIR))))


def orders(terms: Sequence[Term], lookups: Lookups) -> Section:
    access, labels, terms = lookups.access, lookups.labels, without(terms, NOUNS)
    number = number_in(terms)
    near = lookups.window.orders if lookups.window else None
    within = [] if near is None else [(f"id IN ({near.few_rows.sql})", near.few_rows.params)]

    def says(term: Term) -> Q:
        [noted] = ids_with_words(WorkOrder, term.spellings, within=within)
        return any_of(one_of("procedure", labels.procedures.named_by(term)), among("id", noted))

    def table_of(ids: list[int]) -> Table:
        rows = order_rows(in_order(ids, _orders(ids=ids)), access)
        puzzling = [row.order for row in rows if row.order.id != number and unseen(row.job, terms)]
        of_defects = other_texts([each.defect for each in puzzling if each.defect], labels)
        answers = answers_to([each.answers_id for each in puzzling if each.answers_id])

        def cell(row: OrderRow) -> str:
            order = row.order
            others = [order.note, order.place, *labels.procedures.of(order.procedure)]
            others += of_defects[order.defect_id or 0] + answers[order.answers_id or 0]
            if order.answers:
                others += labels.topics.of(getattr(order.answers.typed_details, "topic", ""))
            return found_link(order.get_absolute_url(), order, row.job, terms, others)

        return table(led_by(cell, order_columns()), rows)

    exact = NOTHING if number is None else Q(id=number)
    found = any_of(
        lookups.with_words(terms, says),
        _repairs(terms, lookups),
        among("answers", Ids.of([entry for *_own, entry in remarks_with(lookups, terms)])),
    )
    found = any_of(exact, found if near is None else all_of(among_few("id", near), found))
    is_over = Case(When(OPEN, then=0), default=1)
    ids, is_exact = best_ids(WorkOrder, lookups, found, is_over, "-id", exact=exact)
    return Section(_("Work orders"), ids, is_exact, table_of, bool(lookups.edge(WorkOrder)))
