"""The limits of wheelsets, cars, trains and works units."""

from decimal import Decimal

from tests.rules.bounds import Bound, commentary, operators, provisional, rule

WEAR = rule("12.3")
LOAD, AT_ENDS, WORKS, CRASHED = (provisional("ua-2017", f"VIII.2.{n}") for n in (3, 7, 11, 12))
TREAD, UNEVEN, FLAT = "tread_wear_{side}_mm", "uneven_wear_{side}_mm", "flat_depth_{side}_mm"

wheel = (
    Bound("wheelset.measurement")
    .on(vehicle="car", trip_valve=False, back_to_back_mm=1441)
    .given(flange_thickness_left_mm=30, flange_thickness_right_mm=30)
    .given(tread_wear_left_mm=2, tread_wear_right_mm=2)
)
type_d = wheel.on(vehicle="car_type_d").given(tread_wear_left_mm=4, tread_wear_right_mm=4)
motor = wheel.on(vehicle="motor_locomotive")


def _more_worn(side):
    # In binary floating point, 4.4 - 2.4 is above 2.
    even = {"tread_wear_left_mm": "2.4", "tread_wear_right_mm": "2.4"}
    return lambda x: even | {TREAD.format(side=side): Decimal("2.4") + x}


WHEELSETS = [
    wheel("flange_thickness", "25 <= x <= 33", WEAR, "flange_thickness_{side}_mm"),
    wheel("tread_wear", "x <= 3", WEAR, TREAD),
    motor("tread_wear", "x <= 3", WEAR, TREAD),
    type_d("tread_wear", "x <= 5", WEAR, TREAD),
    type_d("tread_wear_difference", "x <= 2", WEAR, _more_worn("left")),
    type_d("tread_wear_difference", "x <= 2", WEAR, _more_worn("right")),
    wheel("uneven_wear", "x <= 0.7", WEAR, UNEVEN),
    wheel.on(trip_valve=True)("uneven_wear", "x <= 0.5", WEAR, UNEVEN),
    wheel("flat_depth", "x <= 0.3", WEAR, FLAT),
    type_d("flat_depth", "x <= 0.3", WEAR, FLAT),
    motor("flat_depth", "x <= 0.5", WEAR, FLAT),
    wheel("flange_undercut", "x <= 18", WEAR, "flange_undercut_{side}_mm"),
    wheel("shelling_area", "x <= 200", WEAR, "shelling_area_{side}_mm2"),
    wheel("shelling_depth", "x <= 1", WEAR, "shelling_depth_{side}_mm"),
    wheel("shelling_spacing", "x >= 100", commentary("12.3"), "shelling_spacing_{side}_mm"),
    wheel("back_to_back", "1437 <= x <= 1443", rule("12.2")),
    wheel("back_to_back_loaded", "x >= 1439", rule("12.2")),
    wheel.given(back_to_back_mm=1438)("back_to_back_loaded", "x >= 1439", rule("12.2")),
    wheel("tyre_mark_shift", "x <= 200", commentary("12.3")),
    wheel("diameter", "unset", operators(), "diameter_{side}_mm"),
    wheel("flange_height", "unset", operators(), "flange_height_{side}_mm"),
    *wheel.faults(
        """axle_crack axle_arc_burn sharp_flange crack_or_lamination tyre_chip_or_cavity
        tread_crack_network loose_tyre loose_retaining_ring hub_shift gear_shift""",
        WEAR,
    ),
]

