from django.apps import AppConfig


class TrackConfig(AppConfig):
    name = "track"

    def ready(self) -> None:
        from inspections.imports.kinds import IMPORTERS
        from inspections.journal.kinds import register_kinds
        from inspections.journal.locations import LOCATORS
        from inspections.journal.procedure_hooks import PROCEDURE_HOOKS, ProcedureHooks
        from inspections.journal.transaction import LISTENERS
        from inspections.offline.hooks import QUEUED_FORMS, WARNING_SOURCES
        from inspections.page_hooks import PAGE_HOOKS
        from inspections.printouts.rendering import PRINTOUT_CONTEXTS
        from inspections.work_orders.hooks import PLANNING_HOOKS
        from track.alerts import TrackAlert
        from track.closures import ClosingEntry, OpeningEntry
        from track.design import GEOMETRY
        from track.events import TrackEventEntry
        from track.importing import Design
        from track.keys import TRACK
        from track.layout_changes import LayoutEntry
        from track.locator import TrackLocator
        from track.morning import ReportLapses, TrackReportEntry
        from track.offline import FORMS, live_warnings
        from track.pages.hooks import TrackPages, sheet_drawing
        from track.planning import TrackPlanning
        from track.recordings.entries import RUN, RecordingEntry
        from track.recordings.rejudging import RejudgingQueue
        from track.warnings.ending import CancellationEntry, TrainsPassedEntry
        from track.warnings.requests import WarningEntry, warn_first_train
        from track.warnings.slip import slip_context
        from track.window import earths, passages, power, requests
        from track.window.labels import night_context

        register_kinds(LayoutEntry, RecordingEntry, TrackEventEntry, TrackReportEntry)
        register_kinds(WarningEntry, CancellationEntry, TrainsPassedEntry)
        register_kinds(ClosingEntry, OpeningEntry)
        register_kinds(requests.WindowRequestEntry, requests.WithdrawalEntry)
        register_kinds(power.PowerOffEntry, power.ClearanceEntry, power.PowerOnEntry)
        register_kinds(earths.EarthPlacedEntry, earths.EarthRemovedEntry)
        register_kinds(passages.GangInEntry, passages.GangOutEntry)
        register_kinds(passages.WorksTrainOutEntry, passages.WorksTrainBackEntry)
        LISTENERS.extend([ReportLapses(), TrackAlert(), RejudgingQueue()])
        LOCATORS[TRACK] = TrackLocator.of
        PROCEDURE_HOOKS[RUN] = ProcedureHooks(form_route="track-upload")
        PROCEDURE_HOOKS["turnout.after_trailing"] = ProcedureHooks(on_completion=warn_first_train)
        for key in (GEOMETRY, "contact_rail.geometry", "rail.wear"):
            PROCEDURE_HOOKS[key] = ProcedureHooks(sheet_drawing=sheet_drawing)
        IMPORTERS[Design.name] = Design
        PRINTOUT_CONTEXTS["slip"] = slip_context
        PRINTOUT_CONTEXTS["night"] = night_context
        QUEUED_FORMS.update(FORMS)
        WARNING_SOURCES.append(live_warnings)
        PLANNING_HOOKS.append(TrackPlanning())
        PAGE_HOOKS.append(TrackPages())
