"""The pages that enter running and earlier service."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.deadlines.schedule import periods_within
from inspections.journal.forms import asset_form_page, entry_being_corrected, load_asset
from inspections.mileage.inputs import LastServiceInput, MileageExtensionInput
from inspections.mileage.meters import last_meter_reading
from inspections.mileage.runs import planned_runs
from inspections.mileage.usage import usage_of
from inspections.register.dates import time_text
from inspections.register.models import Asset
from inspections.rules.numbers import decimal_text
from inspections.rules.periods import Usage
from inspections.rules.wording import number_text, period_text
from inspections.web.forms import Form
from inspections.web.inputs import Input, labelled
from inspections.web.requests import access_for


def mileage_extension(request: HttpRequest, id: int) -> HttpResponse:
    rulebook, asset = access_for(request).rulebook, load_asset(request, id)
    options = [
        (key, f"{period.label}: {period_text(period)}")
        for key, period in periods_within(asset, rulebook).items()
        if period.can_be_extended
    ]
    form = Form(request, MileageExtensionInput, target=asset, options={"period": options})
    return asset_form_page(form, asset)


def _figures_being_corrected(request: HttpRequest, asset: Asset) -> dict[str, Any]:
    if (old := entry_being_corrected(request, asset)) is None:
        return {}
    moment = f"{timezone.localtime(old.performed_at):%Y-%m-%dT%H:%M}"
    return {
        **old.typed_details.as_json(),
        "corrects": old.uuid,
        "ended_at": moment,
        "done_at": moment,
    }


def _figures(usage: Usage) -> dict[str, str]:
    return {"hours": decimal_text(usage.hours), "km": decimal_text(usage.km)}


def run(request: HttpRequest, id: int, input_class: type[Input]) -> HttpResponse:
    asset = load_asset(request, id)
    initial = _figures_being_corrected(request, asset)
    planned = [
        (
            release.uuid,
            _("the release of %(time)s: %(hours)s h, %(km)s km")
            % {**_figures(usage_of(release)), "time": time_text(release.recorded_at)},
        )
        for release in ([] if initial else planned_runs(asset)[:30])
    ]
    initial["release"] = planned[0][0] if planned else ""
    form = Form(request, input_class, target=asset, initial=initial)
    form.options = {"release": planned or None}
    note = ""
    if last := last_meter_reading(asset):
        words = {"km": number_text(last.km), "time": time_text(last.read_at)}
        note = _("Last meter reading: %(km)s km, %(time)s.") % words
    return asset_form_page(form, asset, note=note)


def last_service(request: HttpRequest, id: int) -> HttpResponse:
    rulebook, asset = access_for(request).rulebook, load_asset(request, id)
    periods = periods_within(asset, rulebook).values()
    suitable = {key: rulebook.procedures[key] for period in periods for key in period.procedures}
    form = Form(request, LastServiceInput, target=asset)
    form.initial = _figures_being_corrected(request, asset)
    form.options = {"procedure": labelled(suitable)}
    return asset_form_page(form, asset)
