from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.attachments import api, pages
from inspections.journal.forms import asset_action_page

urlpatterns = [
    path(
        "assets/<int:id>/documents/add/",
        asset_action_page,
        {"input_class": api.DocumentInput},
        "asset-document-add",
    ),
    path("assets/<int:id>/documents/<uuid:document>/", pages.document, name="asset-document"),
    path("attachments/<uuid:attachment>/", pages.file, name="attachment"),
]

router = SimpleRouter()
router.register("attachments", api.Attachments)
router.register("assets", api.Documents, "documents")
api_patterns = router.urls
