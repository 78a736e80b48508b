"""Made-up wheels that wear with distance, and a gauge that reads them with some noise."""

import random
from dataclasses import dataclass, field

SIDES = ("left", "right")
NOISE_MM = 0.12


@dataclass
class Wheels:
    """One wheelset. Rates are in millimetres for 100,000 km."""

    dice: random.Random
    flange: float
    flange_rate: float
    tread: float
    tread_rate: float
    km: float = 0  # since it was as above
    lean: float = field(init=False)  # one flange wears faster than the other

    def __post_init__(self) -> None:
        self.lean = self.dice.uniform(0.75, 0.95)

    @classmethod
    def usual(cls, number: str) -> "Wheels":
        dice = random.Random(number)
        ranges = ((30.3, 31.3), (0.7, 1.4), (0.2, 0.6), (0.4, 0.7))
        return cls(dice, *(dice.uniform(low, high) for low, high in ranges))

    def turn(self) -> None:
        self.flange, self.tread, self.km = 32, 0, 0

    def readings(self) -> dict[str, str]:
        read = {}
        for side, share in zip(SIDES, (1, self.lean), strict=True):
            worn = share * self.km / 100_000
            for name, mm in (
                ("flange_thickness", self.flange - self.flange_rate * worn),
                ("tread_wear", self.tread + self.tread_rate * worn),
            ):
                noise = max(-0.2, min(self.dice.gauss(0, NOISE_MM), 0.2))
                read[f"{name}_{side}_mm"] = f"{max(mm + noise, 0):.1f}"
        return read
