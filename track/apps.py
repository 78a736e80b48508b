from django.apps import AppConfig


class TrackConfig(AppConfig):
    name = "track"

    def ready(self) -> None:
        from inspections import plugins
        from track import alerts, closures, events, laying_out, morning
        from track.importing import Design
        from track.kinds import TRACK
        from track.pages import links, tracks, turnouts
        from track.pages import warnings as warning_pages
        from track.recordings import describing, entering, files, rejudging
        from track.ruler import TrackRuler
        from track.warnings import describing as warning_words
        from track.warnings import ending, requesting, slip

        plugins.importers[Design.name] = Design
        plugins.rulers[TRACK] = TrackRuler.of
        plugins.effects |= {
            "layout": laying_out.adopt_layout,
            "recording": entering.credit_recording,
            "warning": requesting.order_warning,
            "cancellation": ending.end_warning,
            "trains_passed": ending.end_warning,
            "closing": closures.close,
            "opening": closures.reopen,
            "track_report": morning.put_in_force,
        }
        plugins.entry_facts |= {
            "layout": laying_out.layout_changes,
            "recording": describing.recording_facts,
            "event": events.event_facts,
            "warning": warning_words.request_facts,
            "opening": closures.opening_facts,
            "track_report": morning.report_facts,
        }
        plugins.entry_links |= links.BY_KIND
        plugins.annullable |= {"recording", "event"}
        plugins.remeasurers["recording"] = entering.remeasurement_problem
        plugins.act_drawings["recording"] = describing.drawing_for_act
        plugins.form_routes[entering.RUN] = "track-upload"
        plugins.on_completion["turnout.after_trailing"] = requesting.warn_first_train
        plugins.on_change.append(morning.lapse_reports)
        plugins.on_failure.append(alerts.alert_dispatchers)
        plugins.on_rejudging.append(rejudging.queue_rejudging)
        plugins.verifiers.append(files.verify_recordings)
        plugins.printouts["slip"] = slip.slip_context
        plugins.asset_panels += [tracks.track_panel, turnouts.turnout_panel]
        plugins.asset_sections.append(tracks.layout_section)
        plugins.asset_actions.append(links.asset_actions)
        plugins.defect_actions.append(links.defect_actions)
        plugins.home_panels.append(warning_pages.home_panel)
