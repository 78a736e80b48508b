"""Forms that the server usually draws, described so that the app can draw them with no network."""

from collections.abc import Iterable, Iterator
from typing import Any

from rest_framework import serializers

from inspections.assets.inputs import IncidentInput
from inspections.journal.locations import LOCATORS
from inspections.offline.hooks import QUEUED_FORMS, QueuedForm
from inspections.repairs.inputs import RepairInput
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.web.forms import type_of
from inspections.web.inputs import Options, RuleChoice, labelled

# These need the server's lists, or are tables.
LEFT_OUT = (serializers.BaseSerializer, serializers.ListField, serializers.RelatedField)


def _incidents(kind: str, rulebook: Rulebook) -> dict[str, Options] | None:
    events = {} if kind in LOCATORS else rulebook.events_for(kind)
    return {"event": labelled(events)} if events else None


def every_form() -> dict[str, QueuedForm]:
    incident = ("/assets/{id}/incident/", "/api/v1/assets/{id}/incident/")
    repair = ("/defects/{id}/repair/", "/api/v1/defects/{id}/repair/")
    return {
        "incident": QueuedForm(IncidentInput, *incident, "performed_at", _incidents),
        "repair": QueuedForm(RepairInput, *repair, "performed_at"),  # offered on each defect
        **QUEUED_FORMS,
    }


def describe_queued_forms(rulebook: Rulebook, kinds: Iterable[str]) -> dict[str, Any]:
    kinds = sorted(kinds)
    return {
        key: {
            "title": str(form.input_class.title),
            "intro": str(form.input_class.intro),
            "page": form.page,
            "url": form.url,
            "time_field": form.time_field,
            "is_grave": form.is_grave,
            "verdicts": form.verdicts(rulebook),
            "is_work": form.input_class.right == Right.RECORD,
            "fields": list(_fields(form, rulebook)),
            "offered": {
                kind: {name: _listed(options) for name, options in narrower.items()}
                for kind in kinds
                if (narrower := form.offered(kind, rulebook)) is not None
            },
        }
        for key, form in every_form().items()
    }


def _listed(options: Options) -> list[tuple[str, str]]:
    return [(str(key), str(label)) for key, label in options]


def _fields(form: QueuedForm, rulebook: Rulebook) -> Iterator[dict[str, Any]]:
    fields: Any = form.input_class().fields
    for name, spec in fields.items():
        options = None
        if isinstance(spec, RuleChoice):
            options = _listed(spec.options(rulebook))
        elif isinstance(spec, serializers.ChoiceField):
            options = _listed(spec.choices.items())
        if not (isinstance(spec, LEFT_OUT) or spec.style.get("hidden") or options == []):
            yield {
                "name": name,
                "label": str(spec.label),
                "hint": str(spec.help_text or ""),
                "type": type_of(spec),
                "is_whole": isinstance(spec, serializers.IntegerField),
                "rows": spec.style.get("rows", 0),
                "required": spec.required,
                "max_length": getattr(spec, "max_length", None),
                "options": options,
            }
