"""The forms in a phone's copy."""

from collections import defaultdict
from typing import Any

import orjson

from inspections.job_cards.cards import Cards
from inspections.procedures.forms import (
    describe_item,
    subjects_together,
)
from inspections.procedures.jumps import last_readings
from inspections.procedures.listed_places import listed_places
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.register.passports import passport_of
from inspections.rules.forms import describe_passport
from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import TYPE
from inspections.rules.schema import Right


class Forms:
    """Each asset's forms. What assets of one kind and passport share is worked out once."""

    def __init__(self, access: Access) -> None:
        self.access, self.rulebook = access, access.rulebook
        self.by_kind = defaultdict[str, list[Procedure]](list)
        for procedure in self.rulebook.procedures.values():
            for kind in procedure.spec.kinds:
                self.by_kind[kind].append(procedure)
        self.passports: list[dict[str, Any]] = []  # each by procedure
        self.job_cards: list[dict[str, Any]] = []  # each by procedure
        self._cards = Cards(self.rulebook.procedures, self.rulebook)
        self._card_places: dict[tuple[object, ...], int] = {}
        listed = (each.spec.operations.values() for each in self.rulebook.procedures.values())
        self._card_facts = [TYPE, *{each.only_with for own in listed for each in own}]
        self._suited: dict[frozenset[str], list[Procedure]] = {}
        self._places: dict[bytes, int] = {}

    def subjects(self, asset: Asset) -> dict[str, list[int]]:
        """By procedure: the assets on its form."""
        if not self.access.may(Right.RECORD, asset):
            return {}
        kinds = frozenset((asset.kind, *(part.kind for part in asset.fitted)))
        if kinds not in self._suited:
            every = self.rulebook.procedures.values()
            self._suited[kinds] = [each for each in every if not kinds.isdisjoint(each.spec.kinds)]
        return {
            each.key: [subject.id for subject in subjects_together(asset, each, self.access)]
            for each in self._suited[kinds]
        }

    def last(self, assets: list[Asset]) -> dict[int | None, dict[str, dict[str, str]]]:
        """By asset and procedure: the readings to compare with, where there are any."""
        own = [asset for asset in assets if self.access.may(Right.RECORD, asset)]
        found = defaultdict[int | None, dict[str, dict[str, str]]](dict)
        alike: dict[object, dict[int | None, dict[str, str]]] = {}
        for key, procedure in self.rulebook.procedures.items():
            spec = procedure.spec
            watched = (name for name, each in procedure.readings.items() if each.field.usual_step)
            if (same := (procedure.family, spec.restores, *spec.kinds, *watched)) not in alike:
                suited = [asset for asset in own if asset.kind in spec.kinds]
                alike[same] = last_readings(
                    suited, procedure, self.rulebook, before=self.access.now
                )
            for asset, readings in alike[same].items():
                found[asset][key] = readings
        return found

    def item(self, asset: Asset, last: dict[str, dict[str, str]]) -> dict[str, Any] | None:
        """From this the phone makes what `describe_items` gives, for any procedure."""
        if not self.access.may(Right.RECORD, asset):
            return None
        listing = (each for each in self.by_kind[asset.kind] if each.spec.places_cover)
        return describe_item(asset, self.rulebook) | {
            "passports": self._passports_of(asset),
            "job_cards": self._cards_of(asset),
            "last": last,
            "places": {each.key: listed_places(asset, each, self.rulebook) for each in listing},
        }

    def _passports_of(self, asset: Asset) -> int:
        """Its place in `passports`."""
        passport, procedures = passport_of(asset, self.rulebook), self.by_kind[asset.kind]
        read = {key: passport.get(key) for procedure in procedures for key in procedure.facts}
        if (key := orjson.dumps([asset.kind, read], default=str)) not in self._places:
            self._places[key] = len(self.passports)
            self.passports.append(
                {each.key: describe_passport(self.rulebook, each, passport) for each in procedures}
            )
        return self._places[key]

    def _cards_of(self, asset: Asset) -> int:
        """Its place in `job_cards`."""
        key = (asset.kind, asset.unit_id, *(str(asset.passport.get(f)) for f in self._card_facts))
        if key not in self._card_places:
            self._card_places[key] = len(self.job_cards)
            suited = (each.key for each in self.by_kind[asset.kind])
            cards = {each: self._cards.describe(asset, each, self.access.now) for each in suited}
            self.job_cards.append({each: card for each, card in cards.items() if card})
        return self._card_places[key]
