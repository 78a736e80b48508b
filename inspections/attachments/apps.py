from django.apps import AppConfig


class AttachmentsConfig(AppConfig):
    name = "inspections.attachments"

    def ready(self) -> None:
        from inspections import plugins
        from inspections.attachments.attaching import hashed_form, verify_files
        from inspections.attachments.models import Attachment
        from inspections.journal import chain

        chained = chain.Chained(Attachment, hashed_form, "entry__journal", ("entry",))
        chain.KINDS["attachment"] = chained
        plugins.verifiers.append(verify_files)
