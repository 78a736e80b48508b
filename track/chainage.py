"""Places along a track as crews write them. metro/static/js/chainage.js does the same."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise

from inspections.rules.language import gettext as _
from inspections.rules.spans import Span, millimetres

PICKET = 100_000
EVERYWHERE = Span(0, 99_999 * PICKET)
METRES = r"([0-9]{1,7}(?:[.,][0-9]{1,3})?)"
AS_PICKET = re.compile(rf"(пк|pk)?\.?([0-9]{{1,5}})(?:\+{METRES}[мm]?)?")
AS_KILOMETRE = re.compile(
    rf"(?:(?:км|km)\.?([0-9]{{1,4}})|([0-9]{{1,4}})(?:км|km)\+?)(?:\+?{METRES}[мm]?)?"
)
AS_METRES = re.compile(rf"{METRES}([мm])?")
BETWEEN = re.compile(r"[-–—−…]|\.\.+")


def _metres(text: str | None) -> int:
    return millimetres(Decimal((text or "0").replace(",", ".")))


@dataclass(frozen=True)
class Chainage:
    """Turns pickets into real distance from ПК 0, and back."""

    odd: Mapping[int, int] = field(default_factory=dict)  # the pickets that are not 100 m long

    def length_of(self, picket: int) -> int:
        return self.odd.get(picket, PICKET)

    def start_of(self, picket: int) -> int:
        surplus = (length - PICKET for number, length in self.odd.items() if number < picket)
        return picket * PICKET + sum(surplus)

    def picket_at(self, distance: int) -> tuple[int, int]:
        """The picket, and how far past it."""
        picket, start = 0, 0
        for number, length in sorted(self.odd.items()):
            begins = start + (number - picket) * PICKET
            if distance < begins:
                break
            if distance < begins + length:
                return number, distance - begins
            picket, start = number + 1, begins + length
        whole, past = divmod(distance - start, PICKET)
        return picket + whole, past

    def sections(self, over: Span, length: int) -> list[Span]:
        """Counted from ПК 0 as if each picket were 100 m, so that they begin at the posts."""

        def real(nominal: int) -> int:
            picket, past = divmod(nominal, PICKET)
            return self.start_of(picket) + min(past, self.length_of(picket))

        first, last = (self.picket_at(max(end, 0))[0] * PICKET for end in over)
        edges = map(real, range(first // length * length, last + PICKET + length + 1, length))
        spans = (Span(*pair) for pair in pairwise(edges))
        return [s for s in spans if s.length and over.start < s.end and s.start <= over.end]

    def point_text(self, distance: int) -> str:
        """The same in every language, since entries keep it."""
        picket, past = self.picket_at(distance)
        plus = f"+{past // 1000:02},{past % 1000:03}".rstrip("0").rstrip(",") if past else ""
        return f"ПК {picket}{plus}"

    def text(self, span: Span) -> str:
        return " – ".join(self.point_text(end) for end in dict.fromkeys(span))

    def parse(self, place: str) -> Span:
        ends = BETWEEN.split(place)
        if len(ends) > 2 or not all(end.strip() for end in ends):
            raise _unreadable(place)
        distances = [self.parse_point(end) for end in ends]
        return Span(min(distances), max(distances))

    def parse_point(self, place: str) -> int:
        # Spaces go, except between figures: ПК 12 45 is not ПК 1245.
        text = re.sub(r"(?<![0-9]) | (?![0-9])", "", " ".join(place.casefold().split()))
        if (found := AS_PICKET.fullmatch(text)) and (found[1] or found[3]):
            # 98+045 is how kilometres and metres are written too.
            if not found[1] and re.match("[0-9]{3}", found[3]):
                raise _unreadable(place)
            return self._past(int(found[2]), 1, _metres(found[3]), place)
        if found := AS_KILOMETRE.fullmatch(text):
            if found[1] and found[3] and "+" not in text:
                raise _unreadable(place)
            return self._past(int(found[1] or found[2]) * 10, 10, _metres(found[3]), place)
        found = AS_METRES.fullmatch(re.sub(r"(?<=[0-9]) (?=[0-9]{3}(?![0-9]))", "", text))
        # A bare 123 is as likely to be a picket.
        if found and (found[2] or not 0 < _metres(found[1]) < 10 * PICKET):
            return _metres(found[1])
        raise _unreadable(place)

    def _past(self, picket: int, pickets: int, plus: int, place: str) -> int:
        start = self.start_of(picket)
        if plus > (length := self.start_of(picket + pickets) - start):
            words = {"place": place.strip()[:40], "length": f"{length / 1000:g}"}
            raise ValueError(_("“%(place)s” is past the next post, %(length)s m on.") % words)
        return start + plus


def _unreadable(place: str) -> ValueError:
    message = _("“%(place)s” is not a place. Write ПК 123+45,6, or 12 km 345,6 m, or 12345,6 m.")
    return ValueError(message % {"place": place.strip()[:40]})
