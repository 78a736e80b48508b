"""Guess each column from its heading and its values, and say what must be asked."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from inspections.rules.language import gettext as _
from inspections.rules.names import match_key
from inspections.tables import vocabulary
from inspections.tables.columns import Headings
from inspections.tables.flat import FlatTable
from inspections.tables.grid import Cell, cell_text
from inspections.tables.phrases import BARE, heading_words, plain_words, word_set
from inspections.tables.profiles import Profile
from inspections.tables.targets import Target

COUNTERS = frozenset(map(plain_words, vocabulary.COUNTER))
NOT_READINGS = word_set(vocabulary.NOT_READINGS)
SYMBOL = 3  # letters; a heading such as “Sd” or «h» may be any reading


@dataclass(frozen=True)
class Question:
    """About a column that is not mapped. It is answered by mapping it, or by calling it unused.

    A "reading" is always asked. "figures" are not, once the person has mapped a reading by hand.
    A "choice" is only offered, and lapses once one of its keys has a column.
    """

    index: int
    text: str
    kind: Literal["reading", "figures", "choice"]
    keys: list[str]  # what it may hold


@dataclass
class Guess:
    columns: dict[str, int] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)  # for a guessed column too, if unmapped
    rivals: dict[str, list[int]] = field(default_factory=dict)  # the columns that fit one key alike
    counters: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def open_questions(
    questions: Iterable[Question],
    columns: Mapping[str, int],
    unused: Collection[int],
    known: Headings,
    headings: list[str],
) -> list[Question]:
    """Those that stop the file from being read."""
    by_hand = [
        target
        for key, index in columns.items()
        if (target := known.by_key.get(key))
        and target.part == "readings"
        and target not in known.named(headings[index])
    ]
    return [
        question
        for question in unanswered(questions, columns, unused, known)
        if question.kind in (("reading",) if by_hand else ("reading", "figures"))
        # The person has put another column in the place of this one.
        and not any(target in by_hand for target in known.named(headings[question.index]))
    ]


def unanswered(
    questions: Iterable[Question],
    columns: Mapping[str, int],
    unused: Collection[int],
    known: Headings,
) -> list[Question]:
    def has_lapsed(question: Question) -> bool:
        targets = [known.by_key.get(key) for key in question.keys]
        is_of_readings = not targets or any(t and t.part == "readings" for t in targets)
        given = [key in columns for key in question.keys]
        return any(given) if question.kind == "choice" else not is_of_readings and all(given)

    answered = {*columns.values(), *unused}
    return [each for each in questions if each.index not in answered and not has_lapsed(each)]


def guess_columns(
    table: FlatTable,
    known: Headings,
    *,
    mapped: Mapping[int, Target | None] | None = None,
) -> Guess:
    """`mapped` holds what the person has said of some columns. Those are left out of the guess."""
    return _Guesser(table, known, mapped or {}).guess


class _Guesser:
    def __init__(
        self,
        table: FlatTable,
        known: Headings,
        mapped: Mapping[int, Target | None],
    ) -> None:
        self.table, self.known, self.guess = table, known, Guess()
        self.profiles = [Profile() for _heading in table.headings]
        for row in table.records():
            for profile, cell in zip(self.profiles, row.cells, strict=True):
                if cell != "":
                    profile.add(cell)
        self.taken = {known.key_of(target) for target in mapped.values() if target}
        self.free = [index for index in range(len(table.headings)) if index not in mapped]
        self.guess.counters = [index for index in self.free if self._is_counter(index)]
        self.choices: dict[int, Question] = {}
        self._by_headings()
        self._by_values()
        self._by_part_of_a_heading()
        asked = (self._resemblance(index) or self.choices.get(index) for index in self.free)
        self.guess.questions = list(filter(None, asked))

    def _is_counter(self, index: int) -> bool:
        words, profile = heading_words(self.table.headings[index]), self.profiles[index]
        is_first = not any(each.count for each in self.profiles[:index])
        return (
            index == self.table.counter
            or words in COUNTERS
            or (is_first and profile.is_counter and words in (*BARE, ""))
        )

    def _has(self, key: str) -> bool:
        return key in self.taken or key in self.guess.columns

    def _unplaced(self) -> list[int]:
        placed = {*self.guess.columns.values(), *self.guess.counters}
        return [index for index in self.free if index not in placed and self.profiles[index].count]

    def _offer(self, index: int, keys: list[str], text: str) -> None:
        words = {"name": self.table.name_of(index), "values": self.profiles[index].example}
        words["choices"] = "; ".join(map(self.known.label, keys))
        self.choices.setdefault(index, Question(index, text % words, "choice", keys))

    def _by_headings(self) -> None:
        fitting = defaultdict[str, list[int]](list)
        for index in self.free:
            keys = [self.known.key_of(t) for t in self.known.named(self.table.headings[index])]
            keys = [key for key in keys if key not in self.taken]
            if len(keys) == 1:
                fitting[keys[0]].append(index)
            elif keys:
                self._offer(index, keys, _("%(name)s may hold any of: %(choices)s."))
        self._see_axles_in(fitting)
        for key, indexes in fitting.items():
            best = self._best(key, indexes)
            if len(best) == 1:
                self.guess.columns[key] = best[0]
                continue
            self.guess.rivals[key] = best
            for index in best:
                self._offer(index, [key], _("%(name)s may hold “%(choices)s”, but so may another."))
        for key, index in list(self.guess.columns.items()):
            if index in self.guess.counters:
                self._doubt_counter(key, index)

    def _see_axles_in(self, fitting: dict[str, list[int]]) -> None:
        """Beside a car's number, a «КП» of 1 to 4 is a position, and no wheelset's number."""
        is_wanted = "position" in self.known.by_key and "position" not in {*fitting, *self.taken}
        if not (is_wanted and "parent" in {*fitting, *self.taken}):
            return
        for index in fitting.get("asset", []):
            if self.profiles[index].holds_positions() and index not in self.guess.counters:
                fitting["asset"].remove(index)
                fitting["position"] = [index]
                break
        if not fitting.get("asset", True):
            del fitting["asset"]

    def _best(self, key: str, indexes: list[int]) -> list[int]:
        target, headings = self.known.by_key[key], self.table.headings
        tests: list[Callable[[int], object]] = [
            lambda i: i not in self.guess.counters,
            lambda i: self.profiles[i].count,
        ]
        if target.part != "readings":
            tests += [
                lambda i: target.field.type != "date" or self.profiles[i].holds_dates,
                lambda i: (
                    self.known.is_in_full(headings[i]) and heading_words(headings[i]) not in BARE
                ),
                lambda i: self._is_recognised(key, i),
                lambda i: not self._is_second_number(headings[i], [headings[j] for j in indexes]),
            ]
        for test in tests if len(indexes) > 1 else ():
            indexes = list(filter(test, indexes)) or indexes
        return indexes

    def _is_second_number(self, heading: str, rivals: list[str]) -> bool:
        """«Зав. №» gives way to «№ вагона». Beside a bare «№» either may be meant."""
        names = [self.known.phrase(name) for name in vocabulary.HEADINGS["second_number"]]
        is_beside_bare = any(heading_words(rival) in BARE for rival in rivals)
        return not is_beside_bare and any(map(self.known.phrase(heading).is_short_for, names))

    def _is_recognised(self, key: str, index: int) -> bool:
        knows = self.known.recognisers.get(key)
        return bool(knows and self.profiles[index].mostly(lambda cell: knows(cell_text(cell))))

    def _doubt_counter(self, key: str, index: int) -> None:
        """Escalators are numbered from 1, so a spelt-out «Номер» stands unless it has a rival."""
        rivals = [i for i in self._unplaced() if self.profiles[i].mostly(_has_digit)]
        is_spelt_out = len(heading_words(self.table.headings[index])) > 3
        by_position = self._has("parent") and self._has("position")
        if is_spelt_out and not rivals and not by_position:
            self.guess.counters.remove(index)
            return
        del self.guess.columns[key]
        if not by_position:
            self._offer(index, [key], _("%(name)s only counts the rows, it seems: %(values)s."))

    def _by_values(self) -> None:
        unknown = [i for i in self._unplaced() if not self.known.named(self.table.headings[i])]
        offer = _("By its values, %(name)s may hold “%(choices)s”: %(values)s.")
        for key, target in self.known.by_key.items():
            if self._has(key) or key in self.guess.rivals:
                continue
            fitting = [index for index in unknown if self._looks_like(key, target, index)]
            # Any date looks like the date of the work, so only a column with no heading is taken.
            is_sure = key in ("side", "asset", "date")
            if (
                len(fitting) == 1
                and is_sure
                and not (target.field.type == "date" and self.table.headings[fitting[0]])
            ):
                self.guess.columns[key] = fitting[0]
                unknown.remove(fitting[0])
                words = {"name": self.table.name_of(fitting[0]), "label": self.known.label(key)}
                self.guess.notes.append(
                    _("By its values, %(name)s was taken for “%(label)s”.") % words
                )
                continue
            for index in fitting:
                self._offer(index, [key], offer)

    def _by_part_of_a_heading(self) -> None:
        """Such as «Должность по штату». A number that may be a reading has its own question."""
        for index in self._unplaced():
            said = self.known.phrase(self.table.headings[index])
            keys = [
                self.known.key_of(target)
                for label, target in self.known.phrases
                if label.words and said.shared_with(label) == len(label.words)
                if not _is_measured(target) and not self._has(self.known.key_of(target))
            ]
            if keys and not self.known.named(self.table.headings[index]):
                self._offer(
                    index,
                    list(dict.fromkeys(keys)),
                    _("%(name)s may hold “%(choices)s”: %(values)s."),
                )

    def _looks_like(self, key: str, target: Target, index: int) -> bool:
        profile = self.profiles[index]
        if key == "side":
            sided = (self.known.by_key.get(each) for each in (*self.guess.columns, *self.taken))
            return profile.holds_sides and any(each and each.needs_side for each in sided)
        if key in self.known.recognisers and key != "login":
            return self._is_recognised(key, index) and not profile.holds_positions()
        if key == "position":
            return self._has("parent") and not self._has("asset") and profile.holds_positions()
        if key == "date":
            return profile.holds_dates
        labels = {
            match_key(name) for each in target.field.choices.values() for name in each.spellings
        }
        return profile.all(lambda cell: match_key(cell_text(cell)) in labels)

    def _like_a_finding(self, index: int) -> Question | None:
        """Faults, and the other readings that are words."""
        heading = self.table.headings[index]
        said, named = self.known.phrase(heading), self.known.named(heading)
        alike = [
            t
            for label, t in self.known.phrases
            if label.words and said.shared_with(label) == len(label.words)
        ]
        keys = [
            self.known.key_of(t) for t in named or alike if t.part == "readings" and not t.is_number
        ]
        if not (keys := list(dict.fromkeys(keys))):
            return None
        words = {"name": self.table.name_of(index), "values": self.profiles[index].example}
        text = _("%(name)s may hold “%(choices)s”: %(values)s.")
        return Question(
            index,
            text % (words | {"choices": "; ".join(map(self.known.label, keys))}),
            "reading",
            keys,
        )

    def _resemblance(self, index: int) -> Question | None:
        """Whether its numbers may be a reading, or a day's distance or hours."""
        profile, heading = self.profiles[index], self.table.headings[index]
        if not profile.count or index in self.guess.counters:
            return None
        if found := self._like_a_finding(index):
            return found
        if not profile.has_digits:
            return None
        said, close, alike = self.known.phrase(heading), list[str](), list[str]()
        for label, target in self.known.phrases:
            is_other_side = target.needs_side or (target.side and target.side not in said.sides)
            if _is_measured(target) and not (said.sides and is_other_side):
                shared = said.shared_with(label)
                if shared:
                    is_close = shared in (len(label.words), len(said.words))
                    (close if is_close else alike).append(self.known.key_of(target))
        named = self.known.named(heading)
        if named and not any(map(_is_measured, named)):
            return None
        words = {"name": self.table.name_of(index), "values": profile.example}
        if keys := list(dict.fromkeys([*map(self.known.key_of, named), *close])):
            words["choices"] = "; ".join(map(self.known.label, keys[:4]))
            text = _("%(name)s has numbers (%(values)s), and resembles: %(choices)s.")
            return Question(index, text % words, "reading", keys)
        if profile.has_numbers and any(t.part == "readings" for t in self.known.by_key.values()):
            is_other = set(heading_words(heading).split()) & NOT_READINGS and not said.sides
            is_symbol = len("".join(said.words)) <= SYMBOL
            if alike or (
                not is_other and (said.sides or said.units or is_symbol or profile.has_fractions)
            ):
                text = _("%(name)s has numbers (%(values)s) that may be readings.")
                return Question(index, text % words, "figures", list(dict.fromkeys(alike)))
        return None


def _is_measured(target: Target) -> bool:
    return target.is_number and (
        target.part == "readings" or target.key in ("km", "hours", "reading")
    )


def _has_digit(cell: Cell) -> bool:
    return any(char.isdigit() for char in cell_text(cell))
