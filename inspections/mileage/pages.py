"""The pages that enter running and earlier service."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.deadlines.models import Turn
from inspections.deadlines.schedule import periods_within
from inspections.journal.forms import asset_form_page, entry_being_corrected, load_asset
from inspections.mileage.inputs import LastServiceInput, MileageExtensionInput, RunInput
from inspections.mileage.meters import last_meter_reading
from inspections.mileage.turns import turns_of, unsettled_turns
from inspections.mileage.usage import usage_of, usage_text
from inspections.register.dates import time_text
from inspections.register.models import Asset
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
    figures = old.typed_details.as_json()
    for kept in [figures.pop("kept", ""), "confirmed", *figures.get("unknown", [])]:
        figures.pop(kept, None)
    return {
        **figures,
        "corrects": old.uuid,
        "ended_at": moment,
        "done_at": moment,
    }


def _turn_text(turn: Turn) -> str:
    words = {"time": time_text(turn.departs_at), "plan": usage_text(usage_of(turn.entry))}
    return _("left at %(time)s, planned as %(plan)s") % words


def run(request: HttpRequest, id: int, input_class: type[Input]) -> HttpResponse:
    asset = load_asset(request, id)
    initial = _figures_being_corrected(request, asset)
    now = access_for(request).now
    turns = [] if initial else list(unsettled_turns(asset).filter(departs_at__lte=now)[:30])
    named = request.POST.get("release") or request.GET.get("release", "")
    turns += [t for t in turns_of(asset)[:30] if str(t.entry.uuid) == named and t not in turns]
    # The turn that is over comes first: yesterday's figures are typed while today's is under way.
    over = next((turn.entry.uuid for turn in turns if turn.is_over(now)), "")
    initial["release"] = request.GET.get("release") or (over if input_class is RunInput else "")
    form = Form(request, input_class, target=asset, initial=initial)
    if request.method == "POST":
        input_class.require_right(request, asset)
        typed = request.POST.copy()
        typed["confirmed"] = typed.get("confirmed") or "false"  # a person can always be asked
        if entry := form.submit(typed):
            messages.success(request, input_class.done)
            return redirect(entry)
    form.options = {"release": [(turn.entry.uuid, _turn_text(turn)) for turn in turns] or None}
    if not (form.is_unconfirmed or request.POST.get("confirmed")):
        form.options["confirmed"] = None
    if "corrects" in initial:
        form.options["extra"] = None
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
