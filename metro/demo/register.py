"""The demo's units, lines, people and instruments."""

from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import Any

from django.utils.translation import gettext as _

from inspections.approvals.instruments import save_instrument
from inspections.approvals.people import save_person
from inspections.approvals.posts import save_appointment, save_certificate
from inspections.logins.credentials import Signer
from inspections.register.changes import save_shared, save_unit
from inspections.register.editions import Origin
from inspections.register.models import (
    Appointment,
    Certificate,
    Instrument,
    Line,
    Metro,
    Person,
    Station,
    Unit,
)
from inspections.register.setup import set_up_metro
from metro.demo.people import CAST, PASSWORD

RULEBOOK = """\
name: demo
extends: ru-model
title:
  en: Demo rulebook
  ru: Демонстрационный свод правил
  uk: Демонстраційний звід правил
# Every figure below is made up.
procedures:
  wheelset.measurement:
    checks:
      flange_thickness: {near_margin: 1}
      tread_wear: {near_margin: 0.3}
  train.brake_test:
    tables:
      design_distances:
        rows: [[emergency, 40, 0, 70], [emergency, 60, 0, 150], [emergency, 80, 0, 260]]
  track.geometry:
    checks:
      twist: {limits: [{max: 8}]}
      gauge_run_off: {limits: [{max: 3}]}
      level: {limits: [{max: 6}]}
      alignment: {limits: [{max: 6}]}
  tunnel.levelling:
    checks:
      settlement: {limits: [{max: 10}]}
roughness:
  level: {limit_mm: 1.3}
kinds:
  escalator:
    types:
      ЭТ-Демо:
        nominal_speed_ms: 0.75
        emergency_brake: rising_torque
        stopping_min_mm: 470
        stopping_max_mm: 900
        emergency_stopping_min_mm: 250
        emergency_stopping_max_mm: 700
        magnet_gap_min_mm: 2
        magnet_gap_max_mm: 4
periods:
  escalator_brake_test: {every: {months: 3}}
  escalator_overhaul: {every: {km: 140000}}
  rail_flaw_detection: {every: {months: 2}}
  wheelset_ordinary_examination: {every: {months: 24}}
  wheelset_full_examination: {every: {months: 48}}
  works_unit_servicing: {every: {km: 3000}}
"""


@dataclass
class Register:
    units: dict[str, Unit]
    people: dict[str, Person]
    lines: dict[str, Line] = field(default_factory=dict)
    stations: list[Station] = field(default_factory=list)
    gauges: dict[str, Instrument] = field(default_factory=dict)

    def signer(self, login: str) -> Signer:
        return Signer(self.people[login])


def load_register(
    *, language: str, time_zone: str, now: datetime, day_starts_at: time | None = None
) -> Register:
    admin = Person(username="admin", name=str(CAST[-1].name), email="admin@demo.invalid")
    set_up_metro(
        name=_("Demo Metro"),
        time_zone=time_zone,
        language=language,
        origin=Origin(text=RULEBOOK, file="demo.yaml"),
        administrator=admin,
        password=PASSWORD,
        now=now,
        is_demo=True,
        day_starts_at=day_starts_at,
    )
    register = Register(units={"metro": Unit.head()}, people={"admin": admin})
    who: dict[str, Any] = {"by": admin, "now": now}
    for key, name, parent in (
        ("stock", _("Rolling stock service"), "metro"),
        ("north", _("North depot"), "stock"),
        ("south", _("South depot"), "stock"),
        ("escalators", _("Escalator service"), "metro"),
        ("traffic", _("Traffic service"), "metro"),
        ("track", _("Track district"), "metro"),
        ("signals", _("Signalling district"), "metro"),
    ):
        values = {"name": name, "parent": register.units[parent]}
        register.units[key] = save_unit(Unit(), values, **who)
    for depot, name, stations in (
        ("north", _("Red line"), (_("Central"), _("Riverside"), _("Harbour"))),
        ("south", _("Blue line"), (_("University"), _("Park"))),
    ):
        line = {"name": name, "passport": {"als_primary": depot == "north"}}
        register.lines[depot] = save_shared(Line(), line, **who)
        register.stations += (
            save_shared(Station(), {"name": station, "line": register.lines[depot]}, **who)
            for station in stations
        )
        gauge = {
            "kind": "wheel_gauge",
            "name": _("Wheel gauge"),
            "number": str(len(register.gauges) + 41),
            "unit": register.units[depot],
            "calibrated_on": now.date() - timedelta(days=5),
            "calibrated_until": now.date() + timedelta(days=660),
        }
        register.gauges[depot] = save_instrument(Instrument(), gauge, **who)
    _load_people(register, who)
    return register


def _load_people(register: Register, who: dict[str, Any]) -> None:
    admin, since = who["by"], who["now"].date() - timedelta(days=30)
    posts = Metro.objects.get().rulebook.posts
    for member in CAST[:-1]:
        unit = register.units[member.unit]
        values = {"username": member.login, "name": str(member.name), "unit": unit}
        values["digest_hour"] = None  # so that a visitor need not wait until morning
        values["email"] = f"{member.login}@demo.invalid"
        person = register.people[member.login] = save_person(Person(), values, **who)
        post = {"person": person, "post": member.post, "unit": unit, "starts_on": since}
        post["station"] = register.stations[0] if member.at_station else None
        for reach in member.reach:
            save_appointment(Appointment(), post | {"kind": reach}, **who)
        for kind in filter(None, (posts[member.post].certificate, *member.certificates)):
            term = {"issued_on": since, "expires_on": since + timedelta(days=700)}
            save_certificate(Certificate(), {"person": person, "kind": kind, **term}, **who)
    Person.objects.update(password=admin.password)
