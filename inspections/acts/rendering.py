"""From an act's frozen content to a stored PDF/A."""

import hashlib
import logging
import math
import time
from base64 import b64encode
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import segno
from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation

from inspections.acts.models import Act, ActFile, Owed
from inspections.attachments.models import stored_content
from inspections.database.jobs import claim
from inspections.files import unaltered_bytes, writing_file

logger = logging.getLogger(__name__)
BATCH = 20
WHEN_ASKED_FOR = datetime(9000, 1, 1, tzinfo=UTC)


def act_html(act: Act) -> str:
    check_url = settings.METRO_URL + reverse("act-check", args=[act.uuid])
    qr_code = segno.make(check_url, error="m").svg_inline(omitsize=True, border=0)
    context = {"act": act.content, "check_url": check_url, "qr_code": qr_code}
    context["files"] = [(file, _inline(file)) for file in act.content["attachments"]]
    with translation.override(act.content["language"]):
        return render_to_string("acts/act.html", context | {"issued_at": act.issued_at})


def _inline(file: dict[str, Any]) -> str:
    content = stored_content(file["sha256"]) if file["is_photo"] else None
    return f"data:image/jpeg;base64,{b64encode(content).decode()}" if content else ""


def render_pdf(html: str) -> bytes:
    import weasyprint  # large, and web processes never need it

    # Styles, drawings and photos are inline, so the renderer may open no file or address.
    fetcher = weasyprint.URLFetcher(allowed_protocols=["data"])
    return bytes(
        weasyprint.HTML(string=html, url_fetcher=fetcher).write_pdf(pdf_variant="pdf/a-3u")
    )


def render_owed(*, now: datetime, seconds: float = math.inf) -> None:
    """The newest first, since someone is likely to be waiting for it."""
    stop_at = time.monotonic() + seconds
    for owed in Owed.objects.filter(next_attempt_at__lte=now).order_by("-act")[:BATCH]:
        if time.monotonic() > stop_at:
            return
        if claim(owed, until=now + settings.METRO_RETRY):
            try:
                _store(owed.act, render_pdf(act_html(owed.act)))
            except Exception:  # one act that cannot be rendered must not hold up the rest
                logger.exception("Act %s was not rendered", owed.act.number)


def leave_until_asked_for(*, but: int) -> None:
    """For a demo's history, whose PDFs would keep the worker busy for many minutes."""
    newest = list(Owed.objects.order_by("-act").values_list("act", flat=True)[:but])
    Owed.objects.exclude(act__in=newest).update(next_attempt_at=WHEN_ASKED_FOR)


def ask_for(act: Act, now: datetime) -> None:
    """After the commit, since a page is read in a transaction that cannot write."""
    left = Owed.objects.filter(act=act, next_attempt_at=WHEN_ASKED_FOR)
    if not hasattr(act, "file") and left.exists():
        transaction.on_commit(lambda: left.update(next_attempt_at=now))


def _store(act: Act, pdf: bytes) -> None:
    digest = hashlib.sha256(pdf).hexdigest()
    name = f"acts/{act.number // 1000}/{act.number}-{digest[:16]}.pdf"
    with writing_file(path_of(name)) as stream:
        stream.write(pdf)
    with transaction.atomic():
        ActFile.objects.get_or_create(act=act, defaults={"name": name, "sha256": digest})
        Owed.objects.filter(act=act).delete()


def path_of(name: str) -> Path:
    return Path(settings.MEDIA_ROOT) / name


def stored_pdf(file: ActFile) -> bytes | None:
    return unaltered_bytes(path_of(file.name), file.sha256)
