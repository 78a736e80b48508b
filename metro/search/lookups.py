"""What one search looks up for a term, once, for all the sorts of record that need it."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import cache, cached_property, wraps
from typing import Any, NamedTuple, TypeVar, cast

from django.db.models import F, Q, QuerySet

from inspections.database.word_index import BLOCK, Ids, ids_with_words
from inspections.journal.models import Entry, Journal
from inspections.register.access import NOTHING, Access, in_scope, where
from inspections.register.models import Asset, Station, Unit
from inspections.rules.names import match_key
from inspections.rules.schema import Right
from inspections.words.splitting import words_in
from metro.search.conditions import all_of, any_of, one_of
from metro.search.labels import vocabulary_of
from metro.search.patterns import holding_its_digits, whole_number
from metro.search.terms import Term
from metro.search.windows import Window
from rollingstock.remarks import AnswerEntry, RemarkEntry

Key = TypeVar("Key")
Answer = TypeVar("Answer")
SHORTEST_NUMBER = 3  # a shorter one, alone, is in too many notes to mean anything


class Notes(NamedTuple):
    """What the entries whose own text has a term lead to. These are not narrowed by scope."""

    remark_entries: Ids  # by their own text, or an answer's
    judged_entries: Ids  # which may have found a defect
    defects: Ids  # by the text of a repair, a void or a second sighting


_NOTE_COLUMNS = (
    f"CASE kind WHEN '{RemarkEntry.key}' THEN id WHEN '{AnswerEntry.key}' THEN refers_to_id END",
    "CASE WHEN verdict <> '' THEN id END",
    "defect_id",
)


def once(look_up: Callable[["Lookups", Key], Answer]) -> Callable[["Lookups", Key], Answer]:
    """Keeps each answer until the search is over."""

    @wraps(look_up)
    def remembered(lookups: "Lookups", key: Key) -> Answer:
        if (look_up, key) not in lookups.answers:
            lookups.answers[look_up, key] = look_up(lookups, key)
        return cast(Answer, lookups.answers[look_up, key])

    return remembered


def once_a_window(
    look_up: Callable[["Lookups", Key], Answer],
) -> Callable[["Lookups", Key], Answer]:
    """As `once`, for an answer that depends on the window."""

    @once
    def in_window(lookups: "Lookups", key: tuple[Window | None, Key]) -> Answer:
        return look_up(lookups, key[1])

    @wraps(look_up)
    def remembered(lookups: "Lookups", key: Key) -> Answer:
        return in_window(lookups, (lookups.window, key))

    return remembered


class Lookups:
    def __init__(self, access: Access, room: int) -> None:
        self.room = room  # the most rows that the page may show of one sort
        self.access, self.labels = access, vocabulary_of(access.rulebook)
        self.answers: dict[tuple[object, object], Any] = {}
        self.window: Window | None = None

    def within(self, window: Window) -> "Lookups":
        """Reads only the notes of that window's records, and shares all other answers."""
        narrow = copy(self)
        narrow.window = window
        return narrow

    def edge(self, model: Any) -> int:
        """Closed records with a lower id have not all been looked at."""
        return self.window.edges.get(model, 0) if self.window else 0

    @cached_property
    def _units(self) -> list[int] | None:
        """Those that hold every asset that this person sees. None if that may be any unit."""
        is_wide = any(held.has_reach or not held.unit.parent_id for held in self.access.posts())
        if is_wide or self.access.may(Right.AUDIT):
            return None
        return list(in_scope(Unit.objects.order_by(), self.access).values_list("id", flat=True))

    @cached_property
    def blocks(self) -> list[int] | None:
        if self._units is None:
            return None
        assets = Asset.objects.filter(unit__in=self._units).order_by()
        return list(assets.values_list(F("id") / BLOCK, flat=True).distinct())

    def visible(self, model: Any, found: Q) -> QuerySet[Any]:
        """`in_scope` decides. Naming the units as well lets the database use its index of them."""
        rows: QuerySet[Any] = in_scope(model.objects.filter(found).order_by(), self.access)
        if model.SCOPE.asset is None or model.SCOPE.unit is not None or self._units is None:
            return rows
        return rows.filter(where(model.SCOPE.asset, unit__in=self._units))

    @once_a_window
    def notes(self, term: Term) -> Notes:
        within = self.window.entries if self.window else ()
        return Notes(*ids_with_words(Entry, term.spellings, _NOTE_COLUMNS, self.blocks, within))

    @once
    def entries_numbered(self, number: int) -> dict[int, str]:
        """The kind of each, newest first. The index of numbers begins with the journal."""
        rows = Entry.objects.filter(journal__in=Journal.objects.all(), number=number)
        return dict(sorted(in_scope(rows, self.access).values_list("id", "kind"), reverse=True))

    @cached_property
    def _station_names(self) -> list[tuple[int, str, frozenset[str]]]:
        rows = in_scope(Station.objects.order_by(), self.access).values_list("id", "name")
        return [(id_, *_read_name(name)) for id_, name in rows]

    @once
    def stations(self, term: Term) -> list[int]:
        names = self._station_names
        wanted = term.among({word for _id, _key, words in names for word in words})
        return [
            id_
            for id_, key, words in names
            if (term.key in key and not term.has_digits)
            or (wanted and not any(map(words.isdisjoint, wanted)))
        ]

    @once
    def _numbered(self, term: Term) -> dict[int, str]:
        """The kind of each asset that has this very number."""
        if not term.has_digits:
            return {}
        is_whole = Q(number_key__regex=whole_number([term]))
        numbered = holding_its_digits("number_key", term) & is_whole
        return dict(self.visible(Asset, numbered).values_list("id", "kind"))

    @once
    def _names_its_asset(self, term: Term) -> Q:
        """By its kind, its station, or the number of it or of what it is fitted to."""
        ids = list(self._numbered(term))
        if ids:
            parts = Asset.objects.filter(Q(parent__in=ids) | Q(head__in=ids)).order_by()
            ids += parts.values_list("id", flat=True)
        return any_of(
            one_of("asset__kind", self.labels.kinds.named_by(term)),
            one_of("asset__station", self.stations(term)),
            one_of("asset", ids),
        )

    def with_word(self, term: Term, says: Callable[[Term], Q]) -> Q:
        """Records that say it, or whose asset it names."""
        return any_of(says(term), self._names_its_asset(term))

    def with_words(self, terms: Sequence[Term], says: Callable[[Term], Q]) -> Q:
        """Records that say every term. Some may name the asset instead: «двери вагона 1012»."""
        if len(terms) > 1:
            kinds = {kind for term in terms for kind in self._numbered(term).values()}
            terms = [t for t in terms if not kinds & self.labels.kinds.named_by(t)] or terms
        if len(terms) == 1:
            is_short = terms[0].has_digits and len(terms[0].key) < SHORTEST_NUMBER
            return NOTHING if is_short else says(terms[0])
        said = {term: says(term) for term in terms}
        each = [any_of(said[term], self._names_its_asset(term)) for term in terms]
        words = [term for term in terms if not term.is_a_number]
        if any(self._names_its_asset(term) is NOTHING for term in words):
            return all_of(*each)
        return all_of(*each, any_of(*(said[term] for term in words)))  # not the asset alone


@cache  # a metro's stations are few, and their names seldom change
def _read_name(name: str) -> tuple[str, frozenset[str]]:
    return match_key(name), frozenset(words_in(name))
