"""Where an entry lies along a long asset, such as a track, and which limits hold there."""

from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from functools import lru_cache
from typing import Any, Protocol

import orjson
from django.utils.translation import gettext as _

from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.register.passports import passport_of
from inspections.rules.errors import InputError, Problem
from inspections.rules.judging import Judge, Judgement, find_procedure, judge
from inspections.rules.rulebook import Rulebook
from inspections.rules.spans import Span
from inspections.rules.values import parse_readings


class Locator(Protocol):
    """Reads and writes places along one asset. The core knows a place only as millimetres."""

    def parse(self, place: str) -> Span:
        """Raises ValueError with a message for people."""

    def text(self, span: Span) -> str: ...

    def facts(self, span: Span | None) -> tuple[dict[str, Any], dict[str, str]]:
        """The passport values there, and what `judge` takes as `unknown`."""

    def renewed_since(self, span: Span, side: str, moment: datetime) -> bool:
        """True if what was measured there on that side has been replaced since."""

    def describe(self) -> dict[str, Any]:
        """What the browser needs to do the same."""


# By kind of asset. A service adds its own in its `ready`.
LOCATORS: dict[str, Callable[[Asset, Rulebook], Locator]] = {}


def locator_of(asset: Asset, rulebook: Rulebook) -> Locator | None:
    make = LOCATORS.get(asset.kind)
    return make(asset, rulebook) if make else None


def locate(
    entry: Entry, asset: Asset, locator: Locator, *, point: bool = False
) -> Iterator[Problem]:
    """Give a draft its span. With no place, it speaks for the whole asset."""
    try:
        span = locator.parse(entry.place) if entry.place.strip() else asset.span
        if point and (span is None or span.length):
            raise ValueError(_("Give one point, such as ПК 123+45."))
    except ValueError as error:
        yield Problem("place", str(error))
        entry.flags.append(Entry.Flag.MISPLACED)
        return
    if span:
        entry.place, entry.typed_details.span = locator.text(span), span


def judge_at(
    asset: Asset,
    span: Span | None,
    procedure: str,
    readings: Mapping[str, Any],
    rulebook: Rulebook,
    locator: Locator | None,
) -> Judgement:
    if locator is None:
        return judge(rulebook, procedure, readings=readings, passport=passport_of(asset, rulebook))
    found = find_procedure(rulebook, procedure)
    try:
        measured = parse_readings(rulebook, found, readings)
    except InputError as error:
        raise error.under("readings") from None
    there, unknown = locator.facts(span)
    facts = orjson.dumps([passport_of(asset, rulebook) | there, unknown], default=str)
    return _judge_for(rulebook, found.key, facts)(measured)


@lru_cache(maxsize=8)
def _judge_for(rulebook: Rulebook, procedure: str, facts: bytes) -> Judge:
    """The points of a sheet mostly share their design, and repeat their readings."""
    return Judge(rulebook, rulebook.procedures[procedure], *orjson.loads(facts))
