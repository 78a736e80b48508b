from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.duty import api, pages

urlpatterns = [
    path("duty/", pages.stations, name="duty"),
    path("duty/<int:id>/", pages.journal, name="station-journal"),
    path("duty/<int:id>/handover/", pages.hand_over, name="station-handover"),
    path("duty/<int:id>/print/", pages.print_journal, name="station-print"),
    path("assets/<int:id>/outage/", pages.take_out, name="asset-outage"),
    path("outages/<uuid:outage>/end/", pages.put_back, name="outage-end"),
]

router = SimpleRouter()
router.register("outages", api.Outages)
router.register("assets", api.AssetOutages, "asset-outages")
router.register("stations", api.StationJournals, "station-journals")
api_patterns = router.urls
