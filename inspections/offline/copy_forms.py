"""The forms in a phone's copy."""

from collections import defaultdict
from typing import Any

import orjson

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
from inspections.rules.schema import Right


class Forms:
    """Each asset's forms. What assets of one kind and passport share is worked out once."""

    def __init__(self, access: Access) -> None:
        self.access, self.rulebook = access, access.rulebook
        self.by_kind = defaultdict[str, list[Procedure]](list)
        for procedure in self.rulebook.procedures.values():
            for kind in procedure.spec.kinds:
                self.by_kind[kind].append(procedure)
        self.passports: dict[bytes, dict[str, Any]] = {}

    def subjects(self, asset: Asset) -> dict[str, list[int]]:
        """By procedure: the assets on its form."""
        if not self.access.may(Right.RECORD, asset):
            return {}
        kinds = {asset.kind, *(part.kind for part in asset.fitted)}
        return {
            key: [subject.id for subject in subjects_together(asset, procedure, self.access)]
            for key, procedure in self.rulebook.procedures.items()
            if not kinds.isdisjoint(procedure.spec.kinds)
        }

    def items(self, assets: list[Asset]) -> dict[int, dict[str, Any]]:
        """By asset and procedure: what `describe_items` would give."""
        own, rulebook = [a for a in assets if self.access.may(Right.RECORD, a)], self.rulebook
        found, last = defaultdict[int, dict[str, Any]](dict), {}
        alike: dict[object, dict[int | None, dict[str, str]]] = {}
        for key, procedure in rulebook.procedures.items():
            spec, watched = (
                procedure.spec,
                (k for k, r in procedure.readings.items() if r.field.usual_step),
            )
            if (same := (procedure.family, spec.restores, *spec.kinds, *watched)) not in alike:
                suited = [asset for asset in own if asset.kind in spec.kinds]
                alike[same] = last_readings(suited, procedure, rulebook, before=self.access.now)
            last[key] = alike[same]
        for asset in own:
            named, passports = describe_item(asset, rulebook), self._passports(asset)
            for procedure in self.by_kind[asset.kind]:
                found[asset.id][procedure.key] = named | {
                    "passport": passports[procedure.key],
                    "last": last[procedure.key].get(asset.id, {}),
                    "places": listed_places(asset, procedure, rulebook),
                }
        return found

    def _passports(self, asset: Asset) -> dict[str, Any]:
        passport, procedures = passport_of(asset, self.rulebook), self.by_kind[asset.kind]
        read = {key: passport.get(key) for procedure in procedures for key in procedure.facts}
        if (key := orjson.dumps([asset.kind, read], default=str)) not in self.passports:
            self.passports[key] = {
                each.key: describe_passport(self.rulebook, each, passport) for each in procedures
            }
        return self.passports[key]
