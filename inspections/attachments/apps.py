from django.apps import AppConfig


class AttachmentsConfig(AppConfig):
    name = "inspections.attachments"

    def ready(self) -> None:
        from inspections.attachments.attaching import hashed_form
        from inspections.attachments.documents import DocumentEntry
        from inspections.attachments.models import Attachment
        from inspections.journal.chain import CHAINED, Chained
        from inspections.journal.kinds import register_kinds

        CHAINED["attachment"] = Chained(Attachment, hashed_form, "entry__journal", ("entry",))
        register_kinds(DocumentEntry)
