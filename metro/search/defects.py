"""Defects by number, by the rulebook's words for them, and by what people wrote."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import Case, Q, When
from django.utils.translation import gettext as _

from inspections.defects.columns import DEFECTS, defect_columns
from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect, Finding
from inspections.journal.models import Entry
from inspections.register.access import NOTHING
from metro.search.labels import Vocabulary
from metro.search.lookups import Lookups, among, one_of
from metro.search.marking import found_link, unseen
from metro.search.sections import Section, first_hits, led_by
from metro.search.terms import Term, number_in, without
from rollingstock.models import Remark
from track.rails.flaws import FLAW

NOUNS = "defect дефект"


def _labelled(term: Term, labels: Vocabulary) -> Q:
    checks = defaultdict(list)
    for family, key, side in labels.checks.named_by(term):
        checks[family, side].append(key)
    found = one_of("side", labels.sides.named_by(term))
    for (family, side), keys in checks.items():
        found |= Q(family=family, check_key__in=keys) & (Q(side=side) if side else Q())
    if kinds := labels.flaw_kinds.named_by(term):
        found |= Q(check_key=FLAW, variant__in=kinds)
    if classes := labels.flaw_classes.named_by(term):
        flaws = Entry.objects.filter(kind=FLAW, details__flaw_class__in=list(classes))
        found |= Q(entry__in=flaws.values("id"))
    if topics := labels.topics.named_by(term):
        # A driver's remark that stopped the train has no check, and is titled by its topic.
        remarks = Remark.objects.filter(topic__in=topics)
        found |= Q(check_key="", entry__in=remarks.values("entry"))
    return found


def defect_says(term: Term, lookups: Lookups) -> Q:
    found = _labelled(term, lookups.labels) | among("id", lookups.defects_acted_on(term))
    if notes := lookups.notes(term):
        found |= Q(id__in=Finding.objects.filter(among("entry", notes)).values("defect"))
    return found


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


def defects(terms: Sequence[Term], lookups: Lookups) -> Section:
    access, terms = lookups.access, without(terms, NOUNS)
    exact = NOTHING if (number := number_in(terms)) is None else Q(id=number)
    found = exact | lookups.with_words(terms, lambda term: defect_says(term, lookups))
    is_closed = Case(When(closed_by=None, then=0), default=1)
    hits = first_hits(DEFECTS, access, found, is_closed, "-id", exact=exact)
    texts = {each: explain_defect(each)["text"] for each in hits.rows}
    puzzling = [each for each in hits.rows if each.id != number and unseen(texts[each], terms)]
    others = other_texts(puzzling, lookups.labels)

    def cell(defect: Defect) -> str:
        url = defect.get_absolute_url()
        return found_link(url, defect, texts[defect], terms, others[defect.id])

    return Section(_("Defects"), hits, led_by(cell, defect_columns(access.rulebook, access.today)))
