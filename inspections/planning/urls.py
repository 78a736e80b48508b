from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.planning import api, pages

urlpatterns = [
    path("plan/", pages.plan, name="plan"),
    path("plan/propose/", pages.propose, name="plan-propose"),
    path("plan/capacity/", pages.capacity, name="plan-capacity"),
    path("plan/report/", pages.report, name="plan-report"),
]

router = SimpleRouter()
router.register("plans", api.Plans, "plans")
api_patterns = router.urls
