from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

PASSWORD = "metro-demo"
FITTER = ("car_inspection", "wheelset_examination", "axle_testing")
FOREMAN = ("wheelset_inspection",)
TRAFFIC = ("train", "track", "turnout", "tunnel", "escalator")


@dataclass(frozen=True)
class Member:
    login: str
    name: "StrOrPromise"
    post: str
    unit: str
    certificates: tuple[str, ...] = ()
    reach: tuple[str, ...] = ("",)  # a post for each kind of other units' assets
    at_station: bool = False  # the post reaches all that stands at the first station


# Named by their work, since none of them is a real person.
CAST = (
    Member("fitter", _("Demo Fitter"), "fitter", "north", FITTER),
    Member("foreman", _("Demo Foreman"), "foreman", "north", FOREMAN),
    Member("als", _("Demo АЛС-АРС Technician"), "als_technician", "stock"),
    Member("driver", _("Demo Driver"), "driver", "north"),
    Member("acceptor", _("Demo Acceptor"), "acceptor", "stock"),
    Member("head", _("Demo Depot Head"), "depot_head", "stock"),
    Member("fitter2", _("Demo Fitter, South depot"), "fitter", "south", FITTER),
    Member("foreman2", _("Demo Foreman, South depot"), "foreman", "south", FOREMAN),
    Member("driver2", _("Demo Driver, South depot"), "driver", "south"),
    Member("trackman", _("Demo Track Worker"), "track_worker", "track"),
    Member("assistant", _("Demo Assistant Track Foreman"), "assistant_track_foreman", "track"),
    Member("roadmaster", _("Demo Track Foreman"), "track_foreman", "track", ("readiness_list",)),
    Member("district", _("Demo Head of the Track District"), "district_head", "track"),
    Member(
        "signals",
        _("Demo Senior Electromechanic"),
        "senior_electromechanic",
        "signals",
        reach=("turnout",),
    ),
    Member("station", _("Demo Station Master"), "station_master", "traffic", reach=("turnout",)),
    Member("escalators", _("Demo Escalator Operator"), "escalator_operator", "escalators"),
    Member("escalator-foreman", _("Demo Escalator Foreman"), "escalator_foreman", "escalators"),
    Member(
        "escalator-head", _("Demo Head of the Escalator District"), "district_head", "escalators"
    ),
    Member("duty", _("Demo Duty Officer"), "duty_officer", "traffic", at_station=True),
    Member("duty2", _("Demo Duty Officer, next shift"), "duty_officer", "traffic", at_station=True),
    Member("dispatcher", _("Demo Dispatcher"), "dispatcher", "traffic", reach=TRAFFIC),
    Member("chief", _("Demo Head of the Metro"), "metro_head", "metro"),
    Member("auditor", _("Demo Auditor"), "auditor", "metro"),
    Member("admin", _("Demo Administrator"), "administrator", "metro"),
)
