"""The limits of escalators, signalling, power and plant."""

from tests.rules.bounds import Bound, commentary, operators, provisional, rule

ANNEX_1, ANNEX_2 = commentary("annex 1"), commentary("annex 2")
PASSPORT = {
    "nominal_speed_ms": "0.7",
    "emergency_brake": "rising_torque",
    "stopping_min_mm": 200,
    "stopping_max_mm": 600,
    "emergency_stopping_min_mm": 80,
    "emergency_stopping_max_mm": 900,
    "magnet_gap_min_mm": "1.5",
    "magnet_gap_max_mm": 3,
}

prestart = (
    Bound("escalator.prestart", passport=PASSPORT)
    .given(magnet_gap_mm=2, stopping_distance_mm=400, idle_turns=2)
    .given(emergency_brake_ready=True, stop_switches_work=True)
)
PRESTART = [
    prestart("magnet_gap", "1.5 <= x <= 3", operators("8.13")),
    prestart("stopping_distance", "200 <= x <= 600", operators("8.13")),
    prestart("emergency_brake_ready", "true", rule("8.13")),
    prestart("stop_switches_work", "true", rule("8.13")),
    prestart("idle_turns", "x >= 2", rule("8.13"), "idle_turns", step="1"),
    *(
        bound
        for work in (prestart, Bound("escalator.servicing"), Bound("escalator.running_repair"))
        for bound in work.faults(
            """phase_lost handrail_stopped handrail_broken steps_catch_comb balustrade_damaged
            bolts_protrude grease_on_brake gearbox_noise_or_heat main_shaft_rubs heavy_knocking""",
            commentary("8.14"),
        )
    ),
]

service = Bound("escalator.brake_test", passport=PASSPORT)
service = service.given(brake="service", direction="down", speed_ms="0.3", stopping_distance_mm=400)
rising = service.given(brake="emergency")
constant = rising.on(emergency_brake="constant_torque")
# The greatest deceleration, and the distance in which it stops a band from 0.6 m/s.
DECELERATIONS = [
    (service, "0.6", 300),
    (service.given(direction="up").on(stopping_min_mm=100), "1.0", 180),
    (rising, "2.0", 90),
    (rising.given(direction="up"), "2.0", 90),
    (constant, "1.0", 180),
    (constant.given(direction="up"), "1.0", 180),
]
BRAKES = [
    service("stopping_distance", "200 <= x <= 600", operators("8.5")),
    rising("stopping_distance", "80 <= x <= 900", operators("8.5")),
    *(
        brake("deceleration", f"x <= {most}", ANNEX_1, "deceleration_ms2")
        for brake, most, _ in DECELERATIONS
    ),
    *(
        brake.given(speed_ms="0.6")("deceleration", f"x >= {mm}", ANNEX_1, "stopping_distance_mm")
        for brake, _, mm in DECELERATIONS
    ),
    rising("trip_speed", "x <= 0.91", rule("8.5"), "trip_speed_ms"),
    rising("trips_on_reversal", "true", rule("8.5")),
    service("holding_margin", "x >= 2", rule("8.5"), "holding_margin"),
    service("each_brake_margin", "x >= 1.1", rule("8.5"), "each_brake_margin"),
]

exam = (
    Bound("escalator.examination", passport=PASSPORT)
    .given(stage="in_service", speed_ms="0.7", step_gap_mm=4, comb_gap_mm=5)
    .given(skirt_gap_left_mm=1, skirt_gap_right_mm=1)
)
# The step gap, each skirt gap, and both skirt gaps together.
STAGES = {"installed": (6, 6, 10), "overhauled": (7, 10, 16), "in_service": (10, 10, 16)}


def _gaps():
    def halves(x):
        return {"skirt_gap_left_mm": x / 2, "skirt_gap_right_mm": x / 2}

    for name, (step, skirt, both) in STAGES.items():
        stage = exam.given(stage=name)
        yield stage("step_gap", f"x <= {step}", ANNEX_2)
        yield stage("skirt_gap", f"x <= {skirt}", ANNEX_2, "skirt_gap_{side}_mm")
        yield stage("skirt_gap_sum", f"x <= {both}", ANNEX_2, halves)


