"""What all the depot's people share: the clock, the diary, chance, and their way to the API."""

import heapq
from collections import Counter, deque
from datetime import timedelta
from itertools import count
from random import Random
from uuid import UUID

from tests.simulation.truth import ZONE
from tests.world import PASSWORD

PEOPLE = ("fitter", "colleague", "als", "foreman", "deputy", "driver", "chief")
API = "/api/v1/"
MOST_AT_ONCE = 200


class Refusal(AssertionError):
    """Fails the test, unless whoever asked was ready for it."""

    def __init__(self, error):
        super().__init__(error)
        self.code, self.blockers = error["code"], error["blockers"]
        self.fields = {each["field"]: each["message"] for each in error["fields"]}


class Office:
    def __init__(self, world, api, clock, seed):
        self.people = {name: getattr(world, name).id for name in PEOPLE}
        self.clients = {name: api(getattr(world, name)) for name in PEOPLE}
        self.unit, self.gauge = world.units["north"].id, world.gauge.id
        self.clock, self.now = clock, world.now
        self.chance, self.ids, self.decks = Random(seed), Random(seed), {}
        self.diary, self.order = [], count()
        self.happened, self.events = Counter(), deque(maxlen=400)

    def note(self, what, *about):
        self.happened[what] += 1
        self.log(what, *about)

    def log(self, *words):
        self.events.append(f"{self.now.astimezone(ZONE):%d.%m %X} {' '.join(map(str, words))}")

    def draw(self, *cards):
        """As from a shuffled deck, so that even a short run meets every card."""
        if not self.decks.get(cards):
            self.decks[cards] = self.chance.sample(cards, len(cards))
        return self.decks[cards].pop()

    def plan(self, moment, step, *given):
        heapq.heappush(self.diary, (moment, next(self.order), step, given))

    def work_until(self, end):
        while self.diary and self.diary[0][0] < end:
            moment, _order, step, given = heapq.heappop(self.diary)
            self.wait_until(moment)
            step(*given)
        self.wait_until(end)

    def wait_until(self, moment):
        self.now = max(self.now, moment)
        self.clock.move_to(self.now, tick=False)

    def new_id(self):
        return str(UUID(int=self.ids.getrandbits(128), version=4))

    def get(self, who, path, **query):
        return self._read(self.clients[who].get(API + path, query))

    def every(self, who, path, **query):
        page = self.get(who, path, limit=500, **query)
        rows = page["results"]
        while page["next"]:
            page = self._read(self.clients[who].get(page["next"]))
            rows += page["results"]
        return rows

    def post(self, who, path, body, format="json"):
        try:
            return self._read(self.clients[who].post(API + path, body, format=format))
        except Refusal as refusal:
            self.log("  refused:", path, refusal.code, *refusal.fields.values())
            raise
        finally:
            self.wait_until(self.now + timedelta(seconds=1))

    def enter(self, who, path, **body):
        return self.post(who, path, {"id": self.new_id(), **body})

    def enter_signed(self, who, path, **body):
        return self.enter(who, path, secret=PASSWORD, **body)

    def sign(self, who, entries):
        for start in range(0, len(entries), MOST_AT_ONCE):
            seen = [{"id": e["id"], "hash": e["hash"]} for e in entries[start:][:MOST_AT_ONCE]]
            self.post(who, "signatures/", {"entries": seen, "secret": PASSWORD})

    def _read(self, reply):
        if reply.status_code >= 400:
            raise Refusal(reply.json()["error"])
        return reply.json()
