"""One of everything, each named with markup, and an address for every route."""

import re
from dataclasses import dataclass
from uuid import uuid4

from django.contrib.auth.tokens import default_token_generator
from django.urls import URLPattern, get_resolver

from inspections.acts.models import Act
from inspections.deadlines.models import Deadline
from inspections.defects.faults import report_fault
from inspections.logins.tokens import issue_token
from inspections.mail.models import Message
from inspections.notifications.reminders import sweep
from inspections.printouts.requesting import print_passport
from inspections.readiness.holds import place_hold
from inspections.readiness.models import Waiver
from inspections.register.changes import save_shared
from inspections.register.models import Change
from inspections.work_orders.orders import raise_campaign
from tests.district import run_file, wide
from tests.importing import check
from tests.night import Night
from tests.photos import attach, picture
from track.models import Profile
from track.recordings.roughness import measure_next

MARKUP = "<script>alert(1)</script>"  # in what only its own unit may see
SHARED_MARKUP = "<script>alert(2)</script>"
# What these routes need in order to answer.
QUERIES = {
    "GET assets/*/formation": {"at": "2026-05-12T05:00:00+03:00"},
    "GET escalators/availability": {"since": "2026-05-01", "until": "2026-05-12"},
    "GET imports/template": {"kind": "stations"},
    "GET overview": {"month": "2026-05"},
    "GET plans/month": {"month": "2026-05", "unit": 2},
    "GET plans/report": {"month": "2026-05", "unit": 2},
    "GET tracks/*/place": {"place": "ПК 1"},
}
PARAMETER = re.compile(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>")


@dataclass(frozen=True)
class Route:
    name: str  # a page's, or such as "POST assets/*/fit"
    method: str
    address: str

    @property
    def is_api(self):
        return " " in self.name


def routes_to(rows):
    """A route whose address cannot be filled from `rows` is an error."""
    for pattern, route in _patterns(get_resolver().url_patterns):
        is_api = pattern.startswith("api/v1/")
        path = PARAMETER.sub("*", pattern.removeprefix("api/v1/")).strip("/")
        subject = path.split("/")[0] if is_api else (route.name or path).split("-")[0]

        def value(found, subject=subject):
            name = found[1] or found[2]
            if name not in ("id", "pk", "uuid"):
                given = rows[name]
                return str(getattr(given, "uuid", getattr(given, "id", given)))
            row = rows.get(subject) or rows[subject.removesuffix("s")]
            return str(row.uuid if name == "uuid" else row.id)

        address = "/" + PARAMETER.sub(value, pattern)
        if not is_api:
            yield from (Route(route.name or path, method, address) for method in ("GET", "POST"))
            continue
        methods = set(getattr(route.callback, "actions", ["get"])) - {"head", "put"}
        for method in sorted(map(str.upper, methods)):
            yield Route(f"{method} {path or '.'}", method, address)


def _patterns(patterns, prefix=""):
    for each in patterns:
        text = prefix + str(each.pattern).lstrip("^").rstrip("$")
        if isinstance(each, URLPattern):
            yield text, each
        else:
            yield from _patterns(each.url_patterns, text)


def one_of_everything(world, district, hall):
    world.update(world.wheelset, name=MARKUP, number=MARKUP)
    release = world.release()
    entry = world.sign(world.measure(remark=MARKUP))
    found = {"asset": world.wheelset, "description": MARKUP, "severity": "unfit"}
    fault = world.do(report_fault, world.driver, **found)
    world.update(district.track, number=MARKUP)
    district.lay_out(sections=[{"name": MARKUP, "start": "ПК 0", "end": "ПК 9"}])
    recordings = [district.record(run_file(off=wide(5, 9)), name=MARKUP[:8]) for _ in range(2)]
    token, secret = issue_token(person=world.foreman, name="feed", now=world.now, is_feed=True)
    rows = {
        **dict.fromkeys(("asset", "record", "fleet"), world.car),
        **dict.fromkeys(("person", "people"), world.fitter),
        **dict.fromkeys(("entry", "entries"), entry),
        **dict.fromkeys(("books", "journal"), entry.journal),
        "sheet": entry.sheet,
        "proposal": world.propose_rules("settings: {notice_days: 15}"),
        "act": Act.objects.get(sheet=entry.sheet),
        "train": world.train,
        "wear": world.wheelset,
        "release": release.release,
        "remark": world.remark(text=MARKUP, again=True),
        "defect": fault.findings.get().defect,
        "hold": world.do(place_hold, world.driver, asset=world.car, reason=MARKUP).hold,
        "waiver": Waiver.objects.create(
            unit=world.units["north"], entry=fault, period="to1", last_day=world.now.date()
        ),
        "deadline": Deadline.objects.filter(asset=world.car).first(),
        "line": world.line,
        "station": world.save(save_shared, hall.station, name=SHARED_MARKUP),
        "unit": world.units["north"],
        "instrument": world.gauge,
        "appointment": world.fitter.appointments.get(),
        "certificate": world.fitter.certificates.first(),
        "change": Change.objects.filter(unit=world.units["north"]).last(),
        "track": district.track,
        "recording": recordings[1],
        "recording-profile": Profile.objects.get(),
        "warning": district.warn(term="first_trains", reason=MARKUP, precautions=MARKUP),
        "closure": district.closed(),
        "escalator": hall.first,
        "outage": hall.take_out(hall.supply, hall.officer, sender=hall.mechanic).entry,
        "stop": hall.stop(remark=MARKUP).entry,
        "attachment": attach(world, picture(), MARKUP, entry=entry),
        "printout": world.do(print_passport, world.foreman, asset=world.wheelset, id=uuid4()),
        "token": token,
        "secret": secret,
        "key": default_token_generator.make_token(world.fitter),
        "procedure": "wheelset.measurement",
        "kind": "assets",
        "source": "certificates",
    }
    rows |= _planned_work(world, rows["defect"]) | _night(district)
    hall.hand_over(remark=MARKUP)
    rows["job"] = rows["import"] = check(
        world, f"number;status\n{MARKUP};{MARKUP}", "assets", "car"
    )
    sweep(now=world.now)
    return rows | {"message": Message.objects.filter(person=world.foreman).earliest("id")}


def _planned_work(world, defect):
    crew = world.form_crew(world.fitter, world.foreman, name=MARKUP)
    order = world.raise_order(defect=defect, crew=crew, place=MARKUP, note=MARKUP)
    asked = {"name": MARKUP, "procedure": "maintenance.to2", "assets": [world.train]}
    campaign = world.do(raise_campaign, world.foreman, day=order.day, shift="night", **asked)
    world.approve_month(reason=MARKUP)
    world.job_card({"label": MARKUP, "trade": MARKUP}, type=MARKUP)
    return {
        **dict.fromkeys(("work", "work-order"), order),
        "campaign": campaign,
        "crew": crew,
        "document": world.add_document(name=MARKUP),
    }


def _night(district):
    night = Night(district)
    levels = {"metres": "m", "gauge": "gauge", "level_left": "cant"}
    district.record(run_file(end=400), levels)
    while measure_next():
        pass
    booking = night.ask(work=MARKUP)
    night.power_off(remark=MARKUP)
    earth = night.earth(name=MARKUP)
    night.go_in(booking)
    district.lay_rails({"place": "ПК 0 – ПК 1", "marking": MARKUP})
    district.flaw("ПК 0+50", remark=MARKUP)
    return {
        **dict.fromkeys(("booking", "window-request"), booking),
        "window": night.window,
        "day": night.window.day,
        "earth": earth,
        "order": district.world.raise_order(
            "rail.walk", asset=district.track, by=district.roadmaster
        ),
        "start": 0,
    }
