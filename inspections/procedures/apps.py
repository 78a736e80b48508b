from django.apps import AppConfig


class ProceduresConfig(AppConfig):
    name = "inspections.procedures"

    def ready(self) -> None:
        from inspections.journal.kinds import register_kinds
        from inspections.procedures.annulment import AnnulmentEntry
        from inspections.procedures.inspection import InspectionEntry

        register_kinds(InspectionEntry, AnnulmentEntry)
