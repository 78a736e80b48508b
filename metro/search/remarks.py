"""Drivers' remarks by number, topic, text and answer."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Q, QuerySet, prefetch_related_objects
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.journal.models import Entry
from inspections.web.lists import table
from metro.search.conditions import among, any_of, one_of
from metro.search.lookups import Lookups, once
from metro.search.marking import found_link, unseen
from metro.search.sections import Section, Table, all_rows, best_ids, in_order, led_by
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


@once
def remarks_with(lookups: Lookups, terms: tuple[Term, ...]) -> dict[int, int]:
    """The entry of each. The open ones first, and then the newest."""

    def says(term: Term) -> Q:
        by_text = among("entry", lookups.notes(term).remark_entries)
        return any_of(one_of("topic", lookups.labels.topics.named_by(term)), by_text)

    rows = all_rows(Remark, lookups, lookups.with_words(terms, says), "is_closed", "id", "entry")
    return {id_: entry for _closed, id_, entry in sorted(rows, key=lambda row: (row[0], -row[1]))}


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
    ids = list(dict.fromkeys([*exact, *remarks_with(lookups, terms)]))
    return Section(_("Remarks"), ids, bool(exact), table_of)
