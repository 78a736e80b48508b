from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.work_orders import api
from inspections.work_orders.pages import campaigns, crews, orders, shift

urlpatterns = [
    path("shift/", shift.shift_page, name="shift"),
    path("work-orders/", orders.orders, name="work-orders"),
    path("work-orders/new/", orders.new, name="work-orders-new"),
    path("work-orders/<int:id>/", orders.order, name="work-order"),
    path("work-orders/<int:id>/change/", orders.change, name="work-order-change"),
    path("work-orders/<int:id>/cancel/", orders.cancel, name="work-order-cancel"),
    path("campaigns/", campaigns.campaigns, name="campaigns"),
    path("campaigns/new/", campaigns.new, name="campaigns-new"),
    path("campaigns/<int:id>/", campaigns.campaign, name="campaign"),
    path("crews/", crews.crews, name="crews"),
    path("crews/new/", crews.new, name="crews-new"),
    path("crews/<int:id>/", crews.edit, name="crew-edit"),
]

router = SimpleRouter()
router.register("work-orders", api.WorkOrders)
router.register("campaigns", api.Campaigns)
router.register("crews", api.Crews)
router.register("capacities", api.Capacities)
api_patterns = router.urls
