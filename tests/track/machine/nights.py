"""The same walk, with night windows among its steps."""

from dataclasses import dataclass
from datetime import datetime, time

from tests.night import Night
from tests.track.machine.machine import REASONS, Machine, typed
from tests.track.machine.model import (
    DAY,
    DAY_STARTS,
    HOUR,
    MINUTE,
    SECTIONS,
    ZONE,
    Stretch,
    Track,
    all_of,
)

NIGHT_STARTS, NIGHT_ENDS = time(20), time(8)
EARTHED = (Stretch(0, 2000), Stretch(0, 2000), Stretch(0, 660), Stretch(660, 2000))
DECK = {"ask": 3, "power_off": 2, "earth": 3, "go_in": 7, "come_out": 4, "unearth": 2, "deny": 1}
DECK |= {"clear": 4, "power_on": 2, "report": 3, "close": 1, "open": 1, "measure": 1, "wait": 1}
REASONS |= {
    "power off": {"already_off"},
    "earth": {"power_not_off"},
    "go in": {"not_allowed_in", "already_out"},
    "clear": {"power_not_off", "still_in", "unreported", "with_shut_sections"},
    "power on": {"still_in", "not_cleared"},
    "report": {*REASONS["report"], "still_in"},
}


@dataclass(eq=False)
class Presence:
    """A gang, a works train or an earth."""

    kind: str
    place: Stretch
    night: object
    row: object
    inside: int = 0


class NightTrack(Track):
    def __init__(self, now):
        super().__init__(now)
        self.presences, self.power = [], {}  # by night

    @property
    def tonight(self):
        return self.local.date() + DAY * (self.local.time() >= NIGHT_ENDS)

    @property
    def occupants(self):
        return [each for each in self.presences if each.inside]

    @property
    def open_night(self):
        return next((day for day, state in self.power.items() if state in ("off", "clear")), None)

    @property
    def report_ends(self):
        night = self.open_night
        has_begun = night and self.now >= datetime.combine(night - DAY, NIGHT_STARTS, ZONE)
        coming = [datetime.combine(night + DAY, DAY_STARTS, ZONE)] if has_begun else []
        return max([self.day_ends, *coming])

    def may_report(self, section):
        is_empty = not any(each.place.enters(section) for each in self.occupants)
        return is_empty and super().may_report(section)

    def may_go_in(self, presence):
        power = presence.night == self.tonight and self.power.get(self.tonight, "not_yet_off")
        if presence.kind == "train":
            return power in ("not_yet_off", "off")
        earths = (each.place for each in self.occupants if each.kind == "earth")
        return power == "off" and presence.place.lies_under(earths)

    def may_clear(self, night, with_shut):
        def is_done(section):
            if self.is_stopped(section):
                return with_shut
            return section in self.reported and self.may_report(section)

        is_empty = self.power.get(night) == "off" and not self.occupants
        return is_empty and all_of(map(is_done, SECTIONS))

    def enter(self, presence, count):
        presence.inside += count
        self.reported = {s: end for s, end in self.reported.items() if not presence.place.enters(s)}
        self.power = {day: "off" if now == "clear" else now for day, now in self.power.items()}


