from django.apps import AppConfig


class DefectsConfig(AppConfig):
    name = "inspections.defects"

    def ready(self) -> None:
        from inspections.defects.faults import FaultEntry
        from inspections.defects.rejudgement import RejudgementEntry
        from inspections.defects.seen_again import SeenAgainEntry
        from inspections.journal.kinds import register_kinds

        register_kinds(FaultEntry, RejudgementEntry, SeenAgainEntry)
