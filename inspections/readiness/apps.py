from django.apps import AppConfig


class ReadinessConfig(AppConfig):
    name = "inspections.readiness"

    def ready(self) -> None:
        from inspections.journal.kinds import register_kinds
        from inspections.journal.transaction import LISTENERS
        from inspections.readiness.holds import HoldEntry, LiftingEntry
        from inspections.readiness.permits import PermitEntry, PermitsEnd
        from inspections.readiness.waivers import WaiverEntry

        register_kinds(HoldEntry, LiftingEntry, PermitEntry, WaiverEntry)
        LISTENERS.append(PermitsEnd())
