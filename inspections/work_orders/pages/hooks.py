"""What work orders add to the shared pages."""

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.defects.models import Defect
from inspections.journal.kinds import Link, Panel
from inspections.page_hooks import PageHooks
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.work_orders.labels import new_order_url
from inspections.work_orders.models import OPEN, WorkOrder
from inspections.work_orders.pages.home_panel import orders_panel


def order_link(
    access: Access, asset: Asset, order: WorkOrder | None, /, **about: object
) -> list[Link]:
    """To the open order; or, for a supervisor, to the form for one."""
    if order:
        return [(f"{_('Work order')} {order}", order.get_absolute_url())]
    return [(_("Order the work"), new_order_url(**about))] * access.may(Right.SUPERVISE, asset)


class OrderPages(PageHooks):
    def home_lead(self, access: Access) -> Panel | None:
        return orders_panel(access)

    def asset_actions(self, access: Access, asset: Asset) -> list[Link]:
        listed = reverse("work-orders", query={"within": asset.id, "state": ""})
        return [*order_link(access, asset, None, asset=asset.id), (_("Work orders"), listed)]

    def defect_actions(self, access: Access, defect: Defect) -> list[Link]:
        if defect.closed_by_id:
            return []
        order = WorkOrder.objects.filter(OPEN, defect=defect).first()
        return order_link(access, defect.asset, order, defect=defect.id)
