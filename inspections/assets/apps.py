from django.apps import AppConfig


class AssetsConfig(AppConfig):
    name = "inspections.assets"

    def ready(self) -> None:
        from inspections.assets.fitting import FittingEntry, RemovalEntry
        from inspections.assets.incidents import IncidentEntry
        from inspections.assets.passports import PassportEntry
        from inspections.assets.registration import TransferEntry
        from inspections.assets.swaps import ReformingEntry, SwapEntry
        from inspections.journal.kinds import register_kinds

        register_kinds(FittingEntry, RemovalEntry, SwapEntry, ReformingEntry)
        register_kinds(TransferEntry, PassportEntry, IncidentEntry)
