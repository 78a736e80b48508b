"""Draw an Input as a form, and carry it out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from uuid import uuid4

from django.contrib import messages
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.fields import empty

from inspections.errors import Refused
from inspections.rules.errors import InputError, Problem, Unconfirmed
from inspections.rules.rulebook import Rulebook
from inspections.web.error_pages import passing_refusal
from inspections.web.inputs import (
    Input,
    Number,
    Options,
    OrderedKeys,
    Passport,
    RecordInput,
    Rows,
    RuleChoice,
    ScopedKey,
    Ticked,
    problems_of,
)
from inspections.web.returning import after_writing, way_back

TYPES: Sequence[tuple[type, str]] = (
    (serializers.BooleanField, "checkbox"),
    (serializers.DateTimeField, "datetime-local"),
    (serializers.DateField, "date"),
    (serializers.TimeField, "time"),
    (serializers.EmailField, "email"),
    (serializers.FileField, "file"),
    (serializers.IntegerField, "decimal"),
    (Number, "decimal"),
)


def type_of(spec: Any) -> str:
    return next((kind for cls, kind in TYPES if isinstance(spec, cls)), "text")


@dataclass
class Control:
    name: str
    label: object
    type: str = "text"
    value: str = ""
    help: object = ""
    required: bool = False
    rows: int = 0
    number_pad: bool = False
    autofocus: bool = False
    options: list[tuple[str, str]] | None = None
    errors: list[str] = field(default_factory=list)
    heading: object = ""  # opens a group of fields
    prefix: str = ""  # where two forms of a page have a field of the same name
    ticked: list[str] = field(default_factory=list)  # of its options, where several can be
    table: list[list["Control"]] = field(default_factory=list)

    @property
    def id(self) -> str:
        return self.prefix + self.name


@dataclass
class Form:
    """An Input on a page. What was typed is kept after any error."""

    request: HttpRequest
    input_class: type[Input]
    target: Any = None
    instance: Any = None
    initial: Mapping[str, Any] = field(default_factory=dict)
    # Values that describe the page as it is now drawn, whatever was sent before.
    fixed: Mapping[str, str] = field(default_factory=dict)
    required: Sequence[str] = ()  # besides those that the Input always requires
    passport_keys: Sequence[str] = ()
    # By field: a list that is narrower than all that the field would accept, or None to hide it.
    options: Mapping[str, Options | None] = field(default_factory=dict)
    focus: str = ""  # the field that is typed in first
    problems: list[Problem] = field(default_factory=list)
    refusal: Refused | None = None
    is_bound: bool = False
    is_unconfirmed: bool = False  # its problems go away once they are confirmed

    def _input(self, **data: Any) -> Input:
        context = {"request": self.request, "target": self.target}
        return self.input_class(self.instance, context=context, **data)

    def submit(self, data: Any = None) -> Any:
        """The write's result, or None with the problems noted."""
        self.is_bound = True
        if data is None:
            data = self.request.POST.copy()
            data.update(self.request.FILES)
        try:
            bound = self._input(data=data)
            bound.is_valid(raise_exception=True)
            return bound.save()
        except (InputError, serializers.ValidationError) as error:
            self.problems, self.is_unconfirmed = problems_of(error), isinstance(error, Unconfirmed)
        except Refused as refused:
            self.refusal = refused
        except (DatabaseError, OSError) as error:  # shown on the form, which keeps what was typed
            self.refusal = passing_refusal(error)
            if self.refusal is None:
                raise
        return None

    @property
    def status(self) -> int:
        return self.refusal.status if self.refusal else 400 if self.problems else 200

    @property
    def errors(self) -> list[str]:
        """The problems that belong to no visible field."""
        visible = {control.name for control in self.controls if control.type != "hidden"}
        visible |= {cell.name for control in self.controls for row in control.table for cell in row}
        loose = [problem.message for problem in self.problems if problem.field not in visible]
        return [self.refusal.message] if self.refusal else loose

    @property
    def all_errors(self) -> list[str]:
        """For a page that draws none of its fields."""
        return [self.refusal.message] if self.refusal else [each.message for each in self.problems]

    @cached_property
    def controls(self) -> list[Control]:
        blank = self._input()
        values = {**(blank.data if self.instance else _model_defaults(blank)), **self.initial}
        fields = sorted(blank.fields.items(), key=lambda item: item[1].style.get("last", False))
        controls: list[Control] = []
        for name, spec in fields:
            if isinstance(spec, Passport):
                passport = values.get(name, {})
                controls += _passport(blank.access.rulebook, self.passport_keys, passport)
            elif isinstance(spec, OrderedKeys):
                controls += self._places(name, values[name])
            elif isinstance(spec, Ticked):
                controls.append(self._boxes(name, spec, values.get(name, [])))
            elif isinstance(spec, Rows):
                rows = spec.get_value(self.request.POST) if self.is_bound else values.get(name, [])
                controls.append(self._table(name, spec, rows, blank))
            elif not spec.read_only and not isinstance(spec, serializers.BaseSerializer):
                controls.append(self._control(name, spec, values, blank))
        for control in controls:
            control.errors = [p.message for p in self.problems if p.field == control.name]
            if self.is_bound and control.type != "password":
                control.value = (self.request.POST or self.request.GET).get(control.name, "")
            control.value = self.fixed.get(control.name, control.value)
        return controls

    def _control(self, name: str, spec: Any, values: Mapping[str, Any], blank: Input) -> Control:
        kind = type_of(spec)
        default = uuid4() if name == "id" else None if spec.default is empty else spec.default
        control = Control(
            name=name,
            label=spec.label,
            type=spec.style.get("input_type", kind),
            value=_text(values.get(name, default)),
            help=spec.help_text or "",
            required=(spec.required or name in self.required) and kind != "checkbox",
            rows=spec.style.get("rows", 0),
            heading=spec.style.get("heading", ""),
            autofocus=name == self.focus,
            number_pad=name == "secret" and bool(blank.person.pin),
        )
        if spec.style.get("hidden") or self.options.get(name, ()) is None:
            control.type = "hidden"
        elif (options := self._options(name, spec, blank)) is not None:
            control.options = [(str(key), str(label)) for key, label in options if key != ""]
            if control.required and len(control.options) == 1:
                control.value = control.options[0][0]
        return control

    def _table(self, name: str, spec: Any, rows: Sequence[Any], blank: Input) -> Control:
        fields = spec.child.fields.items()
        columns = [self._control(f"{name}.{key}", cell, {}, blank) for key, cell in fields]
        table = Control(name, spec.label, "table", help=spec.help_text or "")
        for index, row in enumerate([*rows, dict[str, Any]()]):
            table.table.append([])
            for column, (key, _cell) in zip(columns, fields, strict=True):
                cell = replace(column, name=f"{name}.{index}.{key}", required=False)
                cell.value = _text(row.get(key))
                cell.errors = [p.message for p in self.problems if p.field == cell.name]
                table.table[-1].append(cell)
        return table

    def _boxes(self, name: str, spec: Ticked, chosen: Sequence[object]) -> Control:
        options = [(str(key), str(label)) for key, label in self.options.get(name) or ()]
        ticked = self.request.POST.getlist(name) if self.is_bound else list(map(str, chosen))
        return Control(
            name, spec.label, "boxes", help=spec.help_text or "", options=options, ticked=ticked
        )

    def _places(self, name: str, chosen: Sequence[object]) -> Iterator[Control]:
        options = [(str(key), str(label)) for key, label in self.options[name] or ()]
        for index, value in enumerate(chosen):
            label = _("Position %(n)s") % {"n": index + 1}
            yield Control(f"{name}.{index}", label, value=_text(value), options=options)

    def _options(self, name: str, spec: Any, blank: Input) -> Options | None:
        if name in self.options:
            return self.options[name]
        if isinstance(spec, RuleChoice):
            return spec.options(blank.access.rulebook)
        if isinstance(spec, ScopedKey):
            return [(row.pk, row) for row in spec.get_queryset()]
        return spec.choices.items() if isinstance(spec, serializers.ChoiceField) else None


