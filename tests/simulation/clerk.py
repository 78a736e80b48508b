"""The clerk enters mileage: by hand, by file and by meter, on time or late, right or wrong."""

from datetime import timedelta

import pytest
from django.core.files.base import ContentFile

from inspections.imports.tasks import process_imports
from tests.simulation.office import Refusal
from tests.simulation.truth import Use, at

CLERK, DAY = "colleague", timedelta(days=1)
TIMES = ("at once", "after the next ТО-1", "after the next release", "next morning", "days later")
SLIPS = ("twice", "a digit too many", "a digit too few", "a wrong digit", "no hours")
FILES = ("file", "file with no hours", "file with a wrong digit", "file of cars")


class Clerk:
    def __init__(self, office, reported, have_signed):
        self.office, self.reported, self.have_signed = office, reported, have_signed
        self.tray = []  # for the next file: each turn, with what will be wrong in its row
        self.entries = {}  # by turn: the latest meter reading's id
        self.is_away = False
        self.pile = []  # what has waited while the clerk was away

    def later(self, moment, step, *given):
        self.office.plan(moment, self._unless_away, step, given)

    def _unless_away(self, step, given):
        if self.is_away:
            self.pile.append((step, given))
        else:
            step(*given)

    def take_waybill(self, turn):
        """The train is back. Its figures now find their own way into the records."""
        office, train = self.office, turn.train
        if train.meter_on is train:
            when = office.draw("at once", "next morning", "at once", "days later")
            slip = office.draw("", "a digit too many", "a wrong digit") if when == "at once" else ""
            self.later(self._moment(turn, when), self.read_meter, turn, when, slip)
            return
        if train.meter_on:
            self.later(office.now, self.read_cars_meter, turn)
        elif how := office.draw(*FILES, *[""] * 6):
            self.tray.append((turn, how))
            return
        when, slip = office.draw(*TIMES), "" if train.meter_on else office.draw(*SLIPS, "")
        self.later(self._moment(turn, when), self.type_run, turn, when, slip)

    def _moment(self, turn, when):
        tomorrow = turn.day + DAY
        return {
            "at once": self.office.now,
            "after the next ТО-1": at(tomorrow, "01:40"),
            "after the next release": at(tomorrow, "05:05"),
            "next morning": at(tomorrow, "10:00"),
            "days later": at(tomorrow + DAY * self.office.chance.randint(1, 3), "14:00"),
        }[when]

    def _which(self, turn):
        """As little as lets a reader tell which turn is meant."""
        now, is_new = self.office.now, turn not in self.reported.figures
        since = [t for t in turn.train.turns if turn.departs_at < t.departs_at < now]
        is_plain = not since or (
            is_new and len(since) == 1 and since[0].is_whole_day and since[0].real is None
        )
        if is_plain and now < at(turn.day + DAY, "11:00") and now < turn.returns_at + DAY:
            how = self.office.draw("no time", "no time", "no time", "its time")
        else:
            how = self.office.draw("its time", "its release")
        self.office.note(f"run with {how}", turn)
        named = {"its time": {"ended_at": turn.back_at}, "its release": {"release": turn.release}}
        return named.get(how, {})

    def type_run(self, turn, when="", slip=""):
        office, (hours, km) = self.office, turn.real
        for what in filter(None, (when, slip)):
            office.note(f"run: {what}", turn)
        which = self._which(turn)
        if slip in ("a digit too many", "a digit too few"):
            with pytest.raises(Refusal) as refusal:
                self._send(turn, hours, km * 10 if "many" in slip else km // 10, **which)
            assert "km" in refusal.value.fields
            office.note(f"run refused as {refusal.value.code}", turn)
        elif slip == "a wrong digit":
            km += office.draw(100, -100) if turn.is_whole_day else 10
        elif slip == "no hours":
            hours = None
        self.send(turn, hours, km, **which)
        if slip == "twice":
            self.later(office.now + timedelta(minutes=20), self.type_run, turn)
        elif (hours, km) != turn.real:
            self.later(office.now + DAY * office.chance.randint(1, 3), self.put_right, turn)

    def put_right(self, turn, **which):
        """By the waybill. `which` is from a refusal's address, if that is what led here."""
        if turn.train.meter_on is turn.train and turn.back_at:
            self.read_meter(turn)
        elif not self.reported.is_true(turn):
            self.office.note("run put right", turn)
            which = which or {"release": turn.release}
            self.send(turn, *turn.real, remark="By the waybill", **which)

    def send(self, turn, hours, km, **given):
        try:
            self._send(turn, hours, km, **given)
        except Refusal as refusal:
            if refusal.code == "unconfirmed":  # it is what the clerk reads on the waybill
                self._send(turn, hours, km, **given | {"confirmed": True})
            elif "already entered" in refusal.fields.get("ended_at", ""):
                self.office.note("run refused as already entered", turn)
            else:
                raise
        self.reported.figure(turn, hours, km)

    def _send(self, turn, hours, km, **given):
        self.office.log("  types", turn, hours, km, given)
        body = {"km": km, "confirmed": False} | ({} if hours is None else {"hours": hours})
        entry = self.office.enter(CLERK, f"assets/{turn.train.id}/run/", **body | given)
        assert entry["refers_to"] == turn.release, f"The run of {turn} went to another turn"

    def start_meter(self, train):
        self._read(train.meter_on, reading=train.odometer, hours=0)
        self.reported.first_readings[train] = train.odometer

    def read_meter(self, turn, when="", slip=""):
        office, train, reported = self.office, turn.train, self.reported
        if reported.is_true(turn):
            return
        for what in filter(None, (when, slip)):
            office.note(f"meter: {what}", turn)
        shown = turn.odometer + (30 if slip == "a wrong digit" else 0)
        given = {"hours": turn.real.hours, "ended_at": turn.back_at}
        earlier = train.turns[: train.turns.index(turn)]
        if turn in reported.readings:
            given |= {"corrects": self.entries[turn], "remark": "Misread"}
        elif any(t.back_at and t not in reported.readings for t in earlier):
            given["release"] = turn.release  # or its hours would be taken for several turns'
        if slip == "a digit too many":
            with pytest.raises(Refusal) as refusal:
                self._read(train, reading=shown * 10, **given)
            assert "reading" in refusal.value.fields
        self.entries[turn] = self._read(train, reading=shown, **given)["id"]
        reported.reading(turn, shown)
        reported.figure(turn, hours=turn.real.hours)
        if shown != turn.odometer:
            self.later(office.now + timedelta(hours=3), self.read_meter, turn)

    def read_cars_meter(self, turn):
        self.office.note("meter: a car’s own", turn)
        self._read(turn.train.meter_on, reading=turn.odometer, hours=0, ended_at=turn.back_at)
        self.reported.reading(turn, turn.odometer)

    def _read(self, asset, **body):
        self.office.log("  reads", asset, body)
        try:
            return self.office.enter(CLERK, f"assets/{asset.id}/meter/", **body)
        except Refusal as refusal:
            if "signed first" not in refusal.fields.get("reading", ""):
                raise
        self.have_signed()
        return self.office.enter(CLERK, f"assets/{asset.id}/meter/", **body)

    def empty_the_tray(self):
        """Each morning: yesterday's waybills as files, and two days on the same ones mended."""
        now = self.office.now
        due = [(turn, how) for turn, how in self.tray if at(turn.day + DAY, "03:00") < now]
        self.tray = [each for each in self.tray if each not in due]
        rows = {"train": {}, "car": {}}
        for turn, how in due:
            day = tuple(each for each in turn.train.turns if each.day == turn.day and each.back_at)
            if any(each.day == turn.day and not each.back_at for each in turn.train.turns):
                self.later(now, self.put_right, turn)  # a date alone cannot say which one ran
                continue
            # A row has only a date, so the file lists all of that day's turns, in their order.
            how = how if len(day) == 1 else "file with two turns"
            rows["car" if how == "file of cars" else "train"][day] = how
        for variant, listed in rows.items():
            if listed:
                self.later(now, self.bring_file, variant, listed)

    def bring_file(self, variant, listed):
        lines, figures = ["asset;date;km;hours"], []
        for day, how in listed.items():
            self.office.note(how, day)
            for turn in day:
                hours = None if how == "file with no hours" else turn.real.hours
                km = turn.real.km + (10 if how == "file with a wrong digit" else 0)
                figures.append((turn, hours, km))
                for asset in turn.train.cars if variant == "car" else [turn.train]:
                    cells = (asset, f"{turn.day:%d.%m.%Y}", km, str(hours or "").replace(".", ","))
                    lines.append(";".join(map(str, cells)))
        self._import(variant, lines)
        for figure in figures:
            self.reported.row(*figure)
        if any(Use(hours, km) != turn.real for turn, hours, km in figures):
            mended = dict.fromkeys(listed, "mended file")
            self.later(self.office.now + DAY * 2, self.bring_file, variant, mended)

    def _import(self, variant, lines):
        office = self.office
        office.log("  imports", *lines[1:])
        body = {"id": office.new_id(), "kind": "mileage", "variant": variant, "unit": office.unit}
        body["file"] = ContentFile("\n".join(lines).encode(), "waybills.csv")
        path = f"imports/{office.post(CLERK, 'imports/upload/', body, 'multipart')['id']}/"
        process_imports()
        office.post(CLERK, f"{path}columns/", {"columns": office.get(CLERK, path)["columns"]})
        process_imports()
        checked = office.get(CLERK, path)
        assert (checked["problem"], checked["summary"]["problems"]) == ("", []), checked["summary"]
        office.post(CLERK, f"{path}apply/", {})
        process_imports()
        assert office.get(CLERK, path)["state"] == "applied"
