from django.apps import AppConfig


class JobCardsConfig(AppConfig):
    name = "inspections.job_cards"

    def ready(self) -> None:
        from inspections.job_cards.changes import JobCardEntry
        from inspections.journal.kinds import register_kinds

        register_kinds(JobCardEntry)
