from django.apps import AppConfig


class TrackConfig(AppConfig):
    name = "track"

    def ready(self) -> None:
        from inspections.imports.kinds import IMPORTERS
        from inspections.journal.kinds import register_kinds
        from inspections.journal.locations import LOCATORS
        from inspections.journal.procedure_hooks import PROCEDURE_HOOKS, ProcedureHooks
        from inspections.journal.transaction import LISTENERS
        from inspections.page_hooks import PAGE_HOOKS
        from inspections.printouts.rendering import PRINTOUT_CONTEXTS
        from track.alerts import TrackAlert
        from track.closures import ClosingEntry, OpeningEntry
        from track.events import TrackEventEntry
        from track.importing import Design
        from track.keys import TRACK
        from track.layout_changes import LayoutEntry
        from track.locator import TrackLocator
        from track.morning import ReportLapses, TrackReportEntry
        from track.pages.hooks import TrackPages
        from track.recordings.entries import RUN, RecordingEntry
        from track.recordings.rejudging import RejudgingQueue
        from track.warnings.ending import CancellationEntry, TrainsPassedEntry
        from track.warnings.requests import WarningEntry, warn_first_train
        from track.warnings.slip import slip_context

        register_kinds(LayoutEntry, RecordingEntry, TrackEventEntry, TrackReportEntry)
        register_kinds(WarningEntry, CancellationEntry, TrainsPassedEntry)
        register_kinds(ClosingEntry, OpeningEntry)
        LISTENERS.extend([ReportLapses(), TrackAlert(), RejudgingQueue()])
        LOCATORS[TRACK] = TrackLocator.of
        PROCEDURE_HOOKS[RUN] = ProcedureHooks(form_route="track-upload")
        PROCEDURE_HOOKS["turnout.after_trailing"] = ProcedureHooks(on_completion=warn_first_train)
        IMPORTERS[Design.name] = Design
        PRINTOUT_CONTEXTS["slip"] = slip_context
        PAGE_HOOKS.append(TrackPages())
