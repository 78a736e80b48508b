"""The log of changes to the register, in words."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.apps import apps
from django.db import models
from django.utils.translation import gettext as _

from inspections.register.dates import date_text
from inspections.register.models import Change
from inspections.rules.rulebook import Rulebook
from inspections.rules.wording import value_text

REMOVED = "removed"  # in `after`, with the reason: the import that added it was taken back
CHECKPOINT_KEY = "checkpoint_key"  # in `after`: the start of the public key, and why it is new


def record_text(change: Change) -> str:
    return f"{apps.get_model('register', change.record)._meta.verbose_name}: {change}"


def change_text(change: Change, rulebook: Rulebook) -> str:
    return "; ".join(
        f"{label}: {before} → {after}" if change.before else f"{label}: {after}"
        for label, before, after in change_rows(change, rulebook)
        if before != after
    )


def change_rows(change: Change, rulebook: Rulebook) -> Iterator[tuple[object, str, str]]:
    contents = rulebook.contents
    sections: dict[str, Any] = {
        "certificate": contents.certificates,
        "instrument": contents.instruments,
    }
    keyed = {"post": contents.posts, "kind": sections.get(change.record, contents.kinds)}
    for name, after in change.after.items():
        before = change.before.get(name)
        if name == REMOVED:
            yield _("removed with its import"), "—", str(after)
        elif name == CHECKPOINT_KEY:
            yield _("new checkpoint key"), "—", str(after)
        elif name == "passport":
            for key, fact in rulebook.facts.items():
                values = ((before or {}).get(key), after.get(key))
                was, now = ("—" if v is None else value_text(rulebook, fact, v) for v in values)
                yield fact.label, was, now
        else:
            field = apps.get_model("register", change.record)._meta.get_field(name)
            was, now = (_text(field, value, keyed.get(name, {})) for value in (before, after))
            yield field.verbose_name, was, now


def _text(field: Any, value: Any, known: dict[str, Any]) -> str:
    if value is None or value == "":
        return "—"
    if isinstance(value, dict):
        return str(value["name"])
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(field, models.DateField):
        return date_text(date.fromisoformat(value))
    if value in known:
        return str(getattr(known[value], "label", known[value]))
    return str(dict(field.choices or ()).get(value, value))
