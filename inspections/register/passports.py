"""The facts about an asset and where it runs now, whichever record they come from."""

from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.rulebook import Rulebook
from inspections.rules.values import as_stored, parse_passport, still_valid

# Passport values that follow from what an asset is or where it stands. Services add their own.
DERIVED_FACTS: list[Callable[[Asset], dict[str, Any]]] = []


def passport_of(asset: Asset, rulebook: Rulebook) -> dict[str, Any]:
    """The type's defaults, then the asset's own values, then its line's, parent's and place's."""
    above = dict(asset.line.passport if asset.line else {})
    if asset.parent:
        above |= passport_of(asset.parent, rulebook)
    inherited = {key for key in above if (fact := rulebook.facts.get(key)) and fact.inherited}
    own = rulebook.defaults_by_type(asset.kind, asset.passport) | asset.passport
    passport = own | {key: above[key] for key in inherited}
    for facts in DERIVED_FACTS:
        passport |= facts(asset)
    return still_valid(passport, partial(parse_passport, rulebook))


def clean_passport(
    rulebook: Rulebook, keys: Collection[str], typed: Mapping[str, Any]
) -> dict[str, Any]:
    """Typed values in their stored form. An emptied one becomes None."""
    try:
        for key in typed:
            if key not in keys:
                raise InputError.at(key, _("Unknown key."))
        return dict.fromkeys(typed) | as_stored(parse_passport(rulebook, typed))
    except InputError as error:
        raise error.under("passport") from None


def may_loosen(rulebook: Rulebook, key: str, before: Any, after: Any) -> bool:
    """True unless the change is sure to let nothing more pass."""
    fact = rulebook.facts[key]
    # Only free text can be mere description: other values may feed a derived one.
    if fact.type == "text" and key not in rulebook.facts_in_use():
        return False
    if before is None or after is None or fact.looser is None:
        return True
    if fact.type not in ("number", "count", "boolean"):
        return True
    return (Decimal(after) > Decimal(before)) == (fact.looser == "higher")
