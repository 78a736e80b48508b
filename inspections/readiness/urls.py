from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.journal.forms import asset_action_page
from inspections.readiness import api, pages
from inspections.readiness.inputs import HoldInput, PermitInput

urlpatterns = [
    path("assets/<int:id>/hold/", asset_action_page, {"input_class": HoldInput}, "asset-hold"),
    path(
        "assets/<int:id>/permit/", asset_action_page, {"input_class": PermitInput}, "asset-permit"
    ),
    path("holds/<int:id>/lift/", pages.lift_hold, name="hold-lift"),
]

router = SimpleRouter()
router.register("holds", api.Holds)
router.register("waivers", api.Waivers)
api_patterns = router.urls
