from django.apps import AppConfig


class EscalatorsConfig(AppConfig):
    name = "escalators"

    def ready(self) -> None:
        from escalators import alerts, pages, stops
        from escalators.kinds import CLEARED, RESTART, STOP
        from inspections import plugins

        plugins.own_holds[STOP] = stops.explain_stop
        plugins.entry_links[STOP] = stops.stop_links
        plugins.annullable.add(STOP)
        plugins.on_annulment[STOP] = stops.forget_stop
        for ending in (CLEARED, RESTART):
            plugins.effects[ending] = stops.end_stop
            plugins.entry_facts[ending] = stops.ending_facts
            plugins.entry_links[ending] = stops.ending_links
        plugins.on_failure.append(alerts.alert_dispatchers)
        plugins.asset_panels.append(pages.asset_panel)
        plugins.asset_sections.append(pages.asset_section)
        plugins.asset_actions.append(pages.asset_actions)
        plugins.home_panels.append(pages.home_panel)
