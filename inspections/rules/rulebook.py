"""A whole rulebook, checked for references that lead nowhere."""

import hashlib
import json
from collections.abc import Container, Iterable, Mapping
from typing import Any

import pydantic

from inspections.rules import schema
from inspections.rules.errors import RulebookError
from inspections.rules.evaluation import Values
from inspections.rules.expressions import Parser, Tree, names_in
from inspections.rules.language import gettext as _
from inspections.rules.names import fold
from inspections.rules.procedures import Procedure, at_key, build_procedure
from inspections.rules.values import as_stored, parse_value

BUILT_ON = "built_on"
OPENING_KM = "opening_km"
TYPE = "type"
PLAN = "plan."


class Rulebook:
    def __init__(self, data: Mapping[str, Any]) -> None:
        """`data` is a file merged over the files that it extends."""
        self.data = data
        self.contents = contents = _validate(data)
        self.name, self.title, self.settings = contents.name, contents.title, contents.settings
        self.facts, self.kinds, self.periods = contents.facts, contents.kinds, contents.periods
        self.posts, self.roles, self.actions = contents.posts, contents.roles, contents.actions
        _check_references(contents)
        for key, post in self.posts.items():
            if schema.Right.ADMINISTER in post.rights and self.can_sign(key):
                message = _("An administrator’s rights do not include signing.")
                raise RulebookError(message, key=("posts", key))
        self.procedures: dict[str, Procedure] = {}
        # Included procedures first, so that a mistake is reported where it was written.
        for key in sorted(contents.procedures, key=lambda k: bool(contents.procedures[k].includes)):
            with at_key("procedures", key):
                self.procedures[key] = build_procedure(key, contents)
            for name, operation in contents.procedures[key].operations.items():
                if operation.reading not in (None, *self.procedures[key].readings):
                    message = _("Unknown name “%(key)s”.") % {"key": operation.reading}
                    place = ("procedures", key, "operations", name, "reading")
                    raise RulebookError(message, key=place)
        self.procedures = {key: self.procedures[key] for key in contents.procedures}
        # Work that takes its asset off the line: maintenance, repair and turning.
        self.maintenance = [k for k, p in contents.procedures.items() if p.blocks_until_signed]
        self._role_conditions: dict[str, Tree] = {}
        parser = Parser(readings={}, facts=contents.facts, tables={})
        for key, role in contents.roles.items():
            with at_key("roles", key, "when"):
                self._role_conditions[key] = parser.parse(role.when or "true", "boolean").tree
        self.defaults: dict[str, Any] = {}
        for key, fact in contents.facts.items():
            with at_key("facts", key, "default"):
                if fact.default is not None:
                    self.defaults[key] = parse_value(fact.default, fact)
        self._counts = {kind: self._period_counts(kind) for kind in self.kinds}
        # The checks that the operator has yet to give a limit, each with its procedure.
        self.unlimited_checks = {
            (key, check.key)
            for key, procedure in self.procedures.items()
            for check in procedure.checks
            if not check.limits
        }
        self._types = {key: self._read_types(key, kind) for key, kind in self.kinds.items()}

    def _read_types(self, key: str, kind: schema.AssetKind) -> dict[str, dict[str, Any]]:
        types: dict[str, dict[str, Any]] = {}
        for name, values in kind.types.items():
            with at_key("kinds", key, "types", name):
                if fold(name) in types:
                    raise ValueError(_("Another type reads the same as this one."))
            types[fold(name)] = {}
            for fact, value in values.items():
                with at_key("kinds", key, "types", name, fact):
                    if fact == TYPE or fact not in kind.passport:
                        raise ValueError(_("Unknown key."))
                    types[fold(name)] |= as_stored({fact: parse_value(value, self.facts[fact])})
        return types

    def defaults_by_type(self, kind: str, passport: Mapping[str, Any]) -> dict[str, Any]:
        return self._types.get(kind, {}).get(fold(str(passport.get(TYPE, ""))), {})

    @property
    def digest(self) -> str:
        text = json.dumps(self.data, sort_keys=True, ensure_ascii=False, separators=(",", ":"))
        return hashlib.sha256(text.encode()).hexdigest()

    def periods_for(self, kind: str, asset: int | None = None) -> dict[str, schema.Period]:
        """With no `asset`, also those that only some assets of the kind have."""
        return {
            key: period
            for key, period in self.periods.items()
            if kind in period.kinds and (not asset or not period.assets or asset in period.assets)
        }

    def _period_counts(self, kind: str) -> tuple[int, list[list[int]]]:
        """How many every asset of the kind has, and for each other the assets that have it."""
        only = [period.assets for period in self.periods_for(kind).values()]
        return sum(not assets for assets in only), [assets for assets in only if assets]

    def count_periods(self, kind: str, asset: int) -> int:
        of_all, of_some = self._counts.get(kind, (0, []))
        return of_all + sum(asset in assets for assets in of_some) if of_some else of_all

    def events_for(self, kind: str) -> dict[str, schema.Event]:
        return {key: event for key, event in self.contents.events.items() if kind in event.kinds}

    def family(self, name: str) -> list[str]:
        return [key for key, procedure in self.procedures.items() if procedure.family == name]

    def counting_as(self, procedure: str) -> set[str]:
        """This work, and any that asks as much and meets all its periods, as ТО-3 does ТО-2's."""
        # An operator's plan for one procedure says nothing of what stands in for it.
        periods = (p for key, p in self.periods.items() if not key.startswith(PLAN))
        met = [set(p.procedures) for p in periods if procedure in p.procedures]
        if not met:
            return {procedure}
        asked = self.procedures[procedure].readings.keys()
        return {
            key for key in set.intersection(*met) if self.procedures[key].readings.keys() >= asked
        }

    def signers_needed(self, roles: Iterable[str], passport: Mapping[str, Any]) -> list[str]:
        """Those of `roles` that this passport calls for. In doubt, a signer is needed."""
        values = Values({}, self.defaults | dict(passport))
        return [role for role in roles if values.evaluate(self._role_conditions[role]) is not False]

    def can_sign(self, post: str) -> bool:
        rights = self.posts[post].rights
        return any(post in role.posts or role.right in rights for role in self.roles.values())

    def facts_in_use(self) -> set[str]:
        """The passport values on which a limit or a list of signers depends."""
        used = {key for procedure in self.procedures.values() for key in procedure.facts}
        used |= {TYPE for kind in self.kinds.values() if kind.types}
        conditions = self._role_conditions.values()
        return used | {key for tree in conditions for key in names_in(tree, "passport")}

    def unit_label(self, unit: str | None) -> str:
        return str(self.contents.units[unit]) if unit else ""


