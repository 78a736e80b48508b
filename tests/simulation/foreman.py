"""The foreman signs and releases. When he is refused, he goes where the refusal points."""

import re
from urllib.parse import parse_qsl, urlsplit

from tests.simulation.office import Refusal
from tests.simulation.truth import Use

FOREMAN, MOST_TRIES = "foreman", 8


class Foreman:
    def __init__(self, office, reported, fitters, clerk):
        self.office, self.reported, self.fitters, self.clerk = office, reported, fitters, clerk

    def sign_what_awaits(self):
        awaiting = self.office.every(FOREMAN, "entries/", awaiting="true")
        # A twin waits for the fitter, who knows that he has signed that work already.
        own = [entry for entry in reversed(awaiting) if entry["id"] not in self.fitters.twins]
        for entry in own:
            if entry["kind"] != "inspection" or entry["corrects"]:
                self.office.note(f"supervisor signs: {entry['kind']}")
        self.office.sign(FOREMAN, own)
        self.reported.signed()

    def look(self, train):
        shown = self.office.get(FOREMAN, f"trains/{train.id}/")
        self.require_no_false_readiness(train, shown["state"])
        return shown

    def require_no_false_readiness(self, train, state):
        if state in ("ready", "restricted"):
            reasons = list(self.reported.against(train, self.office.now))
            assert not reasons, f"Train {train} is ready, though {reasons}"

    def release(self, turn, seen=None):
        office, train = self.office, turn.train
        for _try in range(MOST_TRIES):
            seen = seen or self.look(train)["fingerprint"]
            delay = max(office.now, turn.departs_at) - turn.departs_at
            turn.departs_at += delay
            times = {}
            if not turn.is_whole_day:
                turn.returns_at += delay
                times = {"departs_at": turn.departs_at, "returns_at": turn.returns_at}
            try:
                path = f"trains/{train.id}/release/"
                turn.release = office.enter_signed(FOREMAN, path, seen=seen, **times)["id"]
            except Refusal as refusal:
                if not refusal.blockers:
                    raise
                self._clear(turn, refusal.blockers)
                seen = None
            else:
                office.note("release", turn)
                train.turns.append(turn)
                self.require_no_false_readiness(train, "ready")
                return
        raise AssertionError(f"Train {train} is still blocked after {MOST_TRIES} tries")

    def write_off(self, turn):
        """Its release lapsed with the train still in."""
        office = self.office
        releases = office.every(FOREMAN, "releases/", train=turn.train.id, day=turn.day)
        [release] = (each for each in releases if each["entry"] == turn.release)
        office.note("release lapsed before the train left", turn, release["lapse"])
        turn.real = Use()
        if release["lapsed_at"] and release["lapsed_at"] < release["departs_at"]:
            turn.train.turns.remove(turn)
        else:
            self.clerk.put_right(turn)

    def _clear(self, turn, blockers):
        self.office.log("  blocked:", turn.train, *sorted({each["text"] for each in blockers}))
        is_mended = any(self._mend(turn, each) for each in blockers)
        assert is_mended or self.reported.unsigned, (
            f"Train {turn.train} is sound and serviced, but blocked: {blockers}"
        )
        self.sign_what_awaits()

    def _mend(self, turn, blocker):
        """True if there was a slip to mend, or real work to do."""
        train, fitters = turn.train, self.fitters
        if blocker["cause"] == "defect":
            assert str(blocker["defect"]) in blocker["url"]
            wheelsets = [each for each in train.wheelsets if each.id == blocker["asset"]]
            return any(fitters.mend_wheelset(train, w, blocker["defect"]) for w in wheelsets)
        if twins := [id for id in fitters.twins if self._is_on_page(id, blocker["url"])]:
            fitters.annul_twin(twins[0])
            return True
        if blocker["cause"] != "overdue":
            return False
        if cars := [car for car in train.cars if car in fitters.on_wrong_car]:
            self.office.note("wrong car found by a refusal", train)
            fitters.move_to_right_car(cars[0])
            return True
        if level := train.owed(turn):
            self.office.note("forgotten work done after a refusal", train)
            assert "maintenance." in blocker["url"]
            fitters.maintain({train: level}, may_slip=False)
            return True
        return self._mend_figures(train, [term["url"] for term in blocker["sum"]])

    def _is_on_page(self, id, url):
        return id in url or self.fitters.twins[id]["sheet"] in url

    def _mend_figures(self, train, urls):
        wrong = {
            turn.release: turn
            for turn in train.turns
            if turn.real is not None and not self.reported.is_true(turn)
        }
        for url in filter(None, urls):
            query = dict(parse_qsl(urlsplit(url).query))
            release = query.get("release") or self._release_of(query["corrects"])
            if turn := wrong.get(release):
                self.office.note(f"figure mended by its address: {next(iter(query))}", turn)
                # A figure for one car, as from a file of cars, is mended on that car's page.
                is_trains = re.match(rf"/assets/{train.id}/run/", url)
                self.clerk.put_right(turn, **query if is_trains else {})
                return True
        for turn in wrong.values():  # it is within "Earlier running", which has no address
            self.clerk.put_right(turn)
        return bool(wrong)

    def _release_of(self, run):
        return self.office.get(FOREMAN, f"entries/{run}/")["refers_to"]
