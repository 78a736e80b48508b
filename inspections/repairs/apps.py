from django.apps import AppConfig


class RepairsConfig(AppConfig):
    name = "inspections.repairs"

    def ready(self) -> None:
        from inspections.journal.kinds import register_kinds
        from inspections.repairs.orders import RepairDateEntry, ScrappingEntry, VoidEntry
        from inspections.repairs.repairs import RepairEntry

        register_kinds(RepairEntry, VoidEntry, RepairDateEntry, ScrappingEntry)
