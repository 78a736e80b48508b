"""What rolling stock adds to the shared pages."""

from inspections.journal.kinds import Link, Panel
from inspections.page_hooks import PageHooks, Tab
from inspections.register.access import Access
from inspections.register.models import Asset
from rollingstock.pages.home_panel import board_panel
from rollingstock.pages.releases import releases_action
from rollingstock.pages.remarks import remark_action, remarks_section, remarks_to_answer
from rollingstock.pages.train_cards import train_panel
from rollingstock.pages.wear import wear_section, wear_tab


class RollingStockPages(PageHooks):
    def home_lead(self, access: Access) -> Panel | None:
        return board_panel(access)

    def home_panels(self, access: Access) -> list[Panel | None]:
        return [remarks_to_answer(access)]

    def asset_state(self, access: Access, asset: Asset) -> Panel | None:
        return train_panel(access, asset)

    def asset_sections(self, access: Access, asset: Asset) -> list[Panel | None]:
        return [remarks_section(access, asset), wear_section(access, asset)]

    def asset_tabs(self, access: Access, asset: Asset) -> list[Tab]:
        return wear_tab(access, asset)

    def asset_actions(self, access: Access, asset: Asset) -> list[Link]:
        return remark_action(access, asset) + releases_action(asset)
