from django.apps import AppConfig
from django.db.models.signals import post_migrate


class JournalConfig(AppConfig):
    name = "inspections.journal"

    def ready(self) -> None:
        from inspections.database.append_only import install_triggers
        from inspections.database.sealing import SEALERS
        from inspections.journal.kinds import register_kinds
        from inspections.journal.phoned_messages import PhonedMessageEntry
        from inspections.journal.seals import write_seal

        post_migrate.connect(install_triggers, sender=self)
        SEALERS.append(write_seal)
        register_kinds(PhonedMessageEntry)
