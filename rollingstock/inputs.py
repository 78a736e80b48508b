from django.utils.translation import gettext_lazy as _

from inspections.web.inputs import Number, Signed, fingerprint
from rollingstock.release import release_train


class ReleaseInput(Signed):
    title = _("Release for service")
    intro = _("The planned hours and distance count as run until the real figures are entered.")
    write, target_as = release_train, "train"
    seen = fingerprint()
    hours = Number(label=_("Planned hours"), required=False)
    km = Number(label=_("Planned distance, km"), required=False)
