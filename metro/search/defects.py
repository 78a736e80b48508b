"""Defects by number, by the rulebook's words for them, and by what people wrote."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.defects.columns import DEFECTS, defect_columns
from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect, Finding
from inspections.journal.models import Entry
from inspections.register.access import NOTHING
from inspections.web.lists import table
from metro.search.conditions import all_of, among, among_few, any_of, one_of
from metro.search.labels import Vocabulary
from metro.search.lookups import Lookups, once_a_window
from metro.search.marking import found_link, unseen
from metro.search.sections import Section, Table, all_rows, best_ids, in_order, led_by, open_first
from metro.search.terms import Term, number_in, without
from rollingstock.models import Remark
from track.rails.flaws import FLAW

NOUNS = "defect дефект"


def _labelled(term: Term, lookups: Lookups) -> Iterator[Q]:
    labels, checks = lookups.labels, defaultdict(list)
    for family, key, side in labels.checks.named_by(term):
        checks[family, side].append(key)
    if checks:
        each = (
            Q(check_key__in=keys, family=family, **({"side": side} if side else {}))
            for (family, side), keys in checks.items()
        )
        # The first test spares most rows all the others.
        yield Q(check_key__in={key for keys in checks.values() for key in keys}) & any_of(*each)
    yield one_of("side", labels.sides.named_by(term))
    if kinds := labels.flaw_kinds.named_by(term):
        yield Q(check_key=FLAW, variant__in=kinds)
    if classes := labels.flaw_classes.named_by(term):
        flaws = Entry.objects.filter(kind=FLAW, details__flaw_class__in=list(classes))
        yield Q(entry__in=flaws.values("id"))
    if topics := labels.topics.named_by(term):
        # A driver's remark that stopped the train has no check, and is titled by its topic.
        remarks = Remark.objects.filter(topic__in=topics)
        if lookups.window:
            own = Defect.objects.filter(among_few("id", lookups.window.defects), check_key="")
            remarks = remarks.filter(entry__in=own.values("entry"))
        yield Q(check_key="", entry__in=remarks.values("entry"))


def defect_says(term: Term, lookups: Lookups) -> Q:
    notes, by_finding = lookups.notes(term), NOTHING
    if notes.judged_entries:
        findings = Finding.objects.filter(among("entry", notes.judged_entries))
        by_finding = Q(id__in=findings.values("defect"))
    return any_of(by_finding, among("id", notes.defects), *_labelled(term, lookups))


def other_texts(defects: Sequence[Defect], labels: Vocabulary) -> dict[int, list[str]]:
    """All else by which each may have been found. Its own page shows the same entries."""
    texts = defaultdict[int, list[str]](list)
    if not defects:
        return texts
    findings = Finding.objects.filter(defect__in=defects)
    actions = Entry.objects.filter(defect__in=defects)
    for defect, remark, place, topic in findings.values_list(
        "defect", "entry__remark", "entry__place", "entry__driver_remark__topic"
    ):
        texts[defect] += [remark, place, *labels.topics.of(topic)]
    for defect, remark, place in actions.values_list("defect", "remark", "place"):
        texts[defect] += [remark, place]
    for each in defects:
        own = texts[each.id]
        for side in ("", each.side):
            own += labels.checks.of((each.family, each.check_key, side))
        own += labels.sides.of(each.side)
        if each.check_key == FLAW:
            own += labels.flaw_kinds.of(each.variant)
            own += labels.flaw_classes.of(getattr(each.entry.typed_details, "flaw_class", ""))
    return texts


@prepared
def _defects(ids: list[int]) -> QuerySet[Defect]:
    return DEFECTS.filter(id__among=ids)


@once_a_window
def defects_with(lookups: Lookups, terms: tuple[Term, ...]) -> dict[int, bool]:
    """Whether each is closed."""
    found = lookups.with_words(terms, lambda term: defect_says(term, lookups))
    if lookups.window:
        found = all_of(among_few("id", lookups.window.defects), found)
    return {id_: bool(by) for id_, by in all_rows(Defect, lookups, found, "id", "closed_by")}


def defects(terms: Sequence[Term], lookups: Lookups) -> Section:
    access, terms = lookups.access, without(terms, NOUNS)
    number = number_in(terms)
    exact, _ranked = best_ids(Defect, lookups, NOTHING if number is None else Q(id=number))

    def table_of(ids: list[int]) -> Table:
        texts = {row: explain_defect(row)["text"] for row in in_order(ids, _defects(ids=ids))}
        puzzling = [row for row in texts if row.id != number and unseen(texts[row], terms)]
        others = other_texts(puzzling, lookups.labels)

        def cell(row: Defect) -> str:
            return found_link(row.get_absolute_url(), row, texts[row], terms, others[row.id])

        return table(led_by(cell, defect_columns(access.rulebook, access.today)), texts)

    edge = lookups.edge(Defect)
    ids = list(dict.fromkeys(exact + open_first(defects_with(lookups, terms), edge)))
    return Section(_("Defects"), ids, bool(exact), table_of, is_partial=bool(edge))
