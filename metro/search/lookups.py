"""What one search looks up for a term, once, for all the sorts of record that need it."""

import json
from collections.abc import Callable, Collection, Sequence
from functools import cached_property

from django.db import connection
from django.db.models import Q
from django.db.models.expressions import RawSQL

from inspections.database.word_index import rows_with_words
from inspections.journal.models import Entry
from inspections.register.access import NOTHING, Access, in_scope
from inspections.register.models import Asset, Station
from inspections.rules.names import match_key
from metro.search.labels import vocabulary_of
from metro.search.patterns import whole_number
from metro.search.terms import Term

SHORTEST_NUMBER = 3  # a shorter one, alone, is in too many notes to mean anything


def among(field: str, ids: Collection[int]) -> Q:
    """As `in`, but with one parameter, since a common word is in thousands of notes."""
    if not ids:
        return NOTHING
    listed = json.dumps(list(ids))
    if connection.vendor == "postgresql":
        rows = RawSQL("SELECT unnest(string_to_array(%s, ', ')::bigint[])", [listed[1:-1]])
    else:
        rows = RawSQL("SELECT value FROM json_each(%s)", [listed])
    return Q(**{f"{field}__in": rows})


def one_of(field: str, keys: Collection[object]) -> Q:
    return Q(**{f"{field}__in": list(keys)}) if keys else NOTHING


class Lookups:
    """The ids here are not narrowed by scope. They only choose among rows that are."""

    def __init__(self, access: Access) -> None:
        self.access, self.labels = access, vocabulary_of(access.rulebook)
        self._notes: dict[Term, list[tuple[int, int | None]]] = {}
        self._numbered: dict[Term, list[int]] = {}
        self._stations: dict[Term, list[int]] = {}

    def notes(self, term: Term) -> list[int]:
        """The entries whose own text has the term."""
        return [entry for entry, _defect in self._with_notes(term)]

    def defects_acted_on(self, term: Term) -> set[int]:
        """Those with a repair, a void or a second sighting whose text has the term."""
        return {defect for _entry, defect in self._with_notes(term) if defect}

    def _with_notes(self, term: Term) -> list[tuple[int, int | None]]:
        if term not in self._notes:
            self._notes[term] = rows_with_words(Entry, term.spellings, ("id", "defect_id"))
        return self._notes[term]

    @cached_property
    def _station_names(self) -> list[tuple[int, str]]:
        rows = in_scope(Station.objects.order_by(), self.access)
        return [(id_, match_key(name)) for id_, name in rows.values_list("id", "name")]

    def stations(self, term: Term) -> list[int]:
        if term not in self._stations:
            self._stations[term] = [
                id_
                for id_, name in self._station_names
                if term.fits(name) or (term.key in name and not term.has_digits)
            ]
        return self._stations[term]

    def _on_its_asset(self, term: Term) -> Q:
        found = one_of("asset__kind", self.labels.kinds.named_by(term))
        found |= one_of("asset__station", self.stations(term))
        if not term.has_digits:
            return found
        if term not in self._numbered:
            holding = Q(*(Q(number_key__contains=word) for word in term.words if word.isdigit()))
            rows = Asset.objects.filter(holding).filter(number_key__regex=whole_number([term]))
            self._numbered[term] = list(rows.order_by().values_list("id", flat=True))
        for path in ("asset", "asset__parent", "asset__head"):
            found |= one_of(path, self._numbered[term])
        return found

    def with_words(self, terms: Sequence[Term], says: Callable[[Term], Q]) -> Q:
        """Records that say every term. Some may name the asset instead: «двери вагона 1012»."""
        if len(terms) == 1:
            is_short = terms[0].has_digits and len(terms[0].key) < SHORTEST_NUMBER
            return NOTHING if is_short else says(terms[0])
        found, any_word = Q(), NOTHING
        for term in terms:
            said = says(term)
            found &= said | self._on_its_asset(term)
            if not term.key.replace("-", "").isdigit():
                any_word |= said
        return found & any_word
