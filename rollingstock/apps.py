from django.apps import AppConfig


class RollingStockConfig(AppConfig):
    name = "rollingstock"

    def ready(self) -> None:
        from inspections import plugins
        from rollingstock import (
            acceptance,
            formation,
            lapses,
            release,
            remarks,
            running_in,
            works_trains,
        )
        from rollingstock.pages import board, releases, wear
        from rollingstock.pages import remarks as remark_pages

        plugins.derived_facts += [
            formation.trip_valve,
            works_trains.works_unit_facts,
            works_trains.works_train_facts,
        ]
        plugins.effects |= {
            "release": release.put_in_force,
            acceptance.ACCEPTANCE: acceptance.note_acceptance,
            "remark_answer": remarks.close_remark,
        }
        plugins.permit_terms[running_in.PURPOSE] = running_in.cars_to_run_in
        for drawn in ("release", works_trains.FORMATION_CHECK):
            plugins.act_drawings[drawn] = formation.drawing_for_act
        plugins.on_change.append(lapses.lapse_releases)
        plugins.on_failure.append(lapses.alert_dispatchers)
        plugins.entry_links |= {
            "release": releases.release_links,
            "remark": remark_pages.remark_links,
        }
        plugins.asset_panels.append(board.train_panel)
        plugins.asset_sections += [remark_pages.remarks_section, wear.wear_section]
        plugins.asset_actions += [remark_pages.remark_action, releases.releases_action]
        plugins.home_panels += [board.board_panel, remark_pages.remarks_to_answer]
