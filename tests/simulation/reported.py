"""The depot's own account of what it has told the product so far, slips and all."""

from collections import defaultdict

from tests.simulation.truth import LEVELS, Use, is_past, is_sound, last_of, total


class Reported:
    def __init__(self):
        self.figures = {}  # by turn: its hours and distance, each None until it is given
        self.latest = {}  # by turn and figure: as it was last given, whether signed or not
        self.rows = set()  # of files, where they changed a figure
        self.readings = {}  # by turn: what the meter was said to show after it
        self.first_readings = {}  # by train
        self.works = defaultdict(list)  # by car: signed maintenance
        self.fitted = {}  # by train: its wheelsets
        self.flanges = {}  # by wheelset: its latest reading
        self.unsigned = []  # what takes effect when the foreman next signs

    def once_signed(self, effect):
        self.unsigned.append(effect)

    def signed(self):
        while self.unsigned:
            self.unsigned.pop(0)()

    def figure(self, turn, hours=None, km=None):
        """What is raised counts at once, and what is lowered once it is signed."""
        for index, new in enumerate((hours, km)):
            if new is not None:
                given = self.figures.setdefault(turn, [None, None])
                self.latest[turn, index] = new
                given[index] = max(new, given[index] or 0)
                self.once_signed(lambda g=given, i=index, new=new: g.__setitem__(i, new))

    def row(self, turn, hours, km):
        """A row that is sent again is the same report, and undoes no correction made since."""
        before = dict(self.latest)
        if (turn, hours, km) not in self.rows:
            self.figure(turn, hours, km)
        if self.latest != before:
            self.rows.add((turn, hours, km))

    def mileage(self):
        """A copy, with which `vars(reported).update` takes the account back."""
        figures = {turn: list(given) for turn, given in self.figures.items()}
        others = {name: getattr(self, name).copy() for name in ("latest", "rows", "readings")}
        return {"figures": figures, **others}

    def reading(self, turn, km):
        self.readings[turn] = max(km, self.readings.get(turn, 0))
        self.once_signed(lambda: self.readings.update({turn: km}))

    def flange(self, wheelset, mm):
        """A failure counts at once, and only a signature lifts it."""
        if not is_sound(mm):
            self.flanges[wheelset] = mm
        self.once_signed(lambda: self.flanges.update({wheelset: mm}))

    def is_true(self, turn):
        if turn.train.meter_on is turn.train and turn.back_at:
            return self.readings.get(turn) == turn.odometer
        return (self.latest.get((turn, 0)), self.latest.get((turn, 1))) == turn.real

    def counted(self, train, car):
        """By turn. The plan stands in for whatever has not been given."""
        counted = {}
        for turn in train.turns:
            given = zip(self.figures.get(turn, (None, None)), turn.plan, strict=True)
            counted[turn] = Use(*(plan if figure is None else figure for figure, plan in given))
        if train.meter_on in (train, car):
            last, unread = self.first_readings[train], []
            for turn in (turn for turn in train.turns if turn.back_at):
                unread.append(turn)
                if turn in self.readings:
                    share = (self.readings[turn] - last) / sum(each.plan.km for each in unread)
                    for each in unread:
                        counted[each] = Use(counted[each].hours, each.plan.km * share)
                    last, unread = self.readings[turn], []
        return counted

    def used(self, train, car, level):
        work, counted = last_of(self.works[car], level), self.counted(train, car)
        return total([work.before, *(u for t, u in counted.items() if t.departs_at > work.at)])

    def against(self, train, now):
        """Why the train must not be ready."""
        if not train.turns or now >= train.turns[-1].returns_at:
            yield "it has no release for this time"
        for car in train.cars:
            for level in LEVELS:
                used = self.used(train, car, level)
                if is_past(level, used, last_of(self.works[car], level).at, now):
                    yield f"car {car} is past {level}, with {used.hours} h and {used.km} km"
        for wheelset in self.fitted[train]:
            if not is_sound(self.flanges.get(wheelset, 30)):
                yield f"wheelset {wheelset} has a flange of {self.flanges[wheelset]} mm"
