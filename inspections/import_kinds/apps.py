from django.apps import AppConfig


class ImportKindsConfig(AppConfig):
    name = "inspections.import_kinds"

    def ready(self) -> None:
        from inspections.import_kinds.assets import Assets
        from inspections.import_kinds.components import Components
        from inspections.import_kinds.formations import Formations
        from inspections.import_kinds.job_cards import JobCards
        from inspections.import_kinds.last_service import LastService
        from inspections.import_kinds.mileage import Mileage
        from inspections.import_kinds.people import People
        from inspections.import_kinds.stations import Stations
        from inspections.import_kinds.units import Units
        from inspections.imports.importers import IMPORTERS
        from inspections.imports.readings import Readings

        # In the order in which a new metro needs them, and before those of the services.
        own = (
            Units,
            Stations,
            People,
            Assets,
            Formations,
            Components,
            LastService,
            Mileage,
            Readings,
            JobCards,
        )
        ordered = {importer.name: importer for importer in own} | IMPORTERS
        IMPORTERS.clear()
        IMPORTERS.update(ordered)
