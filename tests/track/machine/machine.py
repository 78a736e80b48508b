"""Each step is taken on the product and on the model, and the model says if it must be refused."""

from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from random import Random
from typing import NamedTuple
from uuid import uuid4

from inspections.errors import Refused
from inspections.journal.models import Entry
from inspections.procedures.batches import Inspection, record_inspections
from inspections.rules.errors import InputError
from tests.district import COLUMNS
from tests.track.machine import checks
from tests.track.machine.model import (
    BANDS,
    DAY,
    FULL,
    HOUR,
    MINUTE,
    SECTIONS,
    STOP,
    Closure,
    Stretch,
    Track,
    Warned,
    all_of,
    design,
)
from track.warnings.ending import note_trains_passed
from track.warnings.slip import print_slip

# A station, two ends of sections, a ramp, the curve and plain track.
SITES = (100, 200, 450, 650, 1200, 1600)
TENTH = Decimal("0.1")
SPEEDS = (10, 15, 16, 25, 40, 41, 60, 61, 80, FULL)
WAITS = (
    10 * MINUTE,
    HOUR,
    3 * HOUR,
    9 * HOUR,
    20 * HOUR,
    DAY,
    2 * DAY,
    3 * DAY,
    10 * DAY,
    21 * DAY,
)
DECK = {
    "measure": 4,
    "record": 2,
    "sign": 3,
    "warn": 5,
    "cancel": 3,
    "pass_trains": 1,
    "close": 2,
    "open": 3,
    "change_rail": 1,
    "report": 4,
    "repair": 4,
    "wait": 3,
}
# Any other refusal means that the step itself was made badly.
REASONS = {
    "repair": {"remeasurement"},
    "countersign": {"remeasurement", "found_again"},
    "request": {"speed_limit_kmh"},
    "order": {"too_fast", "lapsed"},
    "cancel": {"defect_open"},
    "order cancellation": {"defect_open"},
    "open": {"not_ready"},
    "order opening": {"not_ready"},
    "report": {"not_ready", "closed", "unwarned"},
}


class Unsigned(NamedTuple):
    about: object
    sign: Callable


def typed(place):
    return f"{place.start} м – {place.end} м"


def sound(metre):
    gauge, cant = design(metre)
    return {"gauge": gauge + 2, "cant": cant, "level": Decimal(1)}


