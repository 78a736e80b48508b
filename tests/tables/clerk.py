"""A clerk who lays one set of records out in any of the usual ways, by the throw of dice."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from random import Random

from tests.spreadsheets import LEFT, UP

NAMES = {
    "flange_thickness": ["Толщина гребня", "Толщ. гребня, мм", "Гребень", "Товщина гребеня"],
    "tread_wear": ["Прокат", "Прокат, мм", "Tread wear"],
    "flat_depth": ["Глубина ползуна", "Ползун", "Повзун, мм"],
}
# No vocabulary has these, so they must be asked about.
STRANGE_FLATS = ["Ползуны (макс.)", "Плоское место", "h"]
SIDES = [("слева", "справа"), ("Л", "П"), ("лев.", "прав."), ("ліве", "праве")]
TITLES = ["Журнал обмера колёсных пар", "Депо «Северное», цех ТР-2", "УТВЕРЖДАЮ ______"]
TOTALS = ["Итого", "ВСЕГО:", "Итого по депо: 2", "Разом"]
SIGNATURES = [
    ["Мастер ________ Демо-работник"],
    ["Проверил", "Демо-работник"],
    ["", "Бригадир", "_____"],
]
WHEEL_LAYOUTS = (
    "plain",
    "two_rows",
    "by_side",
    "slash",
    "by_axle",
    "across",
    "across_3",
    "down",
    "cards",
)
DAY_LAYOUTS = ("plain", "days", "dates", "trains", "two_lines", "sections")
AXLES = (1, 2, 3, 4)


def wheel_records(dice):
    """By car and axle: each reading's left and right. A flat is seldom there."""

    def pair(least, most, share=1):
        return tuple(
            Decimal(dice.randint(least, most)) / 10 if dice.random() < share else ""
            for _side in range(2)
        )

    return {
        (car, axle): {
            "flange_thickness": pair(240, 330),
            "tread_wear": pair(0, 35),
            "flat_depth": pair(1, 30, 0.3),
        }
        for car in dice.sample(range(1011, 1099), dice.randint(1, 3))
        for axle in AXLES
    }


