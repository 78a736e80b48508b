from inspections.register.models import Station
from inspections.web.filters import ById, OneOf, OnLine


class Escalators(OnLine):
    ON_PAGE = ("line", "station")
    station = OneOf(Station)
    unit = ById()
