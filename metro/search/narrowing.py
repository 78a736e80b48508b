"""Where to look for a search's words, in turn, until a section is full."""

from collections.abc import Iterator, Sequence

from inspections.database.word_index import Ids
from inspections.defects.models import Defect
from metro.search.defects import defect_says
from metro.search.lookups import Lookups
from metro.search.remarks import remark_says
from metro.search.sections import all_rows
from metro.search.terms import Term
from metro.search.windows import Window, recent
from rollingstock.models import Remark

# How many of each sort's newest records are read, for each row that the page has room for.
DEPTH = 16
MOST_NUMBERED = 2000  # more are quicker to find through the index


def narrowest_first(terms: Sequence[Term], lookups: Lookups) -> Iterator[Lookups]:
    """The last of them misses nothing."""
    numbers = [t for t in terms if t.is_a_number and not lookups.labels.kinds.named_by(t)]
    if not numbers:
        yield lookups.within(recent(DEPTH * lookups.room, lookups.blocks))
    elif window := _of_number(max(numbers, key=lambda term: len(term.key)), terms, lookups):
        yield lookups.within(window)
    yield lookups


def _of_number(number: Term, terms: Sequence[Term], lookups: Lookups) -> Window | None:
    """Every hit has the number, so the words beside it need be sought in those records alone."""
    if all(term.is_a_number or lookups.labels.kinds.named_by(term) for term in terms):
        return None
    found = lookups.with_word(number, lambda term: defect_says(term, lookups))
    defects = [id_ for (id_,) in all_rows(Defect, lookups, found, "id")]
    found = lookups.with_word(number, lambda term: remark_says(term, lookups))
    remarks = [entry for (entry,) in all_rows(Remark, lookups, found, "entry")]
    if len(defects) + len(remarks) > MOST_NUMBERED:
        return None
    return Window(Ids.of(defects), Ids.of(remarks))
