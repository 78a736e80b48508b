"""A track district in the test metro, and shorthand for what its people do."""

from datetime import date, timedelta
from math import copysign
from random import Random
from uuid import uuid4

from django.core.files.base import ContentFile
from django.utils import timezone

from inspections.approvals.instruments import save_instrument
from inspections.deadlines.schedule import deadline_statuses
from inspections.journal.models import Entry
from inspections.planning.drafting import ask_for_draft, draft_next
from inspections.printouts.rendering import render_next
from inspections.procedures.batches import Inspection, record_inspections
from inspections.readiness.permits import request_permit
from inspections.register.changes import save_shared, save_unit
from inspections.register.models import Instrument, Station, Unit
from inspections.rules.spans import Span
from tests.pdfs import text_of
from track import closures, events, morning
from track.layout_changes import propose_layout
from track.locator import TrackLocator
from track.models import Recording
from track.owed import owed_on
from track.rails.flaws import record_flaw
from track.rails.laying import propose_rails
from track.rails.replacement import replace_rail
from track.recordings.files import report_of
from track.recordings.processing import process_next
from track.recordings.rejudging import rejudge_next
from track.recordings.roughness import measure_next
from track.recordings.uploading import settle_columns, upload_recording
from track.speeds import speed_over
from track.warnings import ending, requests
from track.warnings.slip import print_slip

CAST = {
    "worker": "track_worker",
    "assistant": "assistant_track_foreman",
    "roadmaster": "track_foreman",
    "neighbour": "track_foreman",
    "district_head": "district_head",
    "service_head": "service_head",
    "signals": "senior_electromechanic",
    "station_master": "station_master",
}
# Straight to 400 m, a curve from 500 to 800 m, straight again from 900 m; no design past 1,800 m.
DESIGN = [
    {"kind": "straight", "start": "ПК 0", "end": "ПК 4"},
    {"kind": "transition", "start": "ПК 4", "end": "ПК 5"},
    {"kind": "curve", "start": "ПК 5", "end": "ПК 8", "radius_m": 300, "cant_mm": 80},
    {"kind": "transition", "start": "ПК 8", "end": "ПК 9"},
    {"kind": "straight", "start": "ПК 9", "end": "ПК 18"},
]
TO_THE_END = [*DESIGN[:-1], DESIGN[-1] | {"end": "ПК 20"}]
COLUMNS = {"metres": "m", "gauge": "gauge", "cant": "cant"}
SOUND_TURNOUT = {
    "blade_gap_mm": 1,
    "blade_drop_mm": 0,
    "check_gauge_mm": 1476,
    "wing_gauge_mm": 1433,
}
GEOMETRY_LIMITS = """
procedures:
  track.geometry:
    checks:
      twist: {limits: [{max: 8}]}
      gauge_run_off: {limits: [{max: 3}]}
      level: {limits: [{max: 6}]}
      alignment: {limits: [{max: 6}]}
"""


def as_designed(metre):
    """Gauge and cant, worked out apart from the product."""
    share = max(0, min((metre - 400) / 100, 1, (900 - metre) / 100))
    return 1520 + 15 * share, 80 * share


def run_file(start=0, end=1800, step=0.5, off=lambda metre: (2, 0), skip=lambda metre: False):
    """`off` gives how far gauge and cant stand from the design."""
    lines = [f"Run {uuid4()}", "m,gauge,cant"]
    dice, next_flicker = Random(1), 7  # a live instrument never stands quite still
    for index in range(round(abs(end - start) / step) + 1):
        metre = start + index * step * (1 if end > start else -1)
        if not skip(metre):
            gauge, cant = (a + b for a, b in zip(as_designed(metre), off(metre), strict=True))
            if index >= next_flicker and off(metre) == off(metre - step):
                gauge -= copysign(0.0001, off(metre)[0])
                cant -= copysign(0.0001, off(metre)[1])
                next_flicker = index + dice.randint(5, 16)
            lines.append(f"{metre:.2f},{gauge:.4f},{cant:.4f}")
    return "\n".join(lines).encode()


def wide(start, end, by=10):
    return lambda metre: (by if start <= metre <= end else 2, 0)


