from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from inspections.notifications.expiries import EXPIRIES
from inspections.overview import api, by_asset, feed, figure_pages, lists, month, outbox_pages

urlpatterns = [
    path("deadlines/", by_asset.deadlines, name="deadlines"),
    *(
        path(f"deadlines/{name}/", lists.expiring, {"name": name}, f"deadlines-{name}")
        for name in EXPIRIES
    ),
    path("deadlines/calendar/", month.month, name="calendar"),
    path("deadlines/overview/", figure_pages.overview, name="overview"),
    path("deadlines/outbox/", outbox_pages.outbox, name="outbox"),
    path("deadlines/outbox/<int:id>/", outbox_pages.message, name="message"),
    path("calendar/<str:secret>.ics", feed.feed, name="feed"),
]

router = SimpleRouter()
router.register("deadlines", api.Deadlines)
router.register("overview", api.Overview, "overview")
router.register("messages", api.Messages)
api_patterns = [
    re_path(f"^expiries/(?P<source>{'|'.join(EXPIRIES)})/$", api.Expiries.as_view({"get": "list"})),
    *router.urls,
    path("overview/", api.Overview.as_view({"get": "month"})),
]