def _model_defaults(blank: Input) -> dict[str, bool]:
    """A box that is left unticked is sent as "no", so one that defaults to "yes" starts ticked."""
    fields = blank.model()._meta.fields if isinstance(blank, RecordInput) else ()
    return {each.name: True for each in fields if each.default is True}


def _text(value: Any) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _passport(
    rulebook: Rulebook, keys: Sequence[str], values: Mapping[str, Any]
) -> Iterator[Control]:
    for key in keys:
        fact = rulebook.facts[key]
        unit = rulebook.unit_label(fact.unit)
        options = [(code, str(label)) for code, label in fact.choices.items()] or None
        yield Control(
            name=f"passport.{key}",
            label=f"{fact.label}, {unit}" if unit else fact.label,
            type="date"
            if fact.type == "date"
            else "decimal"
            if unit and not fact.signed
            else "text",
            value=_text(values.get(key)),
            help=fact.hint or "",
            options=[("true", _("yes")), ("false", _("no"))] if fact.type == "boolean" else options,
        )


def form_page(
    form: Form, *, back: str, subject: object = "", template: str = "form.html", **context: Any
) -> HttpResponse:
    """A page that holds one form. Success leads to the entry that it made, or else back."""
    request, input_class = form.request, form.input_class
    input_class.require_right(request, form.target)
    if request.method == "POST" and not form.is_bound and (result := form.submit()) is not None:
        if input_class.done:
            messages.success(request, input_class.done)
        address = result.get_absolute_url() if hasattr(result, "get_absolute_url") else back
        is_finished = not getattr(result, "next_role", None)
        return redirect(after_writing(request, address, is_finished=is_finished))
    page = {
        "form": form,
        "title": input_class.title,
        "intro": input_class.intro,
        "submit_label": input_class.submit_label,
        "subject": subject,
        "back": way_back(request) or back,
    }
    return render(request, template, page | context, status=form.status)
