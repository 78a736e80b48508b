from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

PASSWORD = "metro-demo"


@dataclass(frozen=True)
class Member:
    login: str
    name: "StrOrPromise"
    post: str
    unit: str
    certificates: tuple[str, ...] = ()


# Named by their work, since none of them is a real person.
CAST = (
    Member(
        "fitter", _("Demo Fitter"), "fitter", "north", ("car_inspection", "wheelset_examination")
    ),
    Member("foreman", _("Demo Foreman"), "foreman", "north"),
    Member("als", _("Demo АЛС-АРС Technician"), "als_technician", "north"),
    Member("driver", _("Demo Driver"), "driver", "north"),
    Member("fitter2", _("Demo Fitter, South depot"), "fitter", "south", ("car_inspection",)),
    Member("foreman2", _("Demo Foreman, South depot"), "foreman", "south"),
    Member("escalators", _("Demo Escalator Operator"), "escalator_operator", "escalators"),
    Member("dispatcher", _("Demo Dispatcher"), "dispatcher", "traffic"),
    Member("chief", _("Demo Chief Engineer"), "metro_head", "metro"),
    Member("auditor", _("Demo Auditor"), "auditor", "metro"),
    Member("admin", _("Demo Administrator"), "administrator", "metro"),
)
