from track.models.layouts import LayoutVersion, Placing
from track.models.orders import Closure, Report, SpeedWarning
from track.models.recordings import Profile, Recording, Rejudging

__all__ = [
    "Closure",
    "LayoutVersion",
    "Placing",
    "Profile",
    "Recording",
    "Rejudging",
    "Report",
    "SpeedWarning",
]