class Machine:
    deck, model_class = DECK, Track

    def __init__(self, district, clock, page, api, seed):
        self.district, self.world, self.clock = district, district.world, clock
        self.log_in = lambda: (page(self.world.dispatcher), api(self.world.dispatcher))
        self.dice, self.seed, self.sites = Random(seed), seed, SITES[:2]
        self.model = self.model_class(self.world.now.replace(second=0, microsecond=0))
        self.rows, self.by_reason, self.surveys, self.unsigned = {}, {}, [], []
        self.seen, self.history, self.decks = Counter(), [], {}
        self.let_pass(MINUTE)
        self.slip = self.world.do(print_slip, self.world.driver, line=self.world.line)

    # The walk

    def walk(self):
        """Few sites are in play at once, so that steps meet each other."""
        self.sites = self.dice.sample(SITES, 2)
        steps = [name for name, count in self.deck.items() for _ in range(count)]
        self.dice.shuffle(steps)
        for name in steps:
            self.step(getattr(self, name))

    def step(self, take, *args):
        before = len(self.history)
        try:
            take(*args)
            if len(self.history) > before:
                self.model.settle()
                self.check()
                self.tick()
        except Exception as error:
            error.add_note("\n".join([f"Seed {self.seed}:", *self.history]))
            raise

    def check(self):
        model, track = self.model, self.district.track
        checks.defects(model, self.world.open_defects())
        checks.speed_function(model, self.world, track)
        self.shown = self.api.get(f"/api/v1/tracks/{track.id}/").json()
        checks.api(model, self.shown)
        checks.dispatchers_page(model, self.page.get("/warnings/").text)
        checks.slip(model, self.slip, self.by_reason)
        self.seen.update(f"state {section['state']}" for section in self.shown["sections"])
        self.seen.update(f"defect allows {defect.speed}" for defect in model.defects)
        self.seen.update(
            "repair overdue" for d in model.defects if d.speed != STOP and model.blocks(d)
        )

    def tick(self, duration=MINUTE):
        self.model.wait(duration)
        self.clock.move_to(self.model.now, tick=False)

    def let_pass(self, duration):
        self.tick(duration)
        self.page, self.api = self.log_in()

    def draw(self, name, cards):
        """Without replacement, so that a short walk meets every case."""
        if not (deck := self.decks.setdefault(name, [])):
            deck += self.dice.sample(cards, len(cards))
        return deck.pop()

    def note(self, what, detail=""):
        self.seen[what] += 1
        self.history.append(f"{self.model.local:%m-%d %H:%M} {what} {detail}")

    def attempt(self, what, ruling, write, detail=""):
        """Gives what was written, or None if it was refused."""
        try:
            written = write()
        except (Refused, InputError) as error:
            why = error.problems[0].field if isinstance(error, InputError) else error.code
            self.note(f"{what} refused: {why}", detail)
            assert ruling is not True, f"The rules allow this: {what}"
            assert why in REASONS[what]
            return None
        self.note(what, detail)
        assert ruling is not False, f"The rules forbid this: {what}"
        return written

    def submit(self, about, sign, at_once):
        """Unless told, chance decides if it is signed now or left for a later step."""
        if self.dice.random() < 0.65 if at_once is None else at_once:
            sign()
        else:
            self.unsigned.append(Unsigned(about, sign))

    def last_signature(self, what, ruling, entry, person, detail):
        """A refused entry is rejected, as its refusal advises."""
        if self.attempt(what, ruling, lambda: self.world.sign(entry, person), detail):
            return True
        self.world.sign(entry, person, rejection="Refused")
        return False

    def pick(self, items):
        free = [item for item in items if all(item is not u.about for u in self.unsigned)]
        return self.dice.choice(free) if free else None

    def site(self):
        return self.dice.choices(self.sites, weights=(3, 1))[0]

    def stretch(self, starts, ends):
        site = self.site()
        return Stretch(site + self.dice.choice(starts), site + self.dice.choice(ends))

    def fault(self, metre, name):
        """A reading on a bound or just past it."""
        gauge, cant = design(metre)
        past, sign = self.dice.choice((0, TENTH, TENTH)), self.dice.choice((1, -1))
        if name == "gauge":
            bound = (gauge + 8, gauge - 4, 1548, 1512)[self.draw("gauge", range(4))]
            return bound + (past if bound > gauge else -past)
        check = {"cant": "cross_level_speed"}.get(name, f"{name}_speed")
        size = (4, *BANDS[check])[self.draw("band", (0, 1, 1, 2, 2, 3, 3, 4))] + past
        return sign * size + (cant if name == "cant" else 0)

    # Steps

    def measure(self):
        metre = self.site() + self.dice.choice((-4, 0, 0, 5, 11))
        readings = sound(metre) | {"twist": 1}
        for name in self.draw("hand", [(), *zip(readings), ("cant", "level"), ("gauge", "twist")]):
            readings[name] = self.fault(metre, name)
        self.enter_sheet({metre: readings})

    def enter_sheet(self, readings, at_once=None):
        district = self.district
        given = {"asset": district.track, "procedure": "track.geometry"}
        items = [
            Inspection(
                id=uuid4(),
                place=f"{metre} м",
                readings={f"{name}_mm": str(value) for name, value in values.items()},
                instrument=district.gauge,
                **given,
            )
            for metre, values in readings.items()
        ]
        self.note("measure", [(item.place, *item.readings.values()) for item in items])
        entries = record_inspections(inspections=items, author=district.worker, now=self.world.now)
        return self.keep(self.model.measure(readings), entries, [district.worker], at_once)

    def record(self):
        site = self.site()
        kind = self.draw("run", ["sound", "frozen", "gauge", "cant", "level"])
        if kind in ("sound", "frozen"):
            self.upload(site, frozen=self.dice.choice(("gauge", "cant")) * (kind == "frozen"))
        else:
            self.upload(site, fault=kind)

    def upload(self, site, fault="", frozen="", at_once=None):
        # A live instrument's last digit moves.
        samples = {
            metre: {name: value + metre % 3 * TENTH / 10 for name, value in sound(metre).items()}
            for metre in range(site - 40, site + 41)
        }
        start, detail = site + self.dice.choice((-9, -3, 8)), ""
        if fault:
            off = self.fault(site, fault) - sound(site)[fault]
            detail = f"{fault} off by {off} from {start} to {start + 6}"
            for metre in range(start, start + 7):
                samples[metre][fault] = sound(metre)[fault] + off
        for values in samples.values() if frozen else ():
            values[frozen] = sound(site)[frozen]
        rows = [
            ",".join(map(str, (m, *each.values(), m % 3 * TENTH))) for m, each in samples.items()
        ]
        content = "\n".join([f"Run {len(self.history)}", "m,gauge,cant,left,right", *rows]).encode()
        kind = "a fault" if fault else "a frozen channel" if frozen else "no fault"
        self.note(f"record with {kind}", f"around {site} {detail}{frozen}")
        entry = self.district.record(
            content, COLUMNS | {"level_left": "left", "level_right": "right"}
        )
        signers = [self.district.worker, self.district.roadmaster]
        return self.keep(self.model.record(samples, bool(frozen)), [entry], signers, at_once)

    def keep(self, survey, entries, signers, at_once):
        def sign():
            self.note("sign survey", f"of {survey.at:%H:%M} UTC")
            self.world.sign(entries, *signers)
            survey.is_signed = True

        self.rows[survey] = entries
        self.surveys.append(survey)
        self.submit(survey, sign, at_once)
        return survey

    def sign(self):
        if self.unsigned:
            self.unsigned.pop(self.dice.randrange(len(self.unsigned))).sign()

    def row_of(self, defect):
        wanted = (defect.check, defect.rail, defect.place)
        return next(row for row in self.world.open_defects() if checks.identity(row) == wanted)

    def measure_again(self, place, at_once):
        metres = sorted({*range(place.start, place.end, 2), place.end})
        return self.enter_sheet({m: sound(m) | {"twist": 1} for m in metres}, at_once)

    def repair(self):
        if not (defect := self.pick(self.model.defects)):
            return
        site = min(SITES, key=lambda site: abs(site - defect.place.start))
        proof = self.draw("proof", ["hand", "hand", "run", "run", "frozen", "earlier"])
        if proof == "hand":
            survey = self.measure_again(defect.place, at_once=None)
        elif proof == "earlier":
            survey = self.dice.choice(self.surveys[-4:])
        else:
            channel = {"gauge": "gauge", "level": "level"}.get(defect.check[:5], "cant")
            survey = self.upload(site, frozen=channel * (proof == "frozen"))
        self.enter_repair(defect, survey)

    def enter_repair(self, defect, survey, at_once=None):
        world, model, district = self.world, self.model, self.district
        entries, row = self.rows[survey], self.row_of(defect)
        nearest = min(entries, key=lambda entry: abs(entry.span.start - row.span.start))
        reading = Entry.objects.with_state().get(id=nearest.id)
        detail = f"{defect.check} at {typed(defect.place)} by the survey of {survey.at:%H:%M} UTC"

        def countersign():
            ruling = all_of([survey.is_signed, model.shows_gone(survey, defect)])
            if self.last_signature("countersign", ruling, entry, district.roadmaster, detail):
                model.defects.remove(defect)
                self.seen[f"repaired by {'a run' if survey.is_run else 'hand'}"] += 1

        ruling = model.shows_gone(survey, defect)
        if survey.is_frozen and survey.at > defect.found_at:
            self.seen["frozen run offered as proof"] += 1
        model.settle()
        if entry := self.attempt(
            "repair", ruling, lambda: world.repair(row, reading, by=district.worker), detail
        ):
            world.sign(entry, district.worker)
            self.submit(defect, countersign, at_once)

    def warn(self):
        # Its ends miss every whole metre, since the rules leave open what a mere touch means.
        place = self.stretch((-45.25, -20.25, -20.25, 2.25), (7.25, 35.25, 35.25, 60.25))
        warning = Warned(place, self.draw("speed", SPEEDS), self.model.now)
        slowing = [defect for defect in self.model.defects if STOP < defect.speed < FULL]
        if self.dice.random() < 0.6 and (defect := self.pick(slowing or self.model.defects)):
            warning.place = Stretch(defect.place.start - 10.25, defect.place.end + 10.25)
            warning.defect = self.dice.choice((defect, None))
            if STOP < defect.speed < FULL:
                warning.speed = defect.speed + self.dice.choice((0, 0, -5, 1))
        term = self.draw("term", ["open", "open", "fixed", "fixed", "later", "trains", "trains"])
        warning.first_trains = term == "trains"
        if term == "later":
            warning.starts_at += self.dice.choice((2, 30)) * HOUR
        if term in ("fixed", "later"):
            warning.ends_at = warning.starts_at + self.dice.choice((1, 9, 24)) * HOUR
        self.request(warning)

    def request(self, warning, at_once=None):
        world, model = self.world, self.model
        reason = f"Warning {len(self.by_reason) + 1}"
        self.by_reason[reason] = warning
        term = "first_trains" if warning.first_trains else "open_ended"
        given = {
            "place": typed(warning.place),
            "speed_limit_kmh": None if warning.speed == FULL else warning.speed,
            "precautions": "Sound the horn",
            "reason": reason,
            "term": "fixed" if warning.ends_at else term,
            "starts_at": warning.starts_at,
            "ends_at": warning.ends_at,
            "defect": warning.defect and self.row_of(warning.defect),
        }

        def order():
            ruling = model.may_order(warning)
            if self.last_signature("order", ruling, entry, world.dispatcher, reason):
                model.warnings.append(warning)
                self.rows[warning] = world.fresh(entry).warning
                self.seen[f"warned {'of a' if warning.defect else 'with no'} defect"] += 1

        ruling, detail = model.may_request(warning), " ".join(map(str, given.values()))
        if entry := self.attempt("request", ruling, lambda: self.district.request(**given), detail):
            self.submit(warning, order, at_once)

    def name_of(self, warning):
        return next(reason for reason, each in self.by_reason.items() if each is warning)

    def cancel(self, warning=None, at_once=None):
        world, model = self.world, self.model
        if not (warning := warning or self.pick(model.warnings)):
            return
        row, name = world.fresh(self.rows[warning]), self.name_of(warning)

        def order():
            # One that lapsed while its cancellation waited has nothing left to lose.
            ruling = model.may_cancel(warning) if warning in model.warnings else None
            if self.last_signature("order cancellation", ruling, entry, world.dispatcher, name):
                model.warnings = [each for each in model.warnings if each is not warning]

        ruling = model.may_cancel(warning)
        if entry := self.attempt("cancel", ruling, lambda: self.district.cancel(row), name):
            self.submit(warning, order, at_once)

    def pass_trains(self, warning=None):
        model = self.model
        counted = (w for w in model.in_force if w.first_trains and not model.is_stopped(w.place))
        if warning := warning or self.pick(counted):
            self.note("trains passed", self.name_of(warning))
            self.world.order(note_trains_passed, self.world.dispatcher, warning=self.rows[warning])
            model.trains_passed(warning)

    def close(self, place=None, at_once=None):
        start, end = self.draw("closure", [(-30, 25), (-30, 0), (0, 25)])
        closure = Closure(place or self.stretch([start], [end]))
        self.note("close", typed(closure.place))
        entry = self.district.close(typed(closure.place))

        def order():
            self.note("order closing", typed(closure.place))
            self.rows[closure] = self.world.fresh(
                self.world.sign(entry, self.world.dispatcher)
            ).closure
            self.model.closures.append(closure)

        self.submit(closure, order, at_once)

    def open(self, closure=None, at_once=None):
        world, model = self.world, self.model
        if not (closure := closure or self.pick(model.closures)):
            return
        row, name = world.fresh(self.rows[closure]), typed(closure.place)

        def order():
            ruling = model.may_open(closure)
            if self.last_signature("order opening", ruling, entry, world.dispatcher, name):
                model.closures.remove(closure)

        ruling = model.may_open(closure)
        if entry := self.attempt("open", ruling, lambda: self.district.open(row), name):
            world.sign(entry, self.district.roadmaster)
            self.submit(closure, order, at_once)

    def change_rail(self, place=None):
        place = place or self.stretch((-12, 0), (6, 13))
        self.note("change a rail", typed(place))
        self.district.event("rail_change", typed(place))
        self.model.change_rail(place)

    def report(self, *indexes):
        model = self.model
        indexes = indexes or self.draw("sections", [(0,), (1,), (2,), (1,), (0, 2), (0, 1, 2)])
        ruling = all_of(model.may_report(SECTIONS[index]) for index in indexes)
        if self.attempt("report", ruling, lambda: self.district.report_ready(*indexes), indexes):
            for section in (SECTIONS[index] for index in indexes):
                earlier = model.reported.get(section, model.now)
                model.reported[section] = max(earlier, model.report_ends)

    def wait(self, duration=None):
        duration = duration or self.draw("wait", WAITS)
        self.note("wait", duration)
        self.let_pass(duration)

    # The way out

    def recover(self):
        """The same honest steps from any state, with no voiding, permit or waiting."""
        model = self.model
        while self.unsigned:
            self.step(self.sign)
        for defect in list(model.defects):
            self.step(self.mend, defect)
        for closure in list(model.closures):
            self.step(self.open, closure, True)
        for warning in list(model.warnings):
            if warning in model.warnings:
                self.step(self.cancel, warning, True)
        for work in list(model.rail_changes):
            place = Stretch(work.place.start - 0.25, work.place.end + 0.25)
            warning = Warned(place, 25, model.now, first_trains=True)
            self.step(self.request, warning, True)
            self.step(self.pass_trains, warning)
        self.step(self.report, 0, 1, 2)
        assert [section["state"] for section in self.shown["sections"]] == ["ready"] * 3
        assert self.shown["speeds"] == []
        self.note("recovered")

    def mend(self, defect):
        self.enter_repair(defect, self.measure_again(defect.place, at_once=True), at_once=True)
