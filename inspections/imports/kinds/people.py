from collections.abc import Iterator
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
from inspections.imports.importers import ADDED, CHANGED, SKIPPED, Importer, column
from inspections.journal.models import Pending
from inspections.register.models import Appointment, Certificate, Line, Person, Station, Unit
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from inspections.tables.columns import Target
from inspections.tables.records import Record

Values = dict[str, Any]


class People(Importer):
    """A row is a person, with at most one post and one certificate. Repeat the login for more."""

    name, label, right = "people", _("People, with posts and certificates"), Right.ADMINISTER
    blamed = {"username": "login", "kind": "certificate"}

    def targets(self) -> Iterator[tuple[str, Target]]:
        contents = self.rulebook.contents

        def choices(section: Any) -> dict[str, Any]:
            return {"type": "choice", "choices": {key: item.label for key, item in section.items()}}

        yield column("login", _("Login"), required=True, aliases="табельный номер,табельний номер")
        yield column("name", _("Full name"), aliases="фио,ф и о,піб,п і б")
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
        yield column("number", _("Number of the certificate"))
        yield column("issued_on", _("issued on"), "date")
        yield column("expires_on", _("valid through"), "date")

    @cached_property
    def units(self) -> names.Names[Unit]:
        return names.units(self)

    def enter(self, record: Record) -> tuple[str, object]:
        row = record.part("record")
        person = Person.objects.filter(username=row["login"]).first() or Person()
        is_new = not person.id
        if not is_new and not self.job.unit.contains(person.unit):
            raise InputError.at("login", str(_("Someone in another unit has this login.")))
        values: Values = {
            key: row[key] for key in ("name", "email", "language", "is_active") if key in row
        }
        if "unit" in row:
            values["unit"] = self.units.require(row["unit"], "unit")
        for key, value in values.items():
            self.require_once((row["login"], key), value, record, key)
        if is_new:
            values = {"username": row["login"], "unit": self.job.unit} | values
        if changes := {k: v for k, v in values.items() if is_new or v != getattr(person, k)}:
            person = save_person(person, changes, **self.by)
        is_changed = [bool(changes), self._appoint(person, row), self._certify(person, record)]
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
        return ADDED if is_new else CHANGED if any(is_changed) else SKIPPED, person

    def _appoint(self, person: Person, row: Values) -> bool:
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
            return False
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
            return bool(save_appointment(Appointment(), post | term, **self.by))
        if row.get("ends_on", held.ends_on) == held.ends_on:
            return False
        return bool(save_appointment(held, {"ends_on": row["ends_on"]}, **self.by))

    def _certify(self, person: Person, record: Record) -> bool:
        row = record.part("record")
        if "certificate" not in row:
            _refuse_orphans(row, "number", "issued_on", "expires_on")
            return False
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
        self.require_once(tuple(own.values()), row["expires_on"], record, "expires_on")
        values = {key: row[key] for key in ("number", "expires_on") if key in row}
        if held.id and all(getattr(held, key) == value for key, value in values.items()):
            return False
        return bool(save_certificate(held, own | values, **self.by))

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
