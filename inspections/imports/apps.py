from functools import partial

from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "inspections.imports"

    def ready(self) -> None:
        from inspections import plugins
        from inspections.imports import crediting, exporting, processing
        from inspections.imports.kinds import assets, people, readings, running, stations
        from inspections.journal.models.entries import IMPORT

        in_order = (
            *(stations.Stations, people.People, assets.Assets, assets.Formations),
            *(running.LastService, running.Mileage, readings.Readings),
        )
        services = dict(plugins.importers)
        plugins.importers.clear()
        plugins.importers |= {importer.name: importer for importer in in_order} | services
        for name in ("stations", "people", "assets"):
            plugins.exporters[name] = partial(exporting.register_sheet, name)
        plugins.exporters["entries"] = exporting.entries_sheet
        plugins.effects[IMPORT] = crediting.credit_import
        plugins.entry_facts[IMPORT] = crediting.import_facts
        plugins.entry_links[IMPORT] = crediting.import_links
        plugins.annullable.add(IMPORT)
        plugins.on_annulment[IMPORT] = crediting.withdraw_import
        plugins.on_rejection[IMPORT] = crediting.reject_import
        plugins.verifiers.append(processing.verify_imports)
