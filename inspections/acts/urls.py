from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.acts import api, pages

urlpatterns = [
    path("acts/", pages.acts, name="acts"),
    path("acts/<uuid:uuid>/", pages.act, name="act"),
    path("acts/<uuid:uuid>/pdf/", pages.pdf, name="act-pdf"),
    # Printed on paper: this address must never change.
    path("check/<uuid:uuid>/", pages.check, name="act-check"),
]

router = SimpleRouter()
router.register("acts", api.Acts)
api_patterns = router.urls
