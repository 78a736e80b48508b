"""The page on which a person answers a file's questions and checks its columns."""

from dataclasses import replace
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from inspections.imports import inputs
from inspections.imports.models import Import
from inspections.imports.reading import questions_of, unused_of
from inspections.imports.readings import BY_PLACE, Readings
from inspections.imports.uploading import importer_for
from inspections.tables.guessing import unanswered
from inspections.web.forms import Control, Form
from inspections.web.requests import access_for

SETTINGS = (
    *("sheet", "header", "encoding", "date_order", "decimal_mark"),
    *("shape", "blanks", "sides", "month"),
)
UNUSED = "-"


class MappingPage:
    def __init__(self, request: HttpRequest, job: Import) -> None:
        self.job, self.sent = job, request.POST.dict()
        self.headings = importer_for(job, access_for(request)).headings
        rows = job.options.get("header")
        header = (
            "" if rows is None else "-".join(map(str, dict.fromkeys(rows[:1] + rows[-1:]))) or "0"
        )
        self.form = Form(
            request, inputs.SettlingInput, target=job, initial=job.options | {"header": header}
        )
        self.columns: dict[str, Any] = job.columns
        self.fixed, self.unused = job.fixed, unused_of(job) if job.preview else []

    def submit(self) -> bool:
        self.columns, self.fixed = self._sent_under("columns."), self._sent_under("fixed.")
        answers = {
            index: key
            for index, key in self._sent_under("unused.").items()
            if index.isascii() and index.isdigit()
        }
        self.unused = [int(index) for index, key in answers.items() if key == UNUSED]
        self.columns |= {key: index for index, key in answers.items() if key != UNUSED}
        chosen = {"columns": self.columns, "fixed": self.fixed, "unused": self.unused}
        return bool(
            self.form.submit({key: self.sent.get(key, "") for key in ("mode", *SETTINGS)} | chosen)
        )

    def _sent_under(self, prefix: str) -> dict[str, str]:
        return {
            k.removeprefix(prefix): v for k, v in self.sent.items() if v and k.startswith(prefix)
        }

    def context(self) -> dict[str, Any]:
        job, controls = self.job, {control.name: control for control in self.form.controls}
        # Left out where they can mean nothing, unless they have been given.
        needless = {
            "sides": "side" not in self.headings.by_key,
            "month": "reading" not in self.headings.by_key,
        }
        settings = [
            controls[name] for name in SETTINGS if not needless.get(name) or controls[name].value
        ]
        questions, pairs = (self._questions(), self._pairs()) if job.preview else ([], [])
        own = [*questions, *(control for pair in pairs for control in pair)]
        for control in own:
            control.errors = [p.message for p in self.form.problems if p.field == control.name]
        self.form.controls += own
        is_of_readings = job.kind == Readings.name
        return {
            "form": self.form,
            "mode": replace(controls["mode"], required=bool(job.preview))
            if is_of_readings
            else None,
            "settings": settings,
            "questions": questions,
            "pairs": [pair for pair in pairs if self._is_in_use(pair)],
            "other_pairs": [pair for pair in pairs if not self._is_in_use(pair)],
            "is_unsettled": job.preview is None
            or any(control.value or control.errors for control in settings)
            or any(problem["setting"] for problem in (job.summary or {}).get("problems", [])),
        }

    def _is_in_use(self, pair: list[Control]) -> bool:
        return str(pair[0].label).endswith("*") or any(each.value or each.errors for each in pair)

    def _questions(self) -> list[Control]:
        given = {key: int(index) for key, index in self.columns.items() if str(index).isdecimal()}
        figures = [key for key, target in self.headings.by_key.items() if target.is_number]
        controls = []
        for question in unanswered(
            questions_of(self.job), dict.fromkeys(self.fixed, -1) | given, (), self.headings
        ):
            keys = dict.fromkeys([*question.keys, *(figures if question.kind != "choice" else [])])
            controls.append(
                Control(
                    f"unused.{question.index}",
                    question.text,
                    value=UNUSED if question.index in self.unused else "",
                    options=[
                        *((key, self._label(key)) for key in keys),
                        (UNUSED, _("Leave it unused")),
                    ],
                    required=question.kind != "choice",
                )
            )
        return controls

    def _label(self, key: str) -> str:
        in_a_column = self.headings.by_key[key].needs_side
        return self.headings.label(key) + f" ({_('the side is in a column')})" * in_a_column

    def _pairs(self) -> list[list[Control]]:
        """For each thing that the file may hold: its column, or else a fixed value."""
        first = next(iter(self.job.preview["rows"]), None)
        options = [
            (str(index), f"{index + 1}. {heading or (first[index] if first else '')}")
            for index, heading in enumerate(self.job.preview["headings"])
        ]
        lacks_asset = not all(key in self.columns or key in self.fixed for key in BY_PLACE)
        pairs = []
        for key, target in self.headings.by_key.items():
            is_needed = target.part == "record" and (
                target.field.required or (key == "asset" and lacks_asset)
            )
            choices = [(code, str(text)) for code, text in target.field.choices.items()] or None
            column, fixed = str(self.columns.get(key, "")), self.fixed.get(key, "")
            label = self._label(key) + " *" * is_needed
            pairs.append(
                [
                    Control(f"columns.{key}", label, value=column, options=options),
                    Control(f"fixed.{key}", _("or for every row"), value=fixed, options=choices),
                ]
            )
        return pairs
