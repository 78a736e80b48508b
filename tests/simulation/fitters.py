"""The fitters maintain cars, and measure, turn and swap wheelsets. They record most of it right."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from tests.simulation.office import MOST_AT_ONCE, Refusal
from tests.simulation.truth import LEVELS, Work, at, date_of, is_sound

FITTER, DAY = "fitter", timedelta(days=1)
FLANGE = "flange_thickness_left_mm"


def procedure_of(work):
    return f"maintenance.{work.what}" if work.what in LEVELS else f"wheelset.{work.what}"


class Fitters:
    def __init__(self, office, reported, trains, spares):
        self.office, self.reported, self.trains, self.spares = office, reported, trains, spares
        self.on_wrong_car = {}  # by the car that was worked on: the work, as done and as recorded
        self.twins = {}  # by id: entries that were saved a second time
        self.misread = {}  # by wheelset: the work, and its entry
        self.untold = {}  # by train: a swap that is not on record yet

    def do(self, part, what):
        flange = None if what in LEVELS else round(part.flange, 1)
        part.works.append(work := Work(part, what, self.office.now, FITTER, flange))
        return work

    def save(self, works, **given):
        items = []
        for work in works:
            item = {"id": self.office.new_id(), "asset": work.part.id, "performed_at": work.at}
            item |= {"procedure": procedure_of(work), "readings": {"faults": []}}
            if work.flange:
                readings = {FLANGE: work.flange, "flange_thickness_right_mm": 29}
                readings |= {"tread_wear_left_mm": "1,2", "tread_wear_right_mm": "1,5"}
                readings |= {"lathe": "rafamet"} if work.what == "turning" else {}
                item |= {"readings": readings, "instrument": self.office.gauge}
            items.append(item | given)
        entries = []
        for start in range(0, len(items), MOST_AT_ONCE):
            batch = {"entries": items[start:][:MOST_AT_ONCE]}
            entries += self.office.post(FITTER, "entries/batch/", batch)
        return entries

    def record(self, works, **given):
        """Save and sign. The foreman's signature is still to come."""
        entries = self.save(works, **given)
        self.office.sign(FITTER, entries)
        self.office.sign("als", [e for e in entries if "als_responsible" in e["signers"]])
        for work in works:
            if work.flange:
                self.reported.flange(work.part, work.flange)
            else:
                self.reported.once_signed(lambda w=work: self.reported.works[w.part].append(w))
        return entries

    def maintain(self, levels, *, may_slip=True):
        """`levels` is by train."""
        office, sheets, twins, wrong = self.office, [], [], {}
        for train, level in levels.items():
            office.note(level, train)
            works = [self.do(car, level) for car in train.cars]
            slip = office.draw("twin sheet", "wrong car", *[""] * 10) if may_slip else ""
            others = [t for t in self.trains if not t.is_out and t not in levels]
            if slip == "twin sheet":
                office.note(slip, train)
                twins += works
            elif slip == "wrong car" and others and works[0].part not in self.on_wrong_car:
                done, works[0] = (
                    works[0],
                    replace(works[0], part=office.chance.choice(others).cars[0]),
                )
                office.note(slip, done.part, "as", works[0].part)
                wrong[len(sheets)] = done
            sheets += works
        entries = self.record(sheets)
        for index, done in wrong.items():
            self.on_wrong_car[done.part] = (done, sheets[index], entries[index])
            office.plan(office.now + timedelta(hours=11), self.move_to_right_car, done.part)
        # Back and Save: the same sheet, under new ids and dated now.
        self.twins |= {entry["id"]: entry for entry in self.save(twins, performed_at=None)}

    def move_to_right_car(self, car):
        if car not in self.on_wrong_car:
            return
        done, recorded, entry = self.on_wrong_car.pop(car)
        self.office.note("wrong car annulled", recorded.part)
        self.office.enter_signed("foreman", f"entries/{entry['id']}/annul/", reason="Wrong car")
        self.reported.works[recorded.part].remove(recorded)
        self.record([done])

    def annul_twin(self, id):
        sheet = self.twins[id]["sheet"]
        self.office.note("twin sheet annulled")
        path = f"entries/{id}/annul/"
        self.office.enter_signed("foreman", path, reason="Saved twice", whole_sheet=True)
        self.twins = {id: twin for id, twin in self.twins.items() if twin["sheet"] != sheet}

    def see_to_wheels(self, train):
        office = self.office
        if train in self.untold:
            return
        car = office.chance.choice(train.cars)
        wheelset = office.chance.choice(car.wheelsets)
        what = office.draw(
            "worn", "worn", "misread as unfit", "misread as fit", "late swap", "late swap"
        )
        if what == "late swap":
            if len(self.spares) > 1:
                self._swap_and_say_nothing(train, wheelset)
            return
        office.note(f"wheel {what}", wheelset)
        if what == "worn":
            wheelset.flange = Decimal(office.chance.randint(240, 249)) / 10
        works = [self.do(each, "measurement") for each in car.wheelsets]
        index = car.wheelsets.index(wheelset)
        true, typed = works[index], list(works)
        if what == "misread as fit":
            typed[index] = replace(true, flange=Decimal(33 if true.flange < 29 else 25))
            with pytest.raises(Refusal) as refusal:
                self.save(typed, confirmed=False)
            assert refusal.value.code == "unconfirmed"
            assert f"entries.{index}.readings.{FLANGE}" in refusal.value.fields
            typed = works
        elif what == "misread as unfit":
            typed[index] = replace(true, flange=true.flange + office.draw(-10, 10))
        entries = self.record(typed, confirmed=True)
        if typed != works:
            self.misread[wheelset] = (true, entries[index])

    def mend_wheelset(self, train, wheelset, defect):
        """They go and look at the wheel. False if nothing is wrong with it or with its reading."""
        office = self.office
        if wheelset in self.misread:
            work, entry = self.misread.pop(wheelset)
            office.note("wheel reading corrected", wheelset)
            self.record([work], corrects=entry["id"], remark="A slip of the finger")
        elif is_sound(wheelset.flange):
            return False
        elif office.draw("turn", "swap") == "swap" and len(self.spares) > 2:
            office.note("worn wheelset swapped", wheelset)
            self._tell_swap(train, wheelset, self._swap(train, wheelset))
        else:
            office.note("worn wheelset turned", wheelset)
            wheelset.flange = Decimal(29)
            [turning] = self.record([self.do(wheelset, "turning")])
            repair = {"description": "Turned", "remeasurement": turning["id"]}
            entry = office.enter(FITTER, f"defects/{defect}/repair/", **repair)
            office.sign(FITTER, [entry] if entry["next_role"] == "worker" else [])
        return True

    def _swap(self, train, wheelset):
        spare = self.spares.pop(0)
        [car] = (car for car in train.cars if wheelset in car.wheelsets)
        car.wheelsets[car.wheelsets.index(wheelset)] = spare
        return spare

    def _swap_and_say_nothing(self, train, wheelset):
        office = self.office
        self.untold[train] = (wheelset, self._swap(train, wheelset), office.now)
        office.log("swaps", *self.untold[train][:2])
        # While it is out, once it is back, or after its next release.
        coming_day = date_of(office.now + timedelta(hours=12))
        days, hour = office.draw((0, "17:00"), (1, "01:50"), (1, "05:10"))
        office.plan(at(coming_day + DAY * days, hour), self.tell_late_swap, train)

    def tell_late_swap(self, train):
        if train in self.untold:
            wheelset, spare, moved_at = self.untold.pop(train)
            self.office.note("swap dated back", train, wheelset, spare)
            self._tell_swap(train, wheelset, spare, moved_at=moved_at)
            self.reported.once_signed(lambda: self.spares.append(wheelset))

    def _tell_swap(self, train, wheelset, spare, **given):
        path = f"assets/{wheelset.id}/swap/"
        self.office.enter("deputy", path, other=spare.id, reason="By the lathe plan", **given)
        self.reported.fitted[train] = train.wheelsets
