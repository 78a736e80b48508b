"""The kinds of file that can be imported."""

from inspections.imports.importers import Importer
from inspections.imports.kinds.assets import Assets
from inspections.imports.kinds.components import Components
from inspections.imports.kinds.formations import Formations
from inspections.imports.kinds.job_cards import JobCards
from inspections.imports.kinds.last_service import LastService
from inspections.imports.kinds.mileage import Mileage
from inspections.imports.kinds.people import People
from inspections.imports.kinds.readings import Readings
from inspections.imports.kinds.stations import Stations
from inspections.imports.kinds.units import Units

# In the order in which a new metro needs them. A service adds its own in its `ready`.
IMPORTERS: dict[str, type[Importer]] = {
    importer.name: importer
    for importer in (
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
}