EXAMINATION = [
    exam("speed_deviation", "0.665 <= x <= 0.735", ANNEX_1, "speed_ms"),
    exam.given(speed_ms="0.75")(
        "nominal_speed", "x <= 0.75", ANNEX_1, "passport.nominal_speed_ms", outcome="defect"
    ),
    exam("repair_speed", "x <= 0.04", rule("8.4"), "repair_speed_ms"),
    exam("start_acceleration", "x <= 0.6", ANNEX_1, "start_acceleration_ms2"),
    exam("run_up_acceleration", "x <= 0.75", ANNEX_1, "run_up_acceleration_ms2"),
    *_gaps(),
    exam("comb_gap", "2 <= x <= 8", ANNEX_2),
    exam("handrail_gap", "x <= 5", ANNEX_2),
    exam("handrail_curve_gap", "x <= 7", ANNEX_2),
    exam("handrail_entry_gap", "x <= 5", ANNEX_2),
    exam("earth_resistance", "x <= 4", commentary("8.2"), "earth_resistance_ohm"),
    *exam.faults(
        """interlock_handrail_break interlock_handrail_stop interlock_carriage interlock_brake_nut
        interlock_brake_applied interlock_landing interlock_step_level""",
        rule("8.6"),
    ),
    Bound("escalator.acceptance")("passed", "true", rule("8.21")),
]


def _plant(procedure, **readings):
    return Bound(procedure, readings, outcome="defect")


stop = _plant("train_stop.inspection", arm_offset_mm=308, arm_height_mm=87)
supply, traction = _plant("signalling.supply"), _plant("traction.supply")
rail, battery = _plant("rail.insulation", resistance_ohm_km=5), _plant("lighting.battery_test")
sump = _plant("sump.inspection", below_outlet_mm=150, above_strainer_mm=250)
VOLTAGES = {127: "114.3 <= x <= 133.35", 220: "198 <= x <= 231", 380: "342 <= x <= 399"}
RESISTANCES = {"tunnel": "1.5", "bridge": 3, "depot_building": 3, "surface": "0.5", "yard": "0.5"}
PASS_OR_FAIL = {
    "signals.visibility": rule("6.55"),
    "signals.quarterly_visibility": rule("6.55"),
    "train_radio.check": rule("6.55"),
    "train_radio.quarterly_check": rule("6.55"),
    "station_doors.check": operators(),
    "hanging_sign.check": commentary("10.4"),
    "signals.track_visibility": rule("6.55"),
    "track_circuit.shunt_test": rule("6.56"),
    "pump_station.check": rule("9.3"),
    "hydrant.check": rule("9.5"),
    "sewage_tank.cleaning": commentary("9.3"),
}
EQUIPMENT = [
    stop("arm_offset", "288 <= x <= 328", rule("6.24")),
    stop("arm_height", "85 <= x <= 90", rule("6.24")),
    *(
        supply.on(nominal_v=nominal)("supply_voltage", span, rule("7.3"), "voltage_v")
        for nominal, span in VOLTAGES.items()
    ),
    traction("bus_voltage", "x <= 975", rule("7.2"), "bus_v"),
    traction("shoe_voltage", "x >= 550", rule("7.2"), "shoe_v"),
    *(
        rail.on(location=place)(
            "rail_resistance", f"x >= {least}", commentary("7.4"), "resistance_ohm_km"
        )
        for place, least in RESISTANCES.items()
    ),
    rail.on(location="tunnel")("rail_clearance", "x >= 30", rule("3.12"), "clearance_mm"),
    *(
        battery.on(legacy=legacy)("battery_duration", f"x >= {least}", rule("7.9"), "duration_min")
        for legacy, least in ((None, 60), (False, 60), (True, 30))
    ),
    stop("signal_distance", "x <= 20", rule("6.23"), "signal_distance_m"),
    _plant("rail.potential")(
        "potential", "-30 <= x <= 30", commentary("7.4"), "potential_v", signed=True
    ),
    *(
        _plant("tunnel_fan.check", runs=True, reverses=True)(key, "true", rule("9.1"))
        for key in ("runs", "reverses")
    ),
    Bound("lift.check", rulebooks=("ru-model",))("passed", "true", rule("98", "ru-model")),
    Bound("lift.check", rulebooks=("ru-2002", "ru-2003", "ua-2017"))(
        "passed", "true", provisional("ru-model", "98")
    ),
    sump("high_water", "x >= 100", rule("9.4"), "below_outlet_mm"),
    sump("low_water", "x >= 200", rule("9.4"), "above_strainer_mm"),
    *(_plant(name)("passed", "true", source) for name, source in PASS_OR_FAIL.items()),
]

PLANT = PRESTART + BRAKES + EXAMINATION + EQUIPMENT
