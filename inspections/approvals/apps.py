from django.apps import AppConfig


class ApprovalsConfig(AppConfig):
    name = "inspections.approvals"

    def ready(self) -> None:
        from inspections.approvals.entries import RegisterChangeEntry
        from inspections.journal.kinds import register_kinds

        register_kinds(RegisterChangeEntry)
