"""From an act's frozen content to a stored PDF/A."""

import hashlib
import logging
import math
import shutil
import time
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Any

import segno
from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation

from inspections.acts.models import Act, ActFile, Owed
from inspections.acts.pdf.layout import PHOTO_SCHEME, pdf_pieces
from inspections.attachments.models import stored_content
from inspections.database.jobs import claim
from inspections.files import unaltered_bytes, writing_file

logger = logging.getLogger(__name__)
BATCH = 20
MOST_IN_MEMORY = 16 * 2**20  # bytes; an act with many photos can be far larger
WHEN_ASKED_FOR = datetime(9000, 1, 1, tzinfo=UTC)


def act_html(act: Act) -> str:
    check_url = settings.METRO_URL + reverse("act-check", args=[act.uuid])
    qr_code = segno.make(check_url, error="m").svg_inline(omitsize=True, border=0)
    context = {"act": act.content, "check_url": check_url, "qr_code": qr_code}
    context["files"] = [(file, _photo(file)) for file in act.content["attachments"]]
    with translation.override(act.content["language"]):
        return render_to_string("acts/act.html", context | {"issued_at": act.issued_at})


def _photo(file: dict[str, Any]) -> dict[str, Any] | None:
    content = stored_content(file["sha256"]) if file["is_photo"] else None
    return {"url": PHOTO_SCHEME + file["sha256"], "bytes": len(content)} if content else None


def render_pdf(html: str) -> bytes:
    return b"".join(pdf_pieces(html))


def render_owed(*, now: datetime, seconds: float = math.inf) -> None:
    """The newest first, since someone is likely to be waiting for it."""
    stop_at = time.monotonic() + seconds
    for owed in Owed.objects.filter(next_attempt_at__lte=now).order_by("-act")[:BATCH]:
        if time.monotonic() > stop_at:
            return
        if claim(owed, until=(until := now + settings.METRO_RETRY)):
            try:
                _store(owed.act, _kept_claimed(owed, pdf_pieces(act_html(owed.act)), until))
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


def _kept_claimed(owed: Owed, pieces: Iterable[bytes], until: datetime) -> Iterator[bytes]:
    """A long act can take longer than the first claim lasts, and another worker would start it."""
    renewed = time.monotonic()
    for piece in pieces:
        if (spent := timedelta(seconds=time.monotonic() - renewed)) > settings.METRO_RETRY / 4:
            owed.next_attempt_at, until, renewed = until, until + spent, time.monotonic()
            claim(owed, until=until)
        yield piece


def _store(act: Act, pieces: Iterable[bytes]) -> None:
    # Drafted first, since the file's name holds its hash.
    with SpooledTemporaryFile(MOST_IN_MEMORY) as draft:
        hashed = hashlib.sha256()
        for piece in pieces:
            draft.write(piece)
            hashed.update(piece)
        digest = hashed.hexdigest()
        name = f"acts/{act.number // 1000}/{act.number}-{digest[:16]}.pdf"
        draft.seek(0)
        with writing_file(path_of(name)) as stream:
            shutil.copyfileobj(draft, stream)
    with transaction.atomic():
        ActFile.objects.get_or_create(act=act, defaults={"name": name, "sha256": digest})
        Owed.objects.filter(act=act).delete()


def path_of(name: str) -> Path:
    return Path(settings.MEDIA_ROOT) / name


def stored_pdf(file: ActFile) -> bytes | None:
    return unaltered_bytes(path_of(file.name), file.sha256)
