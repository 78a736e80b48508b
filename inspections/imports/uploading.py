"""What a person does to an import. The worker does the rest."""

import hashlib
from collections.abc import Mapping
from datetime import datetime
from typing import Any
from uuid import UUID

from django.core.files import File
from django.utils.translation import gettext as _

from inspections.errors import Forbidden, Refused
from inspections.files import printable_name, writing_file
from inspections.imports.importers import IMPORTERS, Importer
from inspections.imports.models import Import
from inspections.imports.reading import LAYOUT, columns_of
from inspections.register.access import Access, access_of
from inspections.register.changes import require_known
from inspections.register.models import Person, Unit
from inspections.rules.errors import InputError, Problem, Unconfirmed
from inspections.rules.language import current_language
from inspections.tables.errors import TableError
from inspections.tables.limits import check_size

State = Import.State


def importer_for(job: Import, access: Access) -> Importer:
    require_known("kind", job.kind, IMPORTERS)
    importer = IMPORTERS[job.kind]
    job.variant = job.variant or importer.usual_variant
    require_known("variant", job.variant, dict(importer.variants(access.rulebook)))
    return importer(job, access)


def upload_import(
    *,
    id: UUID,
    kind: str,
    unit: Unit,
    file: "File[Any]",
    author: Person,
    now: datetime,
    variant: str = "",
    options: Mapping[str, Any] | None = None,
) -> Import:
    name = printable_name(file.name)
    job = Import(uuid=id, kind=kind, variant=variant, unit=unit, author=author, file_name=name)
    access, job.options = access_of(author, now), dict(options or {})
    access.require(importer_for(job, access).right, unit)
    try:
        check_size(file.size)
    except TableError as error:
        raise InputError.at("file", str(error)) from None
    digest = hashlib.sha256()
    for block in file.chunks():
        digest.update(block)
    job.sha256, job.uploaded_at, job.language = digest.hexdigest(), now, current_language()
    if first := Import.objects.filter(uuid=id).first():
        if (first.author_id, first.sha256, first.kind) != (author.id, job.sha256, kind):
            raise Refused("conflict", _("Another file was uploaded under this id."))
        return first
    with writing_file(job.original) as stream:
        stream.writelines(file.chunks())
    job.save()
    return job


def _change(job: Import, author: Person, when: tuple[str, ...], **values: Any) -> Import:
    if job.author_id != author.id:
        raise Forbidden("forbidden", _("Only the person who uploaded a file goes on with it."))
    job.progress_file.unlink(missing_ok=True)
    if not Import.objects.filter(id=job.id, state__in=when).update(problem="", **values):
        raise Refused("busy", _("This import has moved on meanwhile. Look at it again."))
    return Import.objects.get(id=job.id)


def settle_import(
    *,
    job: Import,
    options: Mapping[str, Any],
    columns: Mapping[str, int],
    fixed: Mapping[str, str],
    author: Person,
    now: datetime,
) -> Import:
    """With another layout, it is read again and its columns guessed anew."""
    waiting = (State.MAPPING, State.CHECKED)
    options = {key: value for key, value in options.items() if value not in (None, "")}
    if job.preview is None or any(options.get(key) != job.options.get(key) for key in LAYOUT):
        options.pop("unused", None)  # the columns may be others now
        return _change(job, author, waiting, state=State.READING, options=options, summary=None)
    job.options, job.columns, job.fixed = (
        options,
        dict(columns),
        {k: v for k, v in fixed.items() if v.strip()},
    )
    try:
        columns_of(importer_for(job, access_of(author, now)))
    except TableError as error:
        raise InputError.at("", str(error)) from None
    chosen = {"options": job.options, "columns": job.columns, "fixed": job.fixed}
    return _change(job, author, waiting, state=State.CHECKING, summary=None, **chosen)


def apply_import(*, job: Import, author: Person, confirmed: bool | None = None) -> Import:
    """With `confirmed=False` unlikely figures are asked about too; with None, only surprises."""
    if job.state in (State.APPLYING, State.APPLIED):  # a double click
        return job
    if not job.can_be_applied:
        raise Refused(
            "not_checked", _("Only a file that was checked, and has no bad row, is applied.")
        )
    asked = job.summary.get("surprises") or (confirmed is False and job.summary.get("unlikely"))
    if asked and not confirmed and job.author_id == author.id:
        message = _("This file has surprises. Look at them, and then confirm them.")
        raise Unconfirmed(Problem("confirmed", message))
    return _change(job, author, (State.CHECKED,), state=State.APPLYING)
