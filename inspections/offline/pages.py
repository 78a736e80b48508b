"""The app's shell and service worker, which hold nobody's data; and sheets of tags."""

import hashlib
import json
from functools import cache
from pathlib import Path

import segno
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.utils.translation import gettext as _

from inspections.assets import filters
from inspections.database.ordering import by_number
from inspections.errors import Refused
from inspections.offline.queued_forms import every_form
from inspections.register.access import in_scope
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.web.requests import access_for

MOST_TAGS = 630  # thirty sheets


@login_not_required
def app(request: HttpRequest) -> HttpResponse:
    return HttpResponse(render_to_string("offline/app.html"))


@cache
def _worker_script() -> str:
    """It names a hash of all that it caches, so any change there makes phones fetch it all anew."""
    folder = Path(settings.PACKAGE_DIR) / "static"
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    digest = hashlib.sha256(render_to_string("offline/app.html").encode())
    for path in files:
        digest.update(path.read_bytes())
    release = {
        "version": digest.hexdigest()[:16],
        "files": [static(path.relative_to(folder).as_posix()) for path in files],
        "forms": [form.page for form in every_form().values()],
    }
    return f"const RELEASE = {json.dumps(release)};\n{render_to_string('offline/worker.js')}"


@login_not_required
def worker(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_worker_script(), "text/javascript", headers={"Cache-Control": "no-cache"})


def tags(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    rows = in_scope(Asset.objects.exclude(status=Asset.Status.SCRAPPED), access)
    rows = filters.Assets(request.GET, rows.order_by("kind", *by_number()), request=request).qs
    if len(assets := rows.select_related("station")[: MOST_TAGS + 1]) > MOST_TAGS:
        message = _("At most %(n)s tags are printed at once. Narrow the list of assets.")
        raise Refused("too_many", message % {"n": MOST_TAGS})

    def code(asset: Asset) -> str:
        address = settings.METRO_URL + asset.get_absolute_url()
        return segno.make(address, error="q").svg_inline(omitsize=True, light="#fff")

    labels = [(asset_label(access.rulebook, asset), asset, code(asset)) for asset in assets]
    return render(request, "offline/tags.html", {"title": _("Tags"), "labels": labels})