@dataclass
class Clerk:
    dice: Random
    day: date = date(2026, 12, 20)

    def __post_init__(self):
        pick = self.dice.choice
        self.names = {key: pick(names) for key, names in NAMES.items()}
        self.is_strange = self.dice.random() < 0.1
        if self.is_strange:
            self.names["flat_depth"] = pick(STRANGE_FLATS)
        self.sides, self.car = pick(SIDES), pick(["Вагон", "№ вагона", "№ ваг."])
        self.wheelset = pick(["Колёсная пара", "№ КП", "Объект"])
        self.date = pick([self.day, "20.12.26 г.", "«20» декабря 2026 г.", "20,12,2026"])
        self.sided = [f"{name} {side}" for name in self.names.values() for side in self.sides]

    def dressed(self, header, body, titles=()):
        """With some of: titles, a row counter, column numbers, a total and a signature."""
        dice, header, body = self.dice, list(header), list(body)
        if dice.random() < 0.5:
            header = [
                [UP if at else dice.choice(["№", "№ п/п"]), *row] for at, row in enumerate(header)
            ]
            body = [[at, *row] if len(row) > 1 else row for at, row in enumerate(body, start=1)]
        width = len(header[0])
        rows = [[title] for title in (*dice.sample(TITLES, dice.randint(0, 2)), *titles)]
        rows += [[]] * dice.randint(0, 1) + header
        rows += [list(range(1, width + 1))] * dice.randint(0, 1) + body
        rows += [[dice.choice(TOTALS), *[""] * (width - 2), 798]] * dice.randint(0, 1)
        return rows + [[], dice.choice(SIGNATURES)] * dice.randint(0, 1)

    def wheels(self, layout, records):
        """The sheets, by name."""
        cars = list(dict.fromkeys(car for car, _axle in records))
        if layout == "cards":
            return {f"{car}": self._card(car, records) for car in cars}
        return {"Обмер": self.dressed(*getattr(self, f"_{layout}")(records, cars))}

    def _plain(self, records, _cars):
        body = [[f"{c}-{a}", self.date, *_flat(own)] for (c, a), own in records.items()]
        return [[self.wheelset, "Дата", *self.sided]], body

    def _two_rows(self, records, cars):
        upper = [self.wheelset, "Дата", *(c for name in self.names.values() for c in (name, LEFT))]
        return [upper, [UP, UP, *self.sides * 3]], self._plain(records, cars)[1]

    def _by_side(self, records, _cars):
        body = [
            [
                *((UP, UP) if at else (f"{c}-{a}", self.date)),
                side,
                *(pair[at] for pair in own.values()),
            ]
            for (c, a), own in records.items()
            for at, side in enumerate(self.sides)
        ]
        return [[self.wheelset, "Дата", "Сторона", *self.names.values()]], body

    def _slash(self, records, _cars):
        step = self.dice.choice([1, -1])
        names = [f"{name} {'/'.join(self.sides[::step])}" for name in self.names.values()]

        def both(pair):
            return "/".join(str(value).replace(".", ",") or "-" for value in pair[::step])

        body = [
            [f"{c}-{a}", self.date, *map(both, own.values())] for (c, a), own in records.items()
        ]
        return [[self.wheelset, "Дата", *names]], body

    def _by_axle(self, records, _cars):
        again = self.dice.choice([UP, '-"-', ""])
        body = [
            [c if a == 1 else again, a, self.date if a == 1 else again, *_flat(own)]
            for (c, a), own in records.items()
        ]
        return [[self.car, self.dice.choice(["Ось", "№ оси", "КП"]), "Дата", *self.sided]], body

    def _across(self, records, cars):
        wheels = [f"{axle}{side}" for axle in AXLES for side in "ЛП"]
        upper = [
            self.car,
            "Дата",
            *(c for name in self.names.values() for c in (name, *[LEFT] * 7)),
        ]
        body = [
            [car, self.date, *(v for key in NAMES for a in AXLES for v in records[car, a][key])]
            for car in cars
        ]
        return [upper, [UP, UP, *wheels * 3]], body

    def _across_3(self, records, cars):
        word = self.dice.choice(["Ось %s", "%s-я ось", "КП № %s"])
        header = [
            [self.car, "Дата", *(c for axle in AXLES for c in (word % axle, *[LEFT] * 5))],
            [UP, UP, *[c for name in self.names.values() for c in (name, LEFT)] * 4],
            [UP, UP, *self.sides * 12],
        ]
        return header, [
            [car, self.date, *(v for a in AXLES for v in _flat(records[car, a]))] for car in cars
        ]

    def _down(self, records, cars):
        body = [
            [
                *((UP, UP) if at else (car, self.date)),
                name,
                *(v for a in AXLES for v in records[car, a][key]),
            ]
            for car in cars
            for at, (key, name) in enumerate(self.names.items())
        ]
        return [
            [self.car, "Дата", "Параметр", *(f"{a}{side}" for a in AXLES for side in "ЛП")]
        ], body

    def _card(self, car, records):
        body = [[axle, *_flat(records[car, axle])] for axle in AXLES]
        titles = [f"Карта обмера вагона № {car}", f"Дата обмера: {self.day:%d.%m.%Y}"]
        return self.dressed([["Ось", *self.sided]], body, titles)

    def days(self, layout, runs):
        """`runs` has the distance and the hours by train and date. All are in December 2026."""
        trains, days = (list(dict.fromkeys(each)) for each in zip(*runs, strict=True))
        title, idle = ["Ведомость пробега за декабрь 2026 г."], self.dice.choice(["", "ТО-2", "-"])

        def km(train, day):
            return runs[train, day][0] or idle

        if layout == "plain":
            body = [[*key, *figures] for key, figures in runs.items() if figures[0]]
            return self.dressed([["Состав", "Дата", "Пробег, км", "Часы"]], body)
        if layout == "sections":
            lines = (
                [[day], *([t, *runs[t, day]] for t in trains if runs[t, day][0])] for day in days
            )
            return self.dressed([["Поезд", "км", "ч"]], [row for own in lines for row in own])
        if layout == "trains":
            body = [[day, *(km(train, day) for train in trains)] for day in days]
            return self.dressed([["Дата", *trains]], body, title)
        marks = days if layout == "dates" else [day.day for day in days]
        if layout == "two_lines":
            body = [
                [UP if at else train, unit, *(runs[train, day][at] for day in days)]
                for train in trains
                for at, unit in enumerate(("км", "час"))
            ]
            return self.dressed([["Состав", "Ед.", *marks]], body, title)
        body = [[train, *(km(train, day) for day in days), ""] for train in trains]
        return self.dressed([["Состав", *marks, "Итого"]], body, title)


def _flat(readings):
    return [value for pair in readings.values() for value in pair]
