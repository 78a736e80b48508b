import re
from collections.abc import Iterator
from copy import copy
from datetime import date
from functools import cached_property
from itertools import zip_longest
from typing import Any

from dateutil.relativedelta import relativedelta
from django.conf import settings
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from inspections.approvals.entries import RegisterChangeEntry
from inspections.approvals.people import save_person
from inspections.approvals.posts import save_appointment, save_certificate
from inspections.imports import names
from inspections.imports.importers import Importer, column, grouped
from inspections.imports.tally import ADDED, CHANGED, SKIPPED, of_row, old_and_new
from inspections.journal.models import Pending
from inspections.register.dates import date_text
from inspections.register.identity import one_named
from inspections.register.models import Appointment, Certificate, Line, Person, Station, Unit
from inspections.rules.errors import InputError
from inspections.rules.names import match_key
from inspections.rules.schema import Right
from inspections.tables.columns import Recognisers
from inspections.tables.records import Record
from inspections.tables.targets import Target
from inspections.tables.vocabulary import HEADINGS

Values = dict[str, Any]


class People(Importer):
    """A row is a person, with at most one post and one certificate. Repeat the login for more."""

    name, label, right = "people", _("People, with posts and certificates"), Right.ADMINISTER
    blamed = {"username": "login", "kind": "certificate"}
    changes_the_register = True

    def targets(self) -> Iterator[tuple[str, Target]]:
        contents = self.rulebook.contents

        def choices(section: Any) -> dict[str, Any]:
            return {"type": "choice", "choices": {key: item.label for key, item in section.items()}}

        yield column("login", _("Login"), required=True, nature="code")
        yield column("name", _("Full name"), aliases=HEADINGS["person"])
        yield column("unit", _("Unit"))
        yield column("email", _("email"), aliases="e-mail,почта,пошта")
        yield column("language", _("Language"), "choice", choices=dict(settings.LANGUAGES))
        yield column("is_active", _("may log in"), "boolean")
        yield column("post", _("Post"), **choices(contents.posts))
        yield column("post_unit", _("Unit of the post"))
        yield column("starts_on", _("first day"), "date")
        yield column("ends_on", _("last day"), "date")
        yield column("reach_line", _("reach: line"))
        yield column("reach_station", _("reach: station"))
        yield column("reach_kind", _("reach: kind of asset"), **choices(contents.kinds))
        yield column("certificate", _("certificate"), **choices(contents.certificates))
        yield column("number", _("Number of the certificate"), aliases=(), nature="code")
        yield column("issued_on", _("issued on"), "date", nature="event")
        yield column("expires_on", _("valid through"), "date")

    @cached_property
    def units(self) -> names.Names[Unit]:
        return names.units(self)

    def recognisers(self) -> Recognisers:
        return {
            "unit": lambda name: self.units.knows(name),
            "login": lambda login: Person.objects.filter(match_key=match_key(login)).exists(),
        }

    def groups(self, records: list[Record]) -> list[list[Record]]:
        """A person's rows follow one another, but need not share a transaction."""
        people = grouped(records, lambda record: match_key(record.get("record.login")))
        return [[record] for own in people for record in own]

    def move_on_in_time(self) -> None:
        """What awaits a supervisor is put on one sheet by its time, for one signature."""

    def enter(self, record: Record) -> tuple[str, object]:
        row = record.part("record")
        person = one_named(Person.objects.all(), row["login"], "login") or Person()
        is_new = not person.id
        if not is_new and not self.job.unit.contains(person.unit):
            raise InputError.at("login", str(_("Someone in another unit has this login.")))
        values: Values = {
            key: row[key] for key in ("name", "email", "language", "is_active") if key in row
        }
        if "unit" in row:
            values["unit"] = self.units.require(row["unit"], "unit")
        for key, value in values.items():
            self.require_once((person.username or row["login"], key), value, record, key)
        if is_new:
            values = {"username": row["login"], "unit": self.job.unit} | values
        changes = {k: v for k, v in values.items() if is_new or v != getattr(person, k)}
        who = f"{person.name or row.get('name', '')} ({person.username or row['login']})"
        changed = [] if is_new else self._describe(person, changes, record, who)
        if changes:
            person = save_person(person, changes, **self.by)
        changed += filter(None, (self._appoint(person, row), self._certify(person, record)))
        if Pending.objects.filter(
            entry__kind=RegisterChangeEntry.key, entry__recorded_at=self.access.now
        ).exists():
            self.summary.note(
                str(
                    _(
                        "Posts and certificates that can free a train count once a supervisor has "
                        "signed them."
                    )
                )
            )
        outcome = ADDED if is_new else CHANGED if changed else SKIPPED
        return outcome, f"{who}. {'; '.join(changed)}" if changed else who

    def _describe(self, person: Person, changes: Values, record: Record, who: str) -> list[str]:
        texts = {
            key: old_and_new(self.headings.label(key), getattr(person, key), value)
            for key, value in changes.items()
        }
        is_other = _is_another_person(person.name, changes.get("name", person.name))
        surprising = ["unit", *["name"] * is_other]
        if surprises := [texts[key] for key in surprising if key in texts]:
            self.summary.surprise(of_row(record, f"{who}. {'; '.join(surprises)}"))
        return list(texts.values())

    def _appoint(self, person: Person, row: Values) -> str:
        """Gives what has changed, in words."""
        if "post" not in row:
            _refuse_orphans(
                row,
                "post_unit",
                "starts_on",
                "ends_on",
                "reach_line",
                "reach_station",
                "reach_kind",
            )
            return ""
        label = self.rulebook.posts[row["post"]].label
        unit = (
            self.units.require(row["post_unit"], "post_unit") if "post_unit" in row else person.unit
        )
        post = {
            "person": person,
            "post": row["post"],
            "unit": unit,
            "kind": row.get("reach_kind", ""),
        }
        line = station = None
        if "reach_line" in row:
            line = names.Names((each.name, each) for each in Line.objects.all()).require(
                row["reach_line"], "reach_line"
            )
        if "reach_station" in row:
            on_line = Station.objects.filter(**{"line": line} if line else {})
            station = names.Names((each.name, each) for each in on_line).require(
                row["reach_station"], "reach_station"
            )
        post |= {"line": line, "station": station}
        same = Appointment.objects.filter(
            **post, **{"starts_on": row["starts_on"]} if "starts_on" in row else {}
        )
        if (held := same.last()) is None:
            term = {
                "starts_on": row.get("starts_on", self.access.today),
                "ends_on": row.get("ends_on"),
            }
            save_appointment(Appointment(), post | term, **self.by)
            return f"{label}, {unit}"
        if row.get("ends_on", held.ends_on) == held.ends_on:
            return ""
        save_appointment(held, {"ends_on": row["ends_on"]}, **self.by)
        return self._new_end(label, "ends_on", held.ends_on, row["ends_on"])

    def _new_end(self, label: object, key: str, *days: date | None) -> str:
        texts = (day and date_text(day) for day in days)
        return old_and_new(f"{label}, {self.headings.label(key).lower()}", *texts)

    def _certify(self, person: Person, record: Record) -> str:
        row = record.part("record")
        if "certificate" not in row:
            _refuse_orphans(row, "number", "issued_on", "expires_on")
            return ""
        own = {"person": person, "kind": row["certificate"], "issued_on": row.get("issued_on")}
        held = Certificate.objects.filter(**own).last() or Certificate()
        months = self.rulebook.contents.certificates[row["certificate"]].valid_months
        if held.id:
            row.setdefault("expires_on", held.expires_on)
        elif "issued_on" in row and months:
            row.setdefault("expires_on", row["issued_on"] + relativedelta(months=months, days=-1))
        for key in ("issued_on", "expires_on"):
            if key not in row:
                message = _("A certificate needs “%(name)s”.") % {"name": self.headings.label(key)}
                raise InputError.at("certificate", message)
        self.require_once(
            (person.username, row["certificate"], row["issued_on"]),
            row["expires_on"],
            record,
            "expires_on",
        )
        values = {key: row[key] for key in ("number", "expires_on") if key in row}
        if held.id and all(getattr(held, key) == value for key, value in values.items()):
            return ""
        save_certificate(copy(held), own | values, **self.by)
        label = self.rulebook.contents.certificates[row["certificate"]].label
        return self._new_end(label, "expires_on", held.expires_on, row["expires_on"])

    def exported(self, rows: QuerySet[Person]) -> Iterator[dict[str, object]]:
        related = (
            "certificates",
            "appointments__unit",
            "appointments__line",
            "appointments__station",
        )
        for person in rows.select_related("unit").prefetch_related(*related).iterator(500):
            own = {"login": person.username, "unit": person.unit.name}
            own |= {key: getattr(person, key) for key in ("name", "email", "language", "is_active")}
            pairs = list(zip_longest(person.appointments.all(), person.certificates.all()))
            for held, certificate in pairs or [(None, None)]:
                yield {**own, **_post(held), **_certificate(certificate)}


def _is_another_person(*names: str) -> bool:
    """Unless the surname and the initials agree, as in «Иванов И.П.» and «Иванов Иван Петрович»."""
    old, new = (re.findall(r"[^\W_]+", match_key(name)) for name in names)
    return old[:1] != new[:1] or any(
        one[0] != other[0] for one, other in zip(old, new, strict=False)
    )


def _refuse_orphans(row: Values, *keys: str) -> None:
    if orphan := next((key for key in keys if key in row), None):
        raise InputError.at(
            orphan, str(_("This belongs to a post or certificate, and the row names none."))
        )


def _post(held: Appointment | None) -> Values:
    if held is None:
        return {}
    reach = {"reach_line": held.line, "reach_station": held.station, "post_unit": held.unit}
    term = {
        "post": held.post,
        "starts_on": held.starts_on,
        "ends_on": held.ends_on,
        "reach_kind": held.kind,
    }
    return term | {key: row and row.name for key, row in reach.items()}


def _certificate(held: Certificate | None) -> Values:
    if held is None:
        return {}
    return {"certificate": held.kind} | {
        key: getattr(held, key) for key in ("number", "issued_on", "expires_on")
    }
