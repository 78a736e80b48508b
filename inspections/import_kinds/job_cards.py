from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from uuid import uuid4

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.errors import Refused
from inspections.imports import names
from inspections.imports.importers import Importer, Saving, column, grouped
from inspections.imports.tally import ADDED, CHANGED, SKIPPED
from inspections.job_cards.cards import in_force
from inspections.job_cards.changes import card_lines, save_job_card
from inspections.job_cards.models import JobCard
from inspections.rules.errors import InputError
from inspections.rules.names import fold
from inspections.rules.rulebook import TYPE
from inspections.tables.records import Record
from inspections.tables.targets import Target

CardKey = tuple[str, str]  # the procedure, and the type as names are compared


class JobCards(Importer):
    """A row to an operation. The rows of one work and type replace the unit's card for them."""

    name, label = "job-cards", _("Job cards")
    saves_by_group = True

    def targets(self) -> Iterator[tuple[str, Target]]:
        yield column(
            "procedure",
            _("Work"),
            required=True,
            aliases="вид ТО,вид обслуживания,вид работ,вид робіт",
        )
        yield column(TYPE, _("Type"), nature="code")
        yield column(
            "label",
            _("Operation"),
            required=True,
            aliases="наименование операции,содержание работ,зміст робіт",
        )
        yield column("trade", _("Trade"), aliases="исполнитель,виконавець,специальность")
        yield column("reading", _("Reading to take"), aliases="замер,измерение,вимірювання")

    def groups(self, records: list[Record]) -> list[list[Record]]:
        rulebook = self.rulebook
        # People write ТО-2, which is the name of its period.
        short = ((n, p.procedures[0]) for p in rulebook.periods.values() for n in p.label.spellings)
        full = (
            (n, key)
            for key, p in rulebook.procedures.items()
            for n in (key, *p.spec.label.spellings)
        )
        self.procedures, self.periods = names.Names(full), names.Names(short)
        versions = JobCard.objects.filter(unit=self.job.unit).order_by("id")
        self.present = {(c.procedure, fold(c.type)): c for c in in_force(versions, self.access.now)}
        return grouped(records, self._card_of)

    def _card_of(self, record: Record) -> object:
        with suppress(InputError):
            return self._procedure(record.get("record.procedure")), fold(
                record.get(f"record.{TYPE}") or ""
            )
        return None

    def _procedure(self, name: str) -> str:
        key = self.procedures.get(name, "procedure") or self.periods.get(name, "procedure")
        if key is None:
            message = gettext("The rules have no work named “%(name)s”.")
            raise InputError.at("procedure", message % {"name": name})
        return key

    def prepare(self, group: list[Record]) -> Saving:
        self.rows = defaultdict[CardKey, list[tuple[Record, dict[str, str]]]](list)
        self.labels: set[str] = set()
        bad = list(self.enter_all(group))
        return lambda: [*bad, *self._save_all()]

    def _save_all(self) -> Iterator[Record]:
        for key, rows in self.rows.items():
            try:
                self._save(key, rows)
            except (InputError, Refused) as error:
                self.blame(rows[0][0], error)
                yield rows[0][0]

    def enter(self, record: Record) -> tuple[str, object]:
        row = record.part("record")
        key = self._procedure(row["procedure"])
        line = {
            "label": row["label"],
            "trade": row.get("trade", ""),
            "reading": self._reading(key, row),
        }
        for name, most in (("label", 300), ("trade", 100), (TYPE, 60)):
            if len(row.get(name, "")) > most:
                raise InputError.at(name, gettext("Use up to %(n)s characters.") % {"n": most})
        card = (key, fold(row.get(TYPE, "")))
        if fold(line["label"]) in self.labels:
            raise InputError.at("label", gettext("This operation is listed twice."))
        self.labels.add(fold(line["label"]))
        self.rows[card].append((record, line))
        had = (
            {each["key"]: each for each in self.present[card].operations}
            if card in self.present
            else {}
        )
        [new] = card_lines([line])
        outcome = (
            ADDED
            if new.key not in had
            else SKIPPED
            if had[new.key] == new.model_dump()
            else CHANGED
        )
        return outcome, f"{self.rulebook.procedures[key].label}: {line['label']}"

    def _reading(self, procedure: str, row: dict[str, str]) -> str:
        if not row.get("reading"):
            return ""
        readings = self.rulebook.procedures[procedure].readings.items()
        known = names.Names(
            (n, key) for key, each in readings for n in (key, *each.field.label.spellings)
        )
        if (found := known.get(row["reading"], "reading")) is None:
            raise InputError.at("reading", gettext("This work has no such reading."))
        return found

    def _save(self, key: CardKey, rows: list[tuple[Record, dict[str, str]]]) -> None:
        operations, old = [line for _record, line in rows], self.present.get(key)
        lines = [line.model_dump() for line in card_lines(operations)]
        if old and old.operations == lines:
            return
        for line in old.operations if old else []:
            if all(line["key"] != new["key"] for new in lines):
                self.summary.note(
                    gettext("Dropped from its card: %(name)s") % {"name": line["label"]}
                )
        if save_job_card(
            id=uuid4(),
            unit=self.job.unit,
            procedure=key[0],
            type=rows[0][0].part("record").get(TYPE, ""),
            operations=operations,
            is_required=bool(old and old.is_required),
            **self.authored,
        ).signers:
            self.summary.note(
                gettext("A required card that now asks for less awaits a supervisor.")
            )
