"""The rulebook's kinds of asset that this service gives a meaning."""

TRACK, TURNOUT, TUNNEL = "track", "turnout", "tunnel"
PLACEABLE = (TURNOUT, TUNNEL, "surface_structure", "train_stop", "track_circuit")
WARNED_OF = (TRACK, TURNOUT, TUNNEL)
TRAINS_PASSED = "trains_passed"  # a kind of entry
RAIL_WEAR, SURFACING = "rail.wear", "track.surfacing"  # procedures
