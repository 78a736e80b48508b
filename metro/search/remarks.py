"""Drivers' remarks by number, topic, text and answer."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Q, QuerySet, prefetch_related_objects
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.journal.models import Entry
from inspections.web.lists import table
from metro.search.conditions import all_of, among, among_few, any_of, one_of
from metro.search.lookups import Lookups, once_a_window
from metro.search.marking import found_link, unseen
from metro.search.sections import Section, Table, all_rows, best_ids, in_order, led_by, open_first
from metro.search.terms import Term, number_in, without
from rollingstock.models import Remark
from rollingstock.pages.remarks import remark_columns, remark_text
from rollingstock.remarks import RemarkEntry

NOUNS = "remark замечание зауваження"


@prepared
def _remarks(ids: list[int]) -> QuerySet[Remark]:
    return Remark.objects.filter(id__among=ids).select_related("entry", "asset__parent")


def answers_to(entries: Sequence[int]) -> dict[int, list[str]]:
    texts = defaultdict[int, list[str]](list)
    if entries:
        answers = Entry.objects.filter(refers_to__in=entries).order_by("-id")
        for entry, text in answers.values_list("refers_to", "remark"):
            texts[entry].append(text)
    return texts


def remark_says(term: Term, lookups: Lookups) -> Q:
    by_text = among("entry", lookups.notes(term).remark_entries)
    return any_of(one_of("topic", lookups.labels.topics.named_by(term)), by_text)


@once_a_window
def remarks_with(lookups: Lookups, terms: tuple[Term, ...]) -> list[tuple[int, bool, int]]:
    """The id of each, whether it is closed, and its entry."""
    found = lookups.with_words(terms, lambda term: remark_says(term, lookups))
    if lookups.window:
        found = all_of(among_few("entry", lookups.window.remarks), found)
    return all_rows(Remark, lookups, found, "id", "is_closed", "entry")


def remarks(terms: Sequence[Term], lookups: Lookups) -> Section:
    access, topics, terms = lookups.access, lookups.labels.topics, without(terms, NOUNS)

    def table_of(ids: list[int]) -> Table:
        texts = {row: remark_text(row) for row in in_order(ids, _remarks(ids=ids))}
        # Only an open remark's state depends on its answer.
        prefetch_related_objects([row for row in texts if not row.is_closed], "answer__pending")
        answers = answers_to([row.entry_id for row in texts if unseen(texts[row], terms)])

        def cell(row: Remark) -> str:
            others = [*answers[row.entry_id], *topics.of(row.topic)]
            return found_link(row.get_absolute_url(), row, texts[row], terms, others)

        return table(led_by(cell, remark_columns(access)), texts)

    numbered = {} if (number := number_in(terms)) is None else lookups.entries_numbered(number)
    own = [entry for entry, kind in numbered.items() if kind == RemarkEntry.key]
    exact, _ranked = best_ids(Remark, lookups, one_of("entry", own), "-id")
    is_closed = {id_: closed for id_, closed, _entry in remarks_with(lookups, terms)}
    edge = lookups.edge(Remark)
    ids = list(dict.fromkeys(exact + open_first(is_closed, edge)))
    return Section(_("Remarks"), ids, bool(exact), table_of, is_partial=bool(edge))
