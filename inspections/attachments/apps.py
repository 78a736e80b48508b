from django.apps import AppConfig


class AttachmentsConfig(AppConfig):
    name = "inspections.attachments"

    def ready(self) -> None:
        from inspections.attachments.attaching import hashed_form
        from inspections.attachments.models import Attachment
        from inspections.journal.chain import CHAINED, Chained

        CHAINED["attachment"] = Chained(Attachment, hashed_form, "entry__journal", ("entry",))