def _validate(data: Mapping[str, Any]) -> schema.Contents:
    try:
        return schema.Contents.model_validate(data)
    except pydantic.ValidationError as invalid:
        # A misspelt key also leaves a required one missing; the misspelling is the cause.
        error = min(invalid.errors(), key=lambda found: found["type"] != "extra_forbidden")
        messages = {
            "extra_forbidden": _("Unknown key."),
            "missing": _("This key is required."),
            "value_error": error["msg"].removeprefix("Value error, "),
        }
        fallback = _("This value is not allowed here (%(reason)s).") % {"reason": error["msg"]}
        key = tuple(str(part) for part in error["loc"] if part != "[key]")
        if error["input"] is None and error["type"] == "model_type":
            fallback = _("Unknown key.")  # a null with nothing to remove
        raise RulebookError(messages.get(error["type"], fallback), key=key) from None


def _check_references(contents: schema.Contents) -> None:
    def require(names: Iterable[str | None], known: Container[str], *key: str) -> None:
        for name in names:
            if name is not None and name not in known:
                raise RulebookError(_("Unknown name “%(key)s”.") % {"key": name}, key=key)

    targets: dict[str, Container[str]] = {
        "doc": contents.documents,
        "unit": contents.units,
        "book": contents.books,
        "instrument": contents.instruments,
        "certificate": contents.certificates,
        "counts_as": contents.certificates,
        "posts": contents.posts,
        "reports_to": contents.posts,
        "calls_for": contents.periods,
        "signers": contents.roles,
        "passport": contents.facts,
        "line_facts": contents.facts,
        "positions_by": [key for key, fact in contents.facts.items() if fact.type == "count"],
        "places_cover": [key for key, fact in contents.facts.items() if fact.type == "names"],
        "kinds": contents.kinds,
        "parts": contents.kinds,
        "procedures": contents.procedures,
        "includes": [key for key, spec in contents.procedures.items() if not spec.includes],
    }

    def walk(node: object, *path: str) -> None:
        if isinstance(node, pydantic.BaseModel):
            for name, value in node:
                if name in targets and not isinstance(value, dict):
                    names = value if isinstance(value, list) else [value]
                    require(names, targets[name], *path, name)
                else:
                    walk(value, *path, name)
        elif isinstance(node, dict | list):
            for index, value in node.items() if isinstance(node, dict) else enumerate(node):
                walk(value, *path, str(index))

    def require_doable(owed: Mapping[str, schema.FollowUp], kinds: list[str], *key: str) -> None:
        """Refuse a follow-up that its asset's kind cannot have, since nobody could record it."""
        require(owed, contents.procedures, *key)
        for index, (name, follow_up) in enumerate(owed.items()):
            require(kinds, contents.procedures[name].kinds, *key, name)
            require([follow_up.after], list(owed)[:index], *key, name, "after")

    walk(contents)
    for key, kind in contents.kinds.items():
        require([kind.positions_by], kind.passport, "kinds", key, "positions_by")
        require([TYPE] if kind.types else [], kind.passport, "kinds", key, "passport")
        require(kind.components, contents.kinds.keys() - kind.parts, "kinds", key, "components")
        for name, component in kind.components.items():
            place = ("kinds", key, "components", name, "after_replacement")
            require_doable(component.after_replacement, [key], *place)
        for occasion in ("after_change", "after_work"):
            require_doable(getattr(kind, occasion), [key], "kinds", key, occasion)
            for name, follow_up in getattr(kind, occasion).items():
                if follow_up.when:
                    place = ("kinds", key, occasion, name, "when")
                    raise RulebookError(_("Unknown key."), key=place)
    for key, spec in contents.procedures.items():
        require_doable(spec.followed_by, spec.kinds, "procedures", key, "followed_by")
        if spec.followed_by.keys() & _leading_to(key, contents):
            message = _("This work would follow itself without end.")
            raise RulebookError(message, key=("procedures", key, "followed_by"))
        require(spec.separate_by, spec.readings, "procedures", key, "separate_by")
        numbers = [
            name for name, field in spec.readings.items() if field.type in ("number", "count")
        ]
        require(spec.retest_as, spec.readings, "procedures", key, "retest_as")
        require(spec.retest_at_least, numbers, "procedures", key, "retest_at_least")
        for name, fault in spec.faults.items():
            require([fault.part_at], numbers, "procedures", key, "faults", name, "part_at")
        choices = [name for name in spec.separate_by if spec.readings[name].choices]
        require(spec.runs_cover, choices, "procedures", key, "runs_cover")
        if key in contents.actions:
            raise RulebookError(_("An action already has this name."), key=("procedures", key))
    for key, period in contents.periods.items():
        # Otherwise the period could fall overdue with no work able to clear it.
        done_on = {kind for name in period.procedures for kind in contents.procedures[name].kinds}
        require(period.kinds, done_on, "periods", key, "kinds")


def _leading_to(key: str, contents: schema.Contents) -> set[str]:
    """This procedure, and each that calls for it directly or through others."""
    found, procedures = {key}, contents.procedures
    while more := {k for k, spec in procedures.items() if found & spec.followed_by.keys()} - found:
        found |= more
    return found
