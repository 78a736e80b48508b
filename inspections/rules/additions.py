"""What the bundled rulebooks have gained since release 0.1.0, and how it gives way to older files.

A file that was written before an addition cannot know of it. It may remove what the addition uses,
or have taken the same name for an item of its own, and it must still load.
"""

from collections.abc import Iterator, Mapping
from typing import Any

KeyPath = tuple[str, ...]

_GRADED_FAULTS = """doors_severity traction_motors_severity compressor_severity
    collector_shoes_severity other_fault_severity"""
_NAMES = {
    "procedures": """
        wheelset.tyre_note car.brake_repair car.brake_trial car.device_overhaul
        car.reservoir_examination turnout.quarterly_inspection turnout.point_machine
        turnout.fouling_mark rail.wear rail.walk rail.temporary_bond rail.potential
        escalator.servicing escalator.running_repair signals.track_visibility
        track_circuit.shunt_test tunnel_fan.check pump_station.check hydrant.check lift.check
        component.inspection component.overhaul reservoir.hydraulic_test track.surfacing""",
    "periods": """
        device_overhaul reservoir_examination rail_walk turnout_inspection_quarterly
        point_machine_check fouling_mark_check escalator_servicing escalator_running_repair
        signal_lamp_check shunt_test rail_potential tunnel_fan_check pump_check hydrant_check
        lift_check bogie_overhaul traction_motor_overhaul compressor_overhaul coupler_overhaul
        reservoir_own_test""",
    "roles": "plan_author plan_approver reporter",
    "actions": """
        month_plan plan_change job_card document seen_again rails rail_flaw rail_replacement
        window_request window_withdrawal power_off earth_placed earth_removed gang_in gang_out
        works_train_out works_train_back clear_for_power power_on""",
    "events": """
        lift_or_lowering lining_deformed rail_harming_work lamp_change signalling_repair
        signal_head_moved new_signal""",
    "certificates/knowledge_test": "rule_for",
    "procedures/wheelset.measurement/followed_by": "wheelset.tyre_note",
    "procedures/wheelset.turning/followed_by": "wheelset.tyre_note",
    "procedures/escalator.examination/followed_by": "escalator.inspector_permit",
    "procedures/car.inspection/readings": _GRADED_FAULTS,
    "procedures/car.inspection/checks": _GRADED_FAULTS,
    "procedures/track.geometry/checks": "cross_level_speed twist_speed level_speed alignment_speed",
    "procedures/turnout.inspection/checks": "gauge_limit cross_level_speed",
    "procedures/train_stop.inspection/readings": "signal_distance_m",
    "procedures/train_stop.inspection/checks": "signal_distance",
}
ADDED = [(*at.split("/"), name) for at, names in _NAMES.items() for name in names.split()]
# Older items whose lists have grown.
GROWN = [
    ("events", "lift"),
    ("kinds", "turnout"),
    ("periods", "turnout_inspection"),
    ("procedures", "hanging_sign.check"),
]
LISTS = ("each", "procedures", "calls_for", "passport", "signers", "posts")
COMPONENTS = ("bogie", "traction_motor", "compressor", "coupler", "reservoir")
GROWN += [("kinds", key) for key in COMPONENTS]


def clear_the_way(data: dict[str, Any], own: Mapping[str, Any]) -> None:
    """Before a merge: drop each addition in whose name the file has a whole item of its own."""
    for path in ADDED:
        if {"label", "kinds"} <= _at(own, path).keys():
            del _at(data, path[:-1])[path[-1]]
    for key in COMPONENTS:
        if "label" in _at(own, ("kinds", key)):
            del data["kinds"][key], data["kinds"]["car"]["components"][key]


def give_way(data: dict[str, Any], own: Mapping[str, Any], mistake: KeyPath) -> bool:
    """Trim or drop the addition that the mistake lies in. False if it is the file's own mistake."""
    if not (gone := set(_removed(own))):
        return False
    gone |= {each[-1] for each in ADDED if len(each) == 2 and not _at(data, each)}
    concerned = (
        each
        for each in ADDED + GROWN
        if mistake[: len(each)] == each or (mistake == each[:-1] and each[-1] in gone)
    )
    path = next(concerned, None)
    if not (path and (item := _at(data, path))):
        return False
    for key in (item.keys() & LISTS) - _at(own, path).keys():
        kept = [name for name in item[key] if name not in gone]
        if kept and kept != item[key]:
            item[key] = kept
            return True
    if path in GROWN or _at(own, path):
        return False
    del _at(data, path[:-1])[path[-1]]
    return True


def _at(node: Any, path: KeyPath) -> dict[str, Any]:
    for key in path:
        node = node.get(key) if isinstance(node, dict) else None
    return node if isinstance(node, dict) else {}


def _removed(node: Mapping[str, Any]) -> Iterator[str]:
    for key, value in node.items():
        if value is None:
            yield key
        elif isinstance(value, dict):
            yield from _removed(value)
