"""The readings, plans and runs that a walk chooses from."""

from tests.rollingstock.walks.terms import (
    SIDES,
)


def both_sides(name, value):
    return {f"{name}_{side}_mm": value for side in SIDES}


SOUND = both_sides("flange_thickness", "29") | both_sides("tread_wear", "1.2")
SOUND_IN_FULL = SOUND | both_sides("uneven_wear", "0.1")
PASSING = [
    SOUND,
    SOUND_IN_FULL,
    both_sides("flange_thickness", "25") | both_sides("tread_wear", "3"),
    SOUND | {"flange_thickness_left_mm": "33", "uneven_wear_left_mm": "0.5"},
]
DEPENDING_ON_THE_AXLE = [
    SOUND | {"uneven_wear_left_mm": "0.6"},
    SOUND | {"uneven_wear_right_mm": "0.7"},
    SOUND | {"tread_wear_left_mm": "3.1", "tread_wear_right_mm": "2"},
    SOUND | {"tread_wear_left_mm": "3", "tread_wear_right_mm": "5"},
]
FAILING = [
    SOUND | {"flange_thickness_left_mm": "24.9"},
    SOUND | {"flange_thickness_right_mm": "33.1"},
    SOUND | {"uneven_wear_left_mm": "0.71"},
    SOUND | {"tread_wear_left_mm": "0.5", "tread_wear_right_mm": "2.6"},
    SOUND | {"tread_wear_left_mm": "5.1", "tread_wear_right_mm": "3.1"},
]
# Hours and kilometres. Some land exactly on a limit, and some just past it.
PLANS = [(None, None), (None, None), (2, 70), (2, 70), (8, 300), (18, 600), (20, 4750)]
# Those of one day. No hours means that only the distance was given.
RUNS = [(2, 70), (2, 70), ("1.5", 50), (10, 375), (18, 600), (20, 700), ("20.1", 700), (0, 585)]
LONG_RUNS = [(0, 4750), (0, 4751), (0, 4751), (0, 5500), (0, 9501), (0, 35_001)]
ODOMETER = 3_231_722  # typed as a run by mistake
