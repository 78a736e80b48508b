"""Shorthand for the steps of a night window on the test district's line."""

from datetime import time

from inspections.journal.models import Entry
from inspections.register.access import access_of
from track.models import Booking, Earth
from track.window import earths, passages, power, requests
from track.window.board import night_of
from track.window.nights import tonight, window_of


class Night:
    def __init__(self, district):
        self.district, self.world = district, district.world

    @property
    def window(self):
        return window_of(self.world.line, tonight(self.world.now, self.world.metro))

    def board(self, window=None):
        return night_of(window or self.window, access_of(self.world.dispatcher, self.world.now))

    def ask(self, place="ПК 5 – ПК 7", by=None, **given):
        usual = {"track": self.district.track, "day": self.window.day, "work": "Tamping"}
        usual |= {"starts": time(1, 30), "ends": time(5, 15), "people": 4, "place": place}
        entry = self.world.order(
            requests.request_work, by or self.district.assistant, **usual | given
        )
        return Booking.objects.get(entry=entry)

    def ask_for_train(self, place="ПК 0 – ПК 20", **given):
        return self.ask(place, kind="works_train", works_train="W1", people=None, **given)

    def withdraw(self, booking, by=None):
        given = {"booking": booking, "reason": "No rails"}
        return self.world.order(requests.withdraw_request, by or booking.leader, **given)

    def power_off(self, by=None, **given):
        by = by or self.world.dispatcher
        return self.world.order(power.record_power_off, by, line=self.world.line, **given)

    def earth(self, place="", name="E1", by=None, **given):
        given = {"track": self.district.track, "name": name, "place": place} | given
        entry = self.world.order(earths.place_earth, by or self.district.assistant, **given)
        return Earth.objects.get(entry=entry)

    def unearth(self, earth, by=None, **given):
        by = by or self.district.assistant
        return self.world.order(earths.remove_earth, by, earth=earth, **given)

    def go_in(self, booking, people=4, by=None, **given):
        given |= {"booking": booking, "people": people}
        return self.world.order(passages.record_going_in, by or booking.leader, **given)

    def come_out(self, booking, people=4, by=None, **given):
        given |= {"booking": booking, "people": people}
        return self.world.order(passages.record_coming_out, by or booking.leader, **given)

    def clear(self, window=None, **given):
        given["window"] = window or self.window
        return self.world.order(power.clear_for_power, self.world.dispatcher, **given)

    def power_on(self, window=None):
        window = window or self.window
        return self.world.order(power.record_power_on, self.world.dispatcher, window=window)

    def message_of(self, entry):
        return Entry.objects.get(kind="phoned_message", refers_to=entry)
