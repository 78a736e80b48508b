"""The rulebook's names on which this service builds."""

ESCALATOR = "escalator"
PRESTART = "escalator.prestart"
BRAKE_TEST = "escalator.brake_test"
OVERHAUL = "escalator.overhaul"
INSPECTOR_PERMIT = "escalator.inspector_permit"
STOP, CLEARED, RESTART = "sudden_stop", "stop_cleared", "restart"
MODE = "escalator_mode"

SPEED = "nominal_speed_ms"
DISTANCE = "stopping_distance_mm"
# By brake: the passport's least and greatest stopping distance.
RANGES = {
    "service": ("stopping_min_mm", "stopping_max_mm"),
    "emergency": ("emergency_stopping_min_mm", "emergency_stopping_max_mm"),
}
