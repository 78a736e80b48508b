from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.journal.forms import asset_action_page
from inspections.repairs import api, labour, pages
from inspections.repairs.inputs import ExtensionInput, ScrapInput, VoidInput

urlpatterns = [
    path("labour/", labour.labour_page, name="labour"),
    path("defects/<int:id>/repair/", pages.repair, name="defect-repair"),
    path(
        "defects/<int:id>/void/",
        pages.defect_action_page,
        {"input_class": VoidInput},
        "defect-void",
    ),
    path(
        "defects/<int:id>/extend/",
        pages.defect_action_page,
        {"input_class": ExtensionInput},
        "defect-extend",
    ),
    path("assets/<int:id>/scrap/", asset_action_page, {"input_class": ScrapInput}, "asset-scrap"),
]

router = SimpleRouter()
router.register("defects", api.Defects)
router.register("labour", labour.LabourList, "labour")
api_patterns = router.urls
