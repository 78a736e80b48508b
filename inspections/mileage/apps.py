from django.apps import AppConfig


class MileageConfig(AppConfig):
    name = "inspections.mileage"

    def ready(self) -> None:
        from inspections.journal.kinds import register_kinds
        from inspections.mileage.earlier_service import LastServiceEntry
        from inspections.mileage.extensions import MileageExtensionEntry
        from inspections.mileage.runs import RunEntry

        register_kinds(RunEntry, MileageExtensionEntry, LastServiceEntry)
