"""The depot over months. Its records are right, its trains fail, and a planner chooses the work."""

from collections import Counter, defaultdict
from datetime import timedelta
from decimal import Decimal

from inspections.register.models import Asset
from tests.simulation.failures import SYSTEMS, Fault
from tests.simulation.fitters import FITTER, Fitters
from tests.simulation.fleet import build_fleet, evenly_spread
from tests.simulation.foreman import FOREMAN
from tests.simulation.reported import Reported
from tests.simulation.truth import MOST_KM, Turn, Use, at, date_of, is_past, last_of, span

DAY, HOUR = timedelta(days=1), timedelta(hours=1)
WHOLE_DAY, PEAK = Use(Decimal(18), Decimal(600)), Use(Decimal(6), Decimal(200))
BRAKE_TEST = {"mode": "emergency", "speed_kmh": 60, "gradient_permille": 0, "setting": "tunnel"}


class PlannedDepot:
    def __init__(self, world, office, *, trains, routes, cover):
        """At most `cover` trains are broken at once."""
        self.world, self.office, self.routes, self.cover = world, office, routes, cover
        self.trains, _spares = build_fleet(world, office.chance, trains, evenly_spread)
        self.cars = [car for train in self.trains for car in train.cars]
        self.things = {
            each.id: (train, each)
            for train in self.trains
            for each in (train, *train.cars, *train.wheelsets)
        }
        self.fitters = Fitters(office, Reported(), self.trains, [])
        self.fitters.reported.works.update((car, []) for car in self.cars)
        self.faults, self.defects, self.released = [], {}, {}
        self.visits, self.unused_km = defaultdict(set), defaultdict(list)
        self.mornings, self.jobs, self.overdue = [], Counter(), []
        self._open_the_books()

    def _open_the_books(self):
        old_book = []
        for index, train in enumerate(self.trains):
            ago = {
                "train.commission_inspection": 10,
                "train.brake_test": 100 + index * 70 // len(self.trains),
                "wheelset.measurement": 1 + index * 11 % 38,
            }
            asset = Asset.objects.get(id=train.id)
            old_book += [
                self.world.earlier_service(asset, work, days, km=days * 480)
                for work, days in ago.items()
            ]
        self.world.sign(old_book, self.world.chief)

    def live(self, planner, days):
        office, first = self.office, date_of(self.office.now) + DAY
        for day in (first + n * DAY for n in range(days)):
            office.plan(at(day - DAY, "15:00"), planner.look_ahead)
            # A night's work may be dated either side of midnight.
            night = at(day - DAY, "23:50") if day.day % 2 else at(day, "01:30")
            office.plan(night, self._night, planner, day)
            office.plan(at(day, "23:40"), self._enter_the_runs)
        office.work_until(at(first + days * DAY, "01:00"))

    def _night(self, planner, day):
        office = self.office
        self._work(planner.work_for(day, "night"), day, "night")
        by_day = planner.work_for(day, "day")
        in_the_shop = {self.things[id_][0] for _procedure, assets in by_day for id_ in assets}
        owing = [t for t in self.trains if t.owed(self._turn(t, day, WHOLE_DAY)) == "to1"]
        self._record(
            "maintenance.to1", [car.id for t in owing if t not in in_the_shop for car in t.cars]
        )
        self._sign()
        office.plan(at(day, "02:30"), self._find_in_the_depot)
        office.plan(at(day, "04:30"), self._release, day, in_the_shop)
        office.plan(at(day, "05:30"), self._depart, day)
        office.plan(at(day, "09:00"), self._work, by_day, day, "day")

    def _turn(self, train, day, plan):
        return Turn(train, at(day, "05:30"), at(day, "05:30") + span(plan.hours), plan)

    def _work(self, jobs, day, shift):
        for procedure, assets in jobs:
            self.jobs[procedure] += 1
            self.visits[day, shift].update(self.things[id_][0] for id_ in assets)
            self._record(procedure, assets)
        self._sign()

    def _record(self, procedure, assets):
        what, things = procedure.partition(".")[2], [self.things[id_][1] for id_ in assets]
        if procedure == "train.brake_test":
            for train in things:
                sent = {
                    "asset": train.id,
                    "procedure": procedure,
                    "readings": BRAKE_TEST | {"distance_m": 135},
                }
                self.office.sign(FITTER, [self.office.enter(FITTER, "entries/", **sent)])
            return
        for level in {"to2": ["to2"], "to3": ["to2", "to3"]}.get(what, []):
            used = (car.used_since(last_of(car.works, level)).km for car in things)
            self.unused_km[level] += [MOST_KM[level] - km for km in used]
        self.fitters.record([self.fitters.do(each, what) for each in things])

    def _sign(self):
        self.office.sign(FOREMAN, self.office.every(FOREMAN, "entries/", awaiting="true")[::-1])

    def _broken(self):
        return {each.train for each in self.faults if each.stops_the_train and not each.repaired_at}

    def _release(self, day, in_the_shop):
        office = self.office
        self._note_what_is_overdue(day)
        free = [each for each in self.trains if each not in in_the_shop | self._broken()]
        able = [train for train in free if not train.owed(self._turn(train, day, WHOLE_DAY))]
        self.overdue += [
            (day, train, "cannot run a whole day") for train in free if train not in able
        ]
        chosen = office.chance.sample(able, min(self.routes, len(able)))
        self.released = {
            train: self._turn(train, day, PEAK if index % 6 == 5 else WHOLE_DAY)
            for index, train in enumerate(chosen)
        }
        self.mornings.append({"day": day, "able": len(able)})
        board = {row["id"]: row for row in office.every(FOREMAN, "trains/")}
        for train, turn in self.released.items():
            times = {"departs_at": turn.departs_at, "returns_at": turn.returns_at}
            seen = board[train.id]["fingerprint"]
            turn.release = office.enter_signed(
                FOREMAN, f"trains/{train.id}/release/", seen=seen, **times
            )["id"]
        if self._may_break() and office.draw(True, *[False] * 6):
            office.note("fault before departure")
            self._fail(train := office.chance.choice(chosen), FITTER, failed_a_turn=True)
            del self.released[train]

    def _note_what_is_overdue(self, day):
        now, ours = self.office.now, self.things.keys()
        for car in self.cars:
            works = ((level, last_of(car.works, level)) for level in MOST_KM)
            self.overdue += [
                (day, car, level)
                for level, w in works
                if is_past(level, car.used_since(w), w.at, now)
            ]
        rows = self.office.every(FOREMAN, "deadlines/", show="overdue")
        self.overdue += [
            (day, r["asset"], r["period"])
            for r in rows
            if r["asset"] in ours and r["period"] != "to1"
        ]

    def _depart(self, day):
        office, chance = self.office, self.office.chance
        self.mornings[-1] |= {"stopped": len(self._broken()), "released": len(self.released)}
        unlucky = chance.choice(list(self.released)) if office.draw(True, False, False) else None
        for train, turn in self.released.items():
            hours = round(turn.plan.hours * Decimal(chance.uniform(0.85, 0.99)), 1)
            if train is unlucky and self._may_break():
                office.note("failure in service")
                hours = round(hours / 2, 1)
                office.plan(turn.departs_at + span(hours), self._fail, train, "driver", True)
            real = Use(hours, round(hours * chance.randint(300, 360) / 10, 0))
            office.plan(back := turn.departs_at + span(hours), train.come_back, turn, real, back)

    def _enter_the_runs(self):
        for train, turn in self.released.items():
            figures = {"hours": turn.real.hours, "km": turn.real.km, "ended_at": turn.back_at}
            self.office.enter(FITTER, f"assets/{train.id}/run/", release=turn.release, **figures)

    def _may_break(self):
        return len(self._broken()) < self.cover

    def _find_in_the_depot(self):
        """None of these is a failure in service, and the slip is no fault at all."""
        office = self.office
        train = office.chance.choice([each for each in self.trains if each not in self._broken()])
        found = office.draw("unfit", "defect", "slip", "", "")
        if found == "slip":
            defect = self._find(train.cars[0], "doors", "unfit", FITTER)
            shown = office.get(FOREMAN, f"defects/{defect}/")
            office.enter_signed(
                FOREMAN, f"defects/{defect}/void/", reason="A slip", seen=shown["fingerprint"]
            )
        elif found == "defect" or (found and self._may_break()):
            self._fail(train, FITTER, failed_a_turn=False, severity=found)
        office.note(f"in the depot: {found}")

    def _find(self, car, what, severity, who):
        office, note = self.office, f"The {what} fail"
        if who == FITTER:
            readings = {"faults": [], f"{what}_severity": severity}
            sent = {
                "asset": car.id,
                "procedure": "car.inspection",
                "readings": readings,
                "remark": note,
            }
            office.sign(FITTER, [office.enter(FITTER, "entries/", **sent)])
        else:
            office.enter(who, f"assets/{car.id}/fault/", description=note, severity=severity)
        return max(each["id"] for each in office.every(FOREMAN, "defects/", asset=car.id))

    def _fail(self, train, who, failed_a_turn, severity="unfit"):
        office, chance = self.office, self.office.chance
        car, what = chance.choice(train.cars), chance.choice(list(SYSTEMS))
        earlier = [each for each in self.faults if each.car is car and each.what == what]
        if any(not each.repaired_at for each in earlier):
            car = next(each for each in train.cars if each is not car)
            earlier = [each for each in self.faults if each.car is car and each.what == what]
        # A fault in a driver's own words names no check, so nothing can tell that it is a repeat.
        is_repeat = who == FITTER and any(each.is_named for each in earlier)
        fault = Fault(
            train,
            car,
            what,
            office.now,
            severity == "unfit",
            failed_a_turn,
            is_repeat,
            who == FITTER,
        )
        self.faults.append(fault)
        self.defects[fault] = self._find(car, what, severity, who)
        day = date_of(office.now) + office.draw(0, 0, 1) * DAY
        office.plan(at(day, "16:00") + chance.randint(0, 300) * HOUR / 60, self._repair, fault)

    def _repair(self, fault):
        office = self.office
        fault.repaired_at, fault.cause = office.now, office.draw("wear", "wear", "loose", "")
        told = {"description": "Mended", "system": SYSTEMS[fault.what], "cause": fault.cause}
        repair = office.enter(FITTER, f"defects/{self.defects[fault]}/repair/", **told)
        office.sign(FITTER, [repair])
        office.sign(FOREMAN, [repair])