class NightMachine(Machine):
    deck, model_class = DECK, NightTrack

    def __init__(self, district, *args):
        super().__init__(district, *args)
        self.night, self.phoned, self.windows = Night(district), [], {}

    def check(self):
        super().check()
        nights = self.api.get("/api/v1/windows/").json()["results"]
        shown = {each["day"]: each["power"] for each in nights if each["power"] != "not_yet_off"}
        assert shown == {str(day): power for day, power in self.model.power.items()}
        inside = [request["inside"] for each in nights for request in each["requests"]]
        inside += [int(earth["is_standing"]) for each in nights for earth in each["earths"]]
        assert sorted(inside) == sorted(each.inside for each in self.model.presences)
        assert not ("clear" in shown.values() and any(inside))

    def wait(self, duration=None):
        super().wait(duration or self.draw("night's wait", (20 * MINUTE, 5 * HOUR, 19 * HOUR)))

    def ask(self):
        model, kind = self.model, self.draw("who", ["gang", "gang", "train"])
        place = self.stretch((-40, -30, -20), range(15, 60))
        ask = self.night.ask_for_train if kind == "train" else self.night.ask
        row = ask(typed(place), starts=time(1, len(model.presences) % 60), ends=time(8, 30))
        self.note(f"ask for a {kind}", typed(place))
        model.presences.append(Presence(kind, place, model.tonight, row))

    def power_off(self):
        model = self.model
        if self.attempt("power off", model.power.get(model.tonight) != "off", self.night.power_off):
            if model.open_night != model.tonight:
                model.reported = {}
                model.power |= {model.open_night: "unfinished"} if model.open_night else {}
            model.power[model.tonight], self.windows[model.tonight] = "off", self.night.window

    def earth(self):
        model, place, name = self.model, self.draw("earthed", EARTHED), f"E{len(self.history)}"
        ruling = model.power.get(model.tonight) == "off"
        if row := self.attempt(
            "earth", ruling, lambda: self.night.earth(typed(place), name), place
        ):
            model.presences.append(earth := Presence("earth", place, model.tonight, row))
            model.enter(earth, 1)

    def go_in(self):
        model = self.model
        if not (presence := self.pick([p for p in model.presences if p.kind != "earth"][-3:])):
            return
        is_train, anyway = presence.kind == "train", self.draw("anyway", [True, *[False] * 4])
        count, is_allowed = 1 if is_train else self.dice.randint(1, 4), model.may_go_in(presence)
        ruling = (is_allowed or anyway) and not (is_train and presence.inside)

        def write():
            return self.night.go_in(presence.row, count, already_in=anyway)

        if entry := self.attempt("go in", ruling, write, f"{presence.row} {count} {anyway}"):
            assert entry.details["is_breach"] != is_allowed
            self.seen[f"{presence.kind} in {'by' if is_allowed else 'against'} the rules"] += 1
            model.enter(presence, count)

    def come_out(self, presence=None):
        inside = [each for each in self.model.occupants if each.kind != "earth"]
        if leaving := presence or self.pick(inside):
            count = leaving.inside if presence else self.dice.choice((1, leaving.inside))
            self.leave(leaving, count, lambda **by: self.night.come_out(leaving.row, count, **by))

    def unearth(self, presence=None):
        standing = [each for each in self.model.occupants if each.kind == "earth"]
        if earth := presence or self.pick(standing):
            self.leave(earth, 1, lambda **by: self.night.unearth(earth.row, **by))

    def leave(self, presence, count, write):
        self.note(f"{presence.kind} leaves", f"{presence.row} {count}")
        entry = write(by=self.world.dispatcher, sender=self.district.assistant)
        self.phoned.append((entry, presence, count))
        presence.inside -= count

    def deny(self):
        if self.phoned:
            entry, presence, count = self.phoned.pop()
            self.note("deny", presence.row)
            self.world.sign(self.night.message_of(entry), self.district.assistant, rejection="No")
            self.model.enter(presence, count if presence.kind == "gang" else 1 - presence.inside)

    def clear(self, with_shut=None):
        model = self.model
        if night := model.open_night or max(model.power, default=None):
            with_shut = self.draw("shut", [True, False]) if with_shut is None else with_shut

            def write():
                return self.night.clear(self.windows[night], with_shut_sections=with_shut)

            if self.attempt("clear", model.may_clear(night, with_shut), write):
                model.power[night] = "clear"

    def power_on(self):
        model = self.model
        if night := model.open_night:
            ruling = model.power[night] == "clear" and not model.occupants
            if self.attempt("power on", ruling, lambda: self.night.power_on(self.windows[night])):
                model.power[night] = "on"

    def recover(self):
        """Each that is in is tried against the power, until the last is out."""
        for presence in self.model.occupants:
            self.step(self.clear, True)
            self.step(self.unearth if presence.kind == "earth" else self.come_out, presence)
        self.step(self.clear, False)
        super().recover()
        self.step(self.clear, False)
        self.step(self.power_on)
        assert self.model.open_night is None
