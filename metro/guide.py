"""A crew's quick guide."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from inspections.journal.columns import verdict_badge
from inspections.rules.schema import Verdict


@login_not_required
def guide(request: HttpRequest) -> HttpResponse:
    meanings = {
        Verdict.FIT: _("Every reading is within its limit."),
        Verdict.DEFECT: _("It may run, and must be repaired by a set date."),
        Verdict.RESTRICTED: _("It may run only under the restriction shown."),
        Verdict.INCOMPLETE: _("Something is missing. It is blocked until you record it in full."),
        Verdict.UNFIT: _("It is blocked from the moment you save, signed or not."),
    }
    verdicts = [(verdict_badge(verdict), meaning) for verdict, meaning in meanings.items()]
    return render(request, "guide.html", {"verdicts": verdicts})
