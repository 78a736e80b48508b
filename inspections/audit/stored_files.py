"""Check the files that the journals name."""

from collections.abc import Iterator

from inspections.acts.models import Act, ActFile, Owed
from inspections.acts.rendering import stored_pdf
from inspections.attachments.models import Attachment, stored_content
from inspections.audit.journals import Verification
from inspections.journal.details import UnreadableDetails
from inspections.journal.kinds import ENTRY_KINDS, EntryWithFiles
from inspections.journal.models import Entry


def verify_act_files() -> Iterator[Verification]:
    files = ActFile.objects.select_related("act").defer("act__content").order_by("act__number")
    for file in files.iterator():
        if stored_pdf(file) is None:
            yield Verification(
                f"act {file.act.number}", problem=f"{file.name} is missing or was altered"
            )
    for act in (
        Act.objects.filter(file=None).exclude(id__in=Owed.objects.values("act")).only("number")
    ):
        yield Verification(f"act {act.number}", problem="its PDF is neither stored nor owed")


def verify_attachments() -> Iterator[Verification]:
    for attachment in Attachment.objects.iterator():
        if stored_content(attachment.sha256) is None:
            yield Verification(
                f"attachment {attachment.uuid}", problem="it is missing or was altered"
            )


def verify_entry_files() -> Iterator[Verification]:
    for key, kind in ENTRY_KINDS.items():
        if issubclass(kind, EntryWithFiles):
            entries = Entry.objects.filter(kind=key).select_related("journal__unit")
            for entry in entries.iterator(50):
                try:
                    problems = list(kind(entry).alterations())
                except UnreadableDetails:
                    problems = ["its details were altered"]
                yield from (Verification(f"{key} {entry}", problem=each) for each in problems)