car = Bound("car.inspection").on(als_primary=True).given(faults=[])
covered = Bound("train.running_in_formation").given(repaired_cars=2, working_cars=6)
CARS = [
    car("gearbox_clearance", "x >= 45", commentary("11.6")),
    car("axle_box_heat", "x < 35", commentary("6.34"), "axle_box_rise_c"),
    car("coupler_gap", "x <= 5", commentary("13.6")),
    car("coupler_ring", "3 <= x <= 6.5", commentary("13.6")),
    *car.faults(
        """air_brake electric_brake parking_brake coupler signal_devices speedometer trip_device
        train_radio public_address passenger_intercom bogie_crack underfloor_crack derailed
        collided als_ars""",
        rule("14.4"),
    ),
    *car.on(als_primary=False).faults("als_ars", rule("14.8"), outcome="restricted"),
    *car.faults("seal_missing", rule("14.6"), outcome="defect"),
    *car.faults("equipment_missing", rule("14.7"), outcome="defect"),
    *(
        car.given(**{key: chosen})(key, "never", commentary("14.3"), outcome=chosen)
        for part in ("doors", "traction_motors", "compressor", "collector_shoes", "other_fault")
        for key in [f"{part}_severity"]
        for chosen in ("unfit", "restricted", "defect")
    ),
    *car.faults("wheelset_seized", rule("18.25"), speed=10),
    car("running_in", "x >= 14", commentary("14.11"), "running_in_km", procedure="car.running_in"),
    covered("repaired_cars", "x <= 2", commentary("14.11"), "repaired_cars", step="1"),
    covered("working_cars", "x >= 4", commentary("14.11"), "working_cars", step="1"),
    Bound("wheelset.axle_box_check")("passed", "true", commentary("12.4")),
    Bound("wheelset.axle_ultrasound")("passed", "true", commentary("12.4")),
    Bound("wheelset.tyre_note")("passed", "true", commentary("12.3")),
    Bound("car.brake_trial")("passed", "true", commentary("18.45")),
    Bound("car.device_overhaul")("passed", "true", rule("14.6")),
    Bound("car.reservoir_examination")("passed", "true", rule("14.6")),
    Bound("component.inspection")("passed", "true", rule("14.3")),
    Bound("reservoir.hydraulic_test")("passed", "true", commentary("14.6")),
    Bound("car.reservoir_test")("passed", "true", commentary("14.6")),
    Bound("train.commission_inspection")("passed", "true", commentary("14.3")),
]

brake = (
    Bound("train.brake_test").on(design_distance_m=200).given(speed_kmh=60, gradient_permille=-5)
)
BRAKES = [
    brake.on(works_unit=works_unit).given(mode=mode, setting=setting)(
        "braking_distance",
        "x <= 300"
        if (mode, setting) == ("emergency", "surface") and not works_unit
        else "x <= 200",
        operators("13.1, 13.5"),
        "distance_m",
    )
    for works_unit in (None, False, True)
    for mode in ("emergency", "service", "ars")
    for setting in ("tunnel", "surface")
]

# Tonnes on main track, in a yard and on steep track; 0 where there is no rating.
RATINGS = {
    "ek_a": (60, 230, 0),
    "mgm_1": (35, 120, 27),
    "dm": (21, 100, 12),
    "agmu": (16, 40, 8),
    "alg": (20, 40, 10),
    "dgku": (60, 300, 0),
}
MASS, ENDS = "load_t", "locomotive_at_each_end"
unit = Bound("works_unit.inspection").given(faults=[])
train = (
    Bound("works_train.formation")
    .given(route="main", load_t=5, rail_strings=False)
    .on(locomotive="mgm_1", trailers=1, trailers_tare_t=0, locomotive_at_each_end=False)
)
pair = train.on(second_locomotive="agmu")
WORKS_UNITS = [
    unit("battery", "x >= 400", WORKS, "battery_v"),
    *unit.faults(
        """brakes wheelset frame_crack compressor shaft_guard engine coupler transmission
        speedometer gauges signal_devices fuel_leak train_radio fire_equipment""",
        WORKS,
    ),
    *unit.faults("derailed collided", CRASHED),
    *(
        train.given(route=route)("trailers", f"x <= {most}", LOAD, "passport.trailers", step="1")
        for route, most in (("main", 3), ("steep", 3), ("yard", 5))
    ),
    *(
        train.on(locomotive=name).given(route=route)("trailing_mass", f"x <= {tonnes}", LOAD, MASS)
        for name, ratings in RATINGS.items()
        for route, tonnes in zip(("main", "yard", "steep"), ratings, strict=True)
    ),
    train.on(trailers_tare_t=13)("trailing_mass", "x <= 22", LOAD, MASS),
    pair.on(locomotive_at_each_end=True)("trailing_mass", "x <= 51", LOAD, MASS),
    pair(ENDS, "x <= 35", AT_ENDS, MASS, when_acceptable=None),
    pair.given(load_t=40)(ENDS, "true", AT_ENDS, f"passport.{ENDS}"),
    pair.given(rail_strings=True)(ENDS, "true", AT_ENDS, f"passport.{ENDS}"),
]

VEHICLES = WHEELSETS + CARS + BRAKES + WORKS_UNITS
