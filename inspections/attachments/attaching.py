"""Add a photo or a file to an entry or a defect, as an event of that entry's journal."""

import hashlib
from datetime import datetime
from pathlib import PurePosixPath
from typing import Any
from uuid import UUID

from django.core.files import File
from django.utils.translation import gettext as _

from inspections.attachments.cleaning import MOST_MEGABYTES, clean
from inspections.attachments.models import PHOTO, Attachment, path_of
from inspections.defects.models import Defect
from inspections.errors import Refused
from inspections.files import printable_name, writing_file
from inspections.journal import chain
from inspections.journal.models import Entry
from inspections.journal.transaction import writing
from inspections.register.access import Access, access_of
from inspections.register.models import Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right

MOST_TO_AN_ENTRY = 30


def may_attach(access: Access, entry: Entry) -> bool:
    is_own = entry.author_id == access.person.id and entry.next_role  # wherever its asset is now
    return bool(is_own and access.may(Right.REPORT)) or access.may(
        Right.REPORT, entry.asset or entry.journal.unit
    )


def attach_file(
    *,
    id: UUID,
    file: "File[Any]",
    author: Person,
    now: datetime,
    entry: Entry | None = None,
    defect: Defect | None = None,
) -> Attachment:
    if (entry is None) == (defect is None) or not (entry := defect.entry if defect else entry):
        raise InputError.at("entry", _("Name either an entry or a defect."))
    access_of(author, now).require(Right.REPORT, entry.asset or entry.journal.unit)
    attachment, content = cleaned_file(id, file, author, now)  # slow, so before the lock
    attachment.entry, attachment.defect = entry, defect
    with writing(by=author, now=now, units=[entry.journal.unit]):
        return store_file(attachment, content)


def cleaned_file(
    id: UUID, file: "File[Any]", author: Person, now: datetime
) -> tuple[Attachment, bytes]:
    """An attachment that has no entry yet, and the bytes to keep."""
    sent = file.read(MOST_MEGABYTES * 1024 * 1024 + 1)
    content, media_type = clean(sent)
    stem = PurePosixPath(printable_name(file.name)).stem[:190]
    attachment = Attachment(
        uuid=id,
        name=f"{stem or 'file'}.{'jpg' if media_type == PHOTO else 'pdf'}",
        media_type=media_type,
        size=len(content),
        sha256=hashlib.sha256(content).hexdigest(),
        sent_sha256=hashlib.sha256(sent).hexdigest(),
        author=author,
        author_name=author.name,
        added_at=now,
    )
    return attachment, content


def store_file(attachment: Attachment, content: bytes) -> Attachment:
    """The caller holds the lock of its entry's unit."""
    if first := Attachment.objects.filter(uuid=attachment.uuid).first():
        if _request(first) != _request(attachment):
            raise Refused("conflict", _("Another file was uploaded under this id."))
        return first
    if attachment.entry.attachments.filter(defect=attachment.defect).count() >= MOST_TO_AN_ENTRY:
        message = _("An entry or a defect takes %(n)s files.") % {"n": MOST_TO_AN_ENTRY}
        raise InputError.at("file", message)
    with writing_file(path_of(attachment.sha256)) as stream:
        stream.write(content)
    chain.append(attachment.entry.journal, "attachment", [attachment])
    return attachment


def _request(attachment: Attachment) -> tuple[object, ...]:
    return attachment.entry_id, attachment.defect_id, attachment.author_id, attachment.sent_sha256


def hashed_form(attachment: Attachment) -> dict[str, Any]:
    return {
        "id": str(attachment.uuid),
        "entry": str(attachment.entry.uuid),
        "number": attachment.entry.number,
        "defect": attachment.defect_id,
        "name": attachment.name,
        "media_type": attachment.media_type,
        "size": attachment.size,
        "sha256": attachment.sha256,
        "request": attachment.sent_sha256,
        "author": {"id": attachment.author_id, "name": attachment.author_name},
        "added_at": chain.instant(attachment.added_at),
    }
