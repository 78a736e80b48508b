from django.urls import path
from rest_framework.routers import SimpleRouter

from inspections.attachments import api, pages

urlpatterns = [path("attachments/<uuid:attachment>/", pages.file, name="attachment")]

router = SimpleRouter()
router.register("attachments", api.Attachments)
api_patterns = router.urls
