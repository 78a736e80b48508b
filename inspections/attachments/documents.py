"""Manuals and drawings, for one asset or for every asset of its type."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any
from uuid import UUID

from django.core.files import File
from django.db.models import F, Q
from django.utils.translation import gettext as _

from inspections.attachments.attaching import cleaned_file, store_file
from inspections.attachments.models import Attachment
from inspections.journal.details import EntryDetails
from inspections.journal.kinds import EntryKind, Fact, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction, writing
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.names import fold
from inspections.rules.rulebook import TYPE
from inspections.rules.schema import Right


def add_document(
    *,
    id: UUID,
    asset: Asset,
    name: str,
    file: "File[Any]",
    author: Person,
    now: datetime,
    for_type: bool = False,
) -> Entry:
    """The file is the entry's attachment, under the entry's own id."""
    given = Submission(
        DocumentEntry, id, asset, DocumentEntry.Details(name=name, for_type=for_type)
    )
    attachment, content = cleaned_file(id, file, author, now)  # slow, so before the lock
    with writing(by=author, now=now, assets=[asset]):
        attachment.entry = entry = submit(given, by=author, now=now)
        store_file(attachment, content)
        return entry


class DocumentEntry(EntryKind):
    """Names a file as a manual or drawing. Annulling it takes that off the list."""

    key, right = "document", Right.REGISTER
    can_be_annulled, annulment_may_free = True, False

    class Details(EntryDetails):
        name: str
        for_type: bool
        type: str = ""
        type_key: str = ""  # the kind of asset, and its type as names are compared

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        asset = tx.asset_of(self.entry)
        if self.details.for_type:
            if not asset.passport.get(TYPE):
                raise InputError.at("for_type", _("Its passport names no type."))
            self.details.type, self.details.type_key = asset.passport[TYPE], _type_key(asset)

    def topic(self) -> object:
        return self.details.name

    def describe(self) -> Iterator[Fact]:
        return filled((_("For every asset of the type"), self.details.type))


def _type_key(asset: Asset) -> str:
    return f"{asset.kind} {fold(str(asset.passport.get(TYPE, '')))}"


def documents_of(asset: Asset) -> list[Attachment]:
    """Whoever sees the asset may read those of its type, whichever unit added them."""
    suited = Q(asset=asset) | Q(details__type_key=_type_key(asset))
    entries = Entry.objects.believed().filter(suited, kind=DocumentEntry.key)
    files = Attachment.objects.filter(entry__in=entries, uuid=F("entry__uuid"))
    return list(files.select_related("entry"))