class District:
    """Track 1, ПК 0 to ПК 20: West station, a section with turnout 5 at ПК 15, East station."""

    def __init__(self, world):
        self.world = world
        values = {"name": "Track district", "parent": world.units["metro"]}
        unit = world.units["track"] = world.save(save_unit, Unit(), **values)
        for login, post in CAST.items():
            setattr(self, login, world.hire(login, post, "track"))
        world.certify(self.roadmaster, "readiness_list")
        world.appoint(world.dispatcher, "dispatcher", "traffic", line=world.line)
        term = {"calibrated_on": date(2026, 1, 1), "calibrated_until": date(2026, 12, 31)}
        self.gauge, self.trolley = (
            world.save(
                save_instrument,
                Instrument(),
                kind=kind,
                name=kind,
                number="1",
                unit=unit,
                **term,
            )
            for kind in ("track_gauge", "track_recorder")
        )
        self.stations = [
            world.save(save_shared, Station(), name=name, line=world.line)
            for name in ("West", "East")
        ]
        self.track = self.add_track("1")
        self.turnout = world.add("turnout", "5", "track", track_class="main")
        self.lay_out()

    def add_track(self, number):
        return self.world.add("track", number, "track", track_class="main", setting="tunnel")

    def propose(self, track=None, **typed):
        usual = {
            "start": "ПК 0",
            "end": "ПК 20",
            "design": DESIGN,
            "sections": [
                {"station": self.stations[0], "start": "ПК 0", "end": "ПК 2"},
                {"station": self.stations[1], "start": "ПК 16", "end": "ПК 20"},
            ],
            "assets": []
            if track
            else [{"asset": self.turnout, "start": "ПК 15", "end": "ПК 15+30"}],
        }
        given = {"track": track or self.track, "reason": "Survey", **usual, **typed}
        return self.world.do(propose_layout, self.roadmaster, **given)

    def lay_out(self, track=None, **typed):
        return self.world.sign(self.propose(track, **typed), self.district_head)

    @property
    def locator(self):
        return TrackLocator.of(self.track, self.world.metro.rulebook)

    def measure(self, points, **given):
        """`points` holds gauge and cant by place."""
        given = {
            "asset": self.track,
            "procedure": "track.geometry",
            "instrument": self.gauge,
        } | given
        items = [
            Inspection(
                id=uuid4(), place=place, readings={"gauge_mm": gauge, "cant_mm": cant}, **given
            )
            for place, (gauge, cant) in points.items()
        ]
        return record_inspections(inspections=items, author=self.worker, now=self.world.now)

    def by_hand(self, place, given=None, **readings):
        """One point, sound on straight track but for these readings."""
        readings = {"gauge_mm": 1520, "cant_mm": 0} | readings
        given = {"place": place, "instrument": self.gauge, "confirmed": True} | (given or {})
        return self.world.inspect(self.track, "track.geometry", readings, self.worker, **given)

    def speed_at(self, metre, track=None):
        """None is the line's full speed, and 0 is no traffic."""
        world = self.world
        [status] = morning.statuses([track or self.track], metro=world.metro, now=world.now)
        return speed_over(status.speeds, Span(metre * 1000, metre * 1000))

    def slip(self):
        """The text of a driver's slip."""
        printout = self.world.do(print_slip, self.world.driver, line=self.world.line)
        render_next(now=self.world.now)
        return text_of(bytes(self.world.fresh(printout).pdf))

    def inspect(self, procedure, place, asset=None, **readings):
        asset = asset or self.track
        return self.world.inspect(asset, procedure, readings, self.worker, place=place)

    def find(self, procedure, place, asset=None, **readings):
        return self.inspect(procedure, place, asset, **readings).findings.get().defect

    def break_rail(self, place):
        return self.find("rail.flaw_detection", place, faults=["dangerous_rail_flaw"])

    def inspect_turnout(self, procedure="turnout.inspection", **readings):
        given = {"by": self.roadmaster, "instrument": self.gauge}
        return self.world.inspect(self.turnout, procedure, SOUND_TURNOUT | readings, **given)

    def sign(self, entries):
        return self.world.sign(entries, self.worker, self.roadmaster)

    def repair(self, defect, reading=None):
        return self.sign(self.world.repair(self.world.fresh(defect), reading, by=self.worker))

    def upload(self, content, name="run.csv", **given):
        given = {"track": self.track, "instrument": self.trolley} | given
        given.setdefault("measured_at", self.world.now)
        return self.world.do(
            upload_recording, self.worker, file=ContentFile(content, name), **given
        )

    def work_through(self):
        process_next(clock=timezone.now)
        rejudge_next(clock=timezone.now)
        measure_next()

    def process(self, content, columns=COLUMNS, **given):
        recording = self.upload(content, choose_columns=True, **given)
        self.work_through()
        if (recording := self.world.fresh(recording)).preview:
            settle_columns(recording=recording, author=self.worker, now=self.world.now, **columns)
            self.work_through()
        return self.world.fresh(recording)

    def record(self, content, columns=COLUMNS, **given):
        recording = self.process(content, columns, **given)
        assert recording.state == Recording.State.DONE, recording.problem
        return Entry.objects.with_state().get(id=recording.entry_id)

    def report(self, content, columns=COLUMNS, **given):
        return report_of(self.record(content, columns, **given))

    def deadline(self, period="track_recording", asset=None):
        found = deadline_statuses([self.world.fresh(asset or self.track)], metro=self.world.metro)
        return next(status.due for status in found if status.key == period)

    def owed(self, period="track_recording"):
        track = self.world.fresh(self.track)
        found = owed_on([track], self.world.metro, self.world.now)[track.id]
        return [
            (o.state, self.locator.text(s)) for o in found if o.period == period for s in o.spans
        ]

    def event(self, event, place, **given):
        given |= {"track": self.track, "event": event, "place": place}
        return self.world.do(events.record_event, self.worker, **given)

    def lay_rails(self, *rails):
        rails = [{"side": "left", "rail_type": "r50"} | rail for rail in rails]
        given = {"track": self.track, "rails": rails, "reason": "The rail book"}
        return self.world.sign(
            self.world.do(propose_rails, self.roadmaster, **given), self.district_head
        )

    def flaw(self, place, **given):
        usual = {
            "track": self.track,
            "side": "left",
            "flaw_class": "defective",
            "method": "ultrasonic",
        }
        return self.world.do(record_flaw, self.worker, place=place, **usual | given)

    def replace_rail(self, place, **given):
        usual = {"track": self.track, "side": "left", "rail_type": "r50"}
        return self.world.do(replace_rail, self.worker, place=place, **usual | given)

    def draft(self, month):
        world = self.world
        draft = world.do(ask_for_draft, self.roadmaster, unit=world.units["track"], month=month)
        draft_next(now=world.now)
        return world.fresh(draft)

    def request(self, by=None, hours=None, **given):
        usual = {"asset": self.track, "place": "ПК 5 – ПК 6", "speed_limit_kmh": 40}
        usual |= {"reason": "Fresh concrete", "term": "open_ended"}
        if hours:
            start = given.setdefault("starts_at", self.world.now + timedelta(minutes=1))
            usual |= {"term": "fixed", "ends_at": start + timedelta(hours=hours)}
        return self.world.order(requests.request_warning, by or self.assistant, **usual | given)

    def warn(self, by=None, **given):
        entry = self.world.sign(self.request(by, **given), self.world.dispatcher)
        return self.world.fresh(entry).warning

    def cancel(self, warning, by=None):
        return self.world.order(
            ending.cancel_warning, by or self.assistant, warning=warning, reason="Done"
        )

    def close(self, place="ПК 5 – ПК 7", by=None):
        given = {"track": self.track, "place": place, "reason": "Rail change"}
        until = self.world.now + timedelta(hours=2)
        return self.world.order(
            closures.request_closing, by or self.assistant, planned_until=until, **given
        )

    def closed(self, place="ПК 5 – ПК 7"):
        return self.world.fresh(self.world.sign(self.close(place), self.world.dispatcher)).closure

    def open(self, closure):
        return self.world.order(closures.request_opening, self.assistant, closure=closure)

    def take_out_of_use(self, asset):
        given = {"asset": asset, "purpose": "out_of_use", "conditions": "Clamped for the main road"}
        until = self.world.now + timedelta(hours=12)
        entry = self.world.do(request_permit, self.worker, expires_at=until, **given)
        return self.world.sign(entry, self.roadmaster)

    def sections(self, track=None):
        return morning.statuses([track or self.track], metro=self.world.metro, now=self.world.now)[
            0
        ].sections

    def states(self, track=None):
        return [section.state for section in self.sections(track)]

    def report_ready(self, *indexes, by=None):
        starts = [each.section.span.start for each in self.sections()]
        chosen = [starts[index] for index in indexes] or starts
        return self.world.order(
            morning.report_ready, by or self.roadmaster, track=self.track, sections=chosen
        )
