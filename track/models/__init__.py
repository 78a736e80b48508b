from track.models.layouts import LayoutVersion, Placing
from track.models.orders import Closure, Report, SpeedWarning
from track.models.recordings import Profile, Recording, Rejudging
from track.models.windows import Booking, Earth, Window, WindowStep

__all__ = [
    "Booking",
    "Closure",
    "Earth",
    "LayoutVersion",
    "Placing",
    "Profile",
    "Recording",
    "Rejudging",
    "Report",
    "SpeedWarning",
    "Window",
    "WindowStep",
]
