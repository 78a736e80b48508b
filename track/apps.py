from django.apps import AppConfig


class TrackConfig(AppConfig):
    name = "track"

    def ready(self) -> None:
        from inspections.imports.importers import IMPORTERS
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
        from track.events import TrackEventEntry, call_for_recording
        from track.importing import Design
        from track.keys import RAIL_WEAR, SURFACING, TRACK
        from track.layout_changes import LayoutEntry
        from track.locator import TrackLocator
        from track.morning import ReportLapses, TrackReportEntry
        from track.offline import FORMS, live_warnings
        from track.pages.hooks import TrackPages, sheet_drawing
        from track.planning import TrackPlanning
        from track.rails.book import rail_book_context
        from track.rails.flaws import FlawEntry
        from track.rails.importing import Rails
        from track.rails.laying import RailsEntry
        from track.rails.replacement import ReplacementEntry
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
        register_kinds(RailsEntry, FlawEntry, ReplacementEntry)
        LISTENERS.extend([ReportLapses(), TrackAlert(), RejudgingQueue()])
        LOCATORS[TRACK] = TrackLocator.of
        PROCEDURE_HOOKS[RUN] = ProcedureHooks(form_route="track-upload")
        PROCEDURE_HOOKS["turnout.after_trailing"] = ProcedureHooks(on_completion=warn_first_train)
        for key in (GEOMETRY, "contact_rail.geometry", RAIL_WEAR):
            PROCEDURE_HOOKS[key] = ProcedureHooks(sheet_drawing=sheet_drawing)
        PROCEDURE_HOOKS[SURFACING] = ProcedureHooks(on_completion=call_for_recording)
        IMPORTERS[Design.name], IMPORTERS[Rails.name] = Design, Rails
        PRINTOUT_CONTEXTS["defective_rails"] = rail_book_context
        PRINTOUT_CONTEXTS["slip"] = slip_context
        PRINTOUT_CONTEXTS["night"] = night_context
        QUEUED_FORMS.update(FORMS)
        WARNING_SOURCES.append(live_warnings)
        PLANNING_HOOKS.append(TrackPlanning())
        PAGE_HOOKS.append(TrackPages())
