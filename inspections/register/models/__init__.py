from inspections.register.models.assets import Asset, Instrument
from inspections.register.models.changes import Change
from inspections.register.models.metro import Edition, Metro
from inspections.register.models.people import Appointment, Certificate, Person, Token
from inspections.register.models.places import Line, Station, Unit

__all__ = [
    "Appointment",
    "Asset",
    "Certificate",
    "Change",
    "Edition",
    "Instrument",
    "Line",
    "Metro",
    "Person",
    "Station",
    "Token",
    "Unit",
]
