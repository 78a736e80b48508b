from django.apps import AppConfig


class DutyConfig(AppConfig):
    name = "inspections.duty"

    def ready(self) -> None:
        from inspections.duty.alerts import DenialAlert
        from inspections.duty.handover import HandoverEntry
        from inspections.duty.outages import (
            IsolationEntry,
            MaintenanceEntry,
            RestorationEntry,
            ReturnToServiceEntry,
        )
        from inspections.duty.pages import DutyPages
        from inspections.duty.printing import station_journal
        from inspections.journal.kinds import register_kinds
        from inspections.journal.transaction import LISTENERS
        from inspections.page_hooks import PAGE_HOOKS
        from inspections.printouts.rendering import PRINTED_BOOKS

        register_kinds(IsolationEntry, RestorationEntry, MaintenanceEntry, ReturnToServiceEntry)
        register_kinds(HandoverEntry)
        PRINTED_BOOKS["station_journal"] = station_journal
        LISTENERS.append(DenialAlert())
        PAGE_HOOKS.append(DutyPages())
