from track.models.layouts import LayoutVersion, Placing
from track.models.orders import Closure, Report, SpeedWarning
from track.models.rails import LaidRail
from track.models.recordings import Profile, Recording, Rejudging, Roughness
from track.models.windows import Booking, Earth, Window, WindowStep

__all__ = [
    "Booking",
    "Closure",
    "Earth",
    "LaidRail",
    "LayoutVersion",
    "Placing",
    "Profile",
    "Recording",
    "Rejudging",
    "Report",
    "Roughness",
    "SpeedWarning",
    "Window",
    "WindowStep",
]
