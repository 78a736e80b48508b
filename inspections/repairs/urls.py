from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.journal.forms import act_on_asset
from inspections.repairs import api, pages
from inspections.repairs.inputs import ExtensionInput, ScrapInput, VoidInput

urlpatterns = [
    path("defects/<int:id>/repair/", pages.repair, name="defect-repair"),
    path("defects/<int:id>/void/", pages.act_on_defect, {"input_class": VoidInput}, "defect-void"),
    path(
        "defects/<int:id>/extend/",
        pages.act_on_defect,
        {"input_class": ExtensionInput},
        "defect-extend",
    ),
    path("assets/<int:id>/scrap/", act_on_asset, {"input_class": ScrapInput}, "asset-scrap"),
]

router = SimpleRouter()
router.register("defects", api.Defects)
api_patterns = router.urls
