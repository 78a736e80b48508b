from django.apps import AppConfig


class RollingStockConfig(AppConfig):
    name = "rollingstock"

    def ready(self) -> None:
        from inspections import plugins
        from rollingstock import formation, lapses, pages, release

        plugins.derived_facts += [formation.trip_valve, formation.works_unit]
        plugins.effects["release"] = release.put_in_force
        plugins.act_drawings["release"] = formation.drawing_for_act
        plugins.on_change.append(lapses.lapse_releases)
        plugins.on_failure.append(lapses.alert_dispatchers)
        plugins.asset_panels.append(pages.train_panel)
        plugins.home_panels.append(pages.board_panel)
