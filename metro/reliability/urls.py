from django.urls import path
from rest_framework.routers import SimpleRouter

from metro.reliability import api, pages

urlpatterns = [
    path("reliability/", pages.reliability, name="reliability"),
    path("reliability/records/", pages.records, name="reliability-records"),
]

router = SimpleRouter()
router.register("reliability", api.ReliabilityView, "reliability")
api_patterns = [*router.urls, path("reliability/", api.ReliabilityView.as_view({"get": "figures"}))]
